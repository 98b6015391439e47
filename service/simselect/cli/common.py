"""Options and helpers that commands share."""

import functools
import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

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


def connect(url: str, token: str | None, ca_file: str | None, patience: float = 2) -> Client:
    """A person is waiting, so an absent server is reported soon."""
    return Client(url, token=token, patience=patience, ca_file=ca_file)


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def print_json(value: Any) -> None:
    print(to_json(value, indent=2, inf_nan_mode="null").decode())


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
    kinds = {"design": list[str], "header": int, "replications": int}
    extra = []
    for name, field in Reading.model_fields.items():
        choices = re.findall(r"'(\w+)'", str(field.annotation).partition("Literal")[2])
        info = option(field.description or "", f"--{name}", metavar="|".join(choices) or None)
        annotation = Annotated[kinds.get(name, str) | None, info]  # type: ignore[valid-type]
        extra.append(
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
            )
        )

    @functools.wraps(command)
    def wrapped(**arguments: Any) -> None:
        given = {each.name: arguments.pop(each.name) for each in extra}
        command(
            reading={key: value for key, value in given.items() if value is not None}, **arguments
        )

    own = [
        each for each in inspect.signature(command).parameters.values() if each.name != "reading"
    ]
    wrapped.__signature__ = inspect.Signature(own + extra)  # type: ignore[attr-defined]
    wrapped.__annotations__ = {each.name: each.annotation for each in own + extra}
    return wrapped
