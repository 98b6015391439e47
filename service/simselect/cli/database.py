"""`simselect db` and `simselect token`, which work on the database itself."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from simselect.cli import display
from simselect.cli.common import DATABASE, DatabaseUrl, Failure, Json, opened, option, print_json

if TYPE_CHECKING:
    from simselect.store.database import Database

db = typer.Typer(help="Upgrade, back up or restore the database.", no_args_is_help=True)
token = typer.Typer(help="Manage bearer tokens.", no_args_is_help=True)
TokenName = Annotated[str, typer.Argument(help="Who or what holds it.", show_default=False)]


@db.command()
def upgrade(database: DatabaseUrl = DATABASE) -> None:
    """Bring the schema up to date, as `serve` does at start."""
    from simselect.store import schema

    with opened(database) as target:
        before, after = schema.upgrade(target)
        was = "already" if before == after else f"now (it was {before or 'empty'})"
        print(f"{target} has schema {after} {was}")


@db.command()
def backup(
    file: Annotated[Path, typer.Argument(help="A new file.")], database: DatabaseUrl = DATABASE
) -> None:
    """Copy the database while it is in use: a SQLite file, or a pg_dump archive."""
    from simselect.store.backup import backup

    with opened(database) as source:
        backup(source, file)
    print(f"wrote {file}")


@db.command()
def restore(
    file: Annotated[Path, typer.Argument(help="A file that `db backup` wrote.")],
    database: DatabaseUrl = DATABASE,
    force: Annotated[bool, option("Replace the data that are there.", "--force")] = False,
) -> None:
    """Make the database what it was at a backup. No server may be using it."""
    from simselect.store.restore import restore

    with opened(database) as target:
        restore(target, file, force=force)
        print(f"restored {target} from {file}")


@contextmanager
def _ready(url: str) -> Iterator["Database"]:
    from simselect.store import schema

    with opened(url) as database:
        schema.upgrade(database)
        yield database


@token.command()
def create(
    name: TokenName,
    role: Annotated[Literal["admin", "worker", "reader"], option("What it may do.")] = "worker",
    database: DatabaseUrl = DATABASE,
    json: Json = False,
) -> None:
    """Make a token and print it, once. From the first token on, every request needs one."""
    from simselect.store import tokens

    if not (name.isprintable() and 0 < len(name) <= 200):
        raise Failure("a token's name must be 1 to 200 printable characters")
    with _ready(database) as target:
        secret = tokens.create(target, name, role)
        print(f"Stored in {target}. It cannot be shown again.", file=sys.stderr)
    time.sleep(tokens.FRESH_SECONDS)  # So that every server knows of it when we return.
    print_json({"name": name, "role": role, "token": secret}) if json else print(secret)


@token.command("list")
def list_tokens(database: DatabaseUrl = DATABASE, json: Json = False) -> None:
    """Show names and roles; the tokens themselves are not stored."""
    from simselect.store import tokens

    with _ready(database) as source:
        found = tokens.listed(source)
    if json:
        return print_json({"tokens": found})
    names = ["name", "role", "created", "revoked"]
    return display.console().print(display.table(names, (list(each.values()) for each in found)))


@token.command()
def revoke(name: TokenName, database: DatabaseUrl = DATABASE) -> None:
    """End a token. When this returns, no server accepts it."""
    from simselect.store import tokens

    with _ready(database) as target:
        tokens.revoke(target, name)
    time.sleep(tokens.FRESH_SECONDS)
    print(f"revoked {name}")
