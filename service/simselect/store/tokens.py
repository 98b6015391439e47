"""Bearer tokens. Only their SHA-256 is stored, which is enough for 256 random bits."""

import hashlib
import secrets
from typing import Any

from simselect.contract.encoding import moment
from simselect.contract.errors import Conflict, NotFound
from simselect.store import queries
from simselect.store.database import Database
from simselect.store.transaction import Transaction

ROLES = ("reader", "worker", "admin")  # Each may do all that those before it may.
# Servers reread the tokens this often.
FRESH_SECONDS = 1.0


def digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def create(database: Database, name: str, role: str) -> str:
    token = f"sims_{secrets.token_urlsafe(32)}"

    def work(tx: Transaction) -> None:
        if any(row[1] == name for row in tx.rows(queries.TOKENS)):
            raise Conflict(f"a token named {name!r} exists; choose another name")
        row = {"digest": digest(token), "name": name, "role": role, "revoked_at": None}
        tx.queue(queries.INSERT["tokens"], row | {"created_at": tx.row(queries.NOW)[0]})

    database.write(work)
    return token


def revoke(database: Database, name: str) -> None:
    def work(tx: Transaction) -> None:
        if not any(row[1] == name for row in tx.rows(queries.TOKENS)):
            raise NotFound(f"there is no token named {name!r}; see `simselect token list`")
        tx.queue(queries.REVOKE_TOKEN, {"at_name": name, "revoked_at": tx.row(queries.NOW)[0]})

    database.write(work)


def listed(database: Database) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "role": role,
            "created_at": moment(created),
            "revoked_at": revoked and moment(revoked),
        }
        for _, name, role, created, revoked in database.read(lambda tx: tx.rows(queries.TOKENS))
    ]


def roles(database: Database) -> dict[str, str | None]:
    """Role by digest. Revoked tokens stay, with None: revoking the last must not open the door."""
    rows = database.read(lambda tx: tx.rows(queries.TOKENS))
    return {row[0]: None if row[4] else row[2] for row in rows}
