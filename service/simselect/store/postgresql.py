"""PostgreSQL's connections and transactions.

Nothing is kept in a session, so any pooler may stand in between.
"""

import re
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlencode

import psycopg
from psycopg.conninfo import conninfo_to_dict
from sqlalchemy import NullPool, create_engine

from simselect.store.errors import DatabaseError
from simselect.store.transaction import Transaction

_DEFAULTS = {
    "connect_timeout": "5",
    "keepalives_idle": "60",
    "tcp_user_timeout": "30000",
    "fallback_application_name": "simselect",
}
# A replica that freezes mid-transaction must not keep an experiment's lock for ever.
_LIMITS = "SET LOCAL idle_in_transaction_session_timeout = '120s'; SET LOCAL lock_timeout = '5s'"
_DURABLE = (
    "SELECT set_config('synchronous_commit', 'on', true)"
    " WHERE current_setting('synchronous_commit') IN ('off', 'local')"
)
_READ = f"BEGIN ISOLATION LEVEL REPEATABLE READ; {_LIMITS}"
_WRITE = f"BEGIN ISOLATION LEVEL READ COMMITTED; {_LIMITS}; {_DURABLE}"


def is_address(text: str) -> bool:
    return bool(
        re.match(r"postgres(ql)?(\+\w+)?://|\s*(host|hostaddr|dbname|user|service)\s*=", text)
    )


def _joined_hosts(url: str) -> str:
    """SQLAlchemy's `?host=a:1&host=b:2` in libpq's form."""
    start, _, query = url.partition("?")
    pairs = parse_qsl(query)
    hosts = [
        re.fullmatch(r"(.*?)(?:(?<!:):(\d+))?", value) for key, value in pairs if key == "host"
    ]
    if not any(each and each[2] for each in hosts[:1]) and len(hosts) < 2:
        return url
    names, ports = zip(*(each.groups("") for each in hosts if each), strict=True)
    more = {"host": ",".join(names)} | ({"port": ",".join(ports)} if any(ports) else {})
    return f"{start}?{urlencode(dict(pairs) | more, quote_via=quote)}"


def _parameters(text: str) -> dict[str, Any]:
    """What libpq takes, and also SQLAlchemy's URLs, whose passwords need no escaping."""
    forms = [text]
    if match := re.match(r"postgres[\w+]*://", text):
        url = _joined_hosts("postgresql://" + text[match.end() :])
        escaped = re.sub(
            r"^(\w+://[^:/]*:)([^@]*)(?=@)", lambda m: m[1] + quote(unquote(m[2]), safe=""), url
        )
        forms = [url, escaped]
    for form in forms:
        with suppress(psycopg.ProgrammingError):
            found = conninfo_to_dict(form)
            if re.fullmatch(r"[\d,]*", str(found.get("port", ""))):
                return found
    # libpq's own message could quote the password.
    raise DatabaseError("the URL cannot be read; try postgresql://user@host:5432/name")


class Postgresql:
    def __init__(self, text: str) -> None:
        self.parameters = given = _parameters(text)
        self._parameters: dict[str, Any] = _DEFAULTS | given | {"client_encoding": "UTF8"}
        if "," in given.get("host", "") + given.get("hostaddr", ""):
            self._parameters.setdefault("target_session_attrs", "read-write")
        self._pooled: bool | None = None
        self.engine = create_engine("postgresql+psycopg://", creator=self._open, poolclass=NullPool)

    def __str__(self) -> str:
        host, port, name = (self.parameters.get(key, "") for key in ("host", "port", "dbname"))
        return f"postgresql://{host}{':' * bool(port)}{port}/{name}"

    @property
    def idle_seconds(self) -> float:
        """A pooler in session mode lends other servers only what we let go of."""
        return 1.0 if self._pooled else 30.0

    def _open(self) -> psycopg.Connection[Any]:
        connection = psycopg.connect(**self._parameters, prepare_threshold=None)
        if (encoding := connection.info.parameter_status("server_encoding")) != "UTF8":
            connection.close()
            raise DatabaseError(
                f"{self} has the encoding {encoding}, which cannot hold every name. Make one with"
                " `createdb --encoding UTF8 --template template0 NAME`, and move any data with"
                " `simselect db backup` and `simselect db restore`."
            )
        return connection

    def connect(self) -> psycopg.Connection[Any]:
        connection = self._open()
        connection.autocommit = True  # We say BEGIN ourselves.
        return connection

    def begin(self, tx: Transaction, *, write: bool) -> None:
        connection = tx.connection
        if connection.prepare_threshold is None and not self._pooled:
            # A pooler makes up the process id that it tells its clients.
            (real,) = tx.script("SELECT pg_backend_pid()").fetchone()
            self._pooled = real != connection.info.backend_pid
            connection.prepare_threshold = None if self._pooled else 5
        tx.script(_WRITE if write else _READ)
