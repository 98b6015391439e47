"""Options and helpers that commands share."""

import functools
import inspect
import os
import re
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer
from pydantic_core import to_json

from simselect.client.client import Client
from simselect.contract.importing import Reading

if TYPE_CHECKING:
    from simselect.store.database import Database


class Failure(Exception):
    """Ends a command with its message."""


def option(about: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, help=about, **more)


Name = Annotated[str, typer.Argument(help="The experiment's name.", show_default=False)]
Url = Annotated[str, option("The service.", "--url", envvar="SIMSELECT_URL")]
Token = Annotated[str | None, option("A bearer token.", "--token", envvar="SIMSELECT_TOKEN")]
CaFile = Annotated[
    str | None,
    option("More certificate authorities to trust.", "--ca-file", envvar="SIMSELECT_CA_FILE"),
]
Json = Annotated[bool, option("Print JSON.", "--json")]
DatabaseUrl = Annotated[
    str, option("A SQLite file or a postgresql:// URL.", "--database", envvar="SIMSELECT_DATABASE")
]
URL = "http://127.0.0.1:8000"
DATABASE = "sqlite:///simselect.db"


def with_options(
    command: Callable[..., None],
    name: str,
    options: dict[str, tuple[Any, Any]],
    make: Callable[..., AbstractContextManager[Any]],
) -> Callable[..., None]:
    """Give a command these options, each a type and a default; it gets what is made of them."""

    @functools.wraps(command)
    def wrapped(**arguments: Any) -> None:
        with make(**{key: arguments.pop(key) for key in options}) as made:
            command(**{name: made}, **arguments)

    parameters = [
        each for each in inspect.signature(command).parameters.values() if each.name != name
    ]
    parameters += (
        inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)
        for key, (kind, default) in options.items()
    )
    wrapped.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapped.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapped


class Service(NamedTuple):
    client: Client
    where: str  # The options that lead another command to it.

    def patient(self, seconds: float) -> Client:
        self.client._connection.patience = seconds
        return self.client


def local(database: str | None) -> Service:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As in `serve`.
    # A URL may hold a password.
    shown = "URL" if "://" in (database or "") else shlex.quote(database or "")
    return Service(Client.local(database), f" --database {shown}" * bool(database))


@contextmanager
def _connected(
    url: str, token: str | None, ca_file: str | None, database: str | None
) -> Iterator[Service]:
    if database is None:
        # A person is waiting, so an absent server is reported soon.
        client = Client(url, token=token, patience=2, ca_file=ca_file)
        usual = url == os.environ.get("SIMSELECT_URL", URL)
        yield Service(client, "" if usual else f" --url {shlex.quote(client._connection.url)}")
    elif not ("://" in database or "=" in database or Path(database).expanduser().is_file()):
        raise Failure(f"there is no database {database}; `simselect run --database` makes one")
    else:
        with (service := local(database)).client:
            yield service


def connects(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options that find the service, passed to it as `service`."""
    database = Annotated[str | None, option("Use this database itself, with no server.")]
    options = {"url": (Url, URL), "token": (Token, None), "ca_file": (CaFile, None)}
    return with_options(command, "service", options | {"database": (database, None)}, _connected)


def print_json(value: Any, indent: int | None = 2) -> None:
    """In UTF-8, as JSON always is, whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(to_json(value, indent=indent, inf_nan_mode="null") + b"\n")
    sys.stdout.buffer.flush()


@contextmanager
def opened(url: str) -> Iterator["Database"]:
    from simselect.store.database import Database
    from simselect.store.errors import DatabaseError

    try:
        database = Database(url)
        try:
            yield database
        finally:
            database.close()
    except DatabaseError as error:
        raise Failure(str(error)) from None


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command one option for each field of `Reading`, passed to it as `reading`."""
    kinds: dict[str, Any] = dict.fromkeys(("design", "only", "ignore"), list[str])
    kinds |= {"header": int, "replications": int}
    options = {}
    for name, field in Reading.model_fields.items():
        choices = re.findall(r"'(\w+)'", str(field.annotation).partition("Literal")[2])
        info = option(field.description or "", f"--{name}", metavar="|".join(choices) or None)
        options[name] = Annotated[kinds.get(name, str) | None, info], None

    def given(**values: Any) -> AbstractContextManager[dict[str, Any]]:
        return nullcontext({key: value for key, value in values.items() if value is not None})

    return with_options(command, "reading", options, given)
