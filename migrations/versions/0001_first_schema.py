"""The first schema."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _columns(kind: Any, names: str, **options: Any) -> list[sa.Column[Any]]:
    """A name ending in ? may be null."""
    return [
        sa.Column(name.rstrip("?"), kind, nullable=name.endswith("?"), **options)
        for name in names.split()
    ]


def _keys(names: str, kind: Any = sa.BigInteger) -> list[sa.Column[Any]]:
    return _columns(kind, names, primary_key=True, autoincrement=False)


def upgrade() -> None:
    whole, real, text = sa.BigInteger, sa.Double, sa.Text
    op.create_table(
        "experiments",
        sa.Column("id", whole().with_variant(sa.Integer, "sqlite"), primary_key=True),
        *_columns(text, "name nonce fingerprint settings progress"),
        *_columns(real, "created_at"),
        *_columns(whole, "version"),
        sqlite_autoincrement=True,
    )
    owned = {
        "designs": _keys("design")
        + _columns(whole, "version issued settled failures strikes")
        + _columns(text, "name statistics settled_statistics? retired? params"),
        "leases": _keys("design replication")
        + _columns(whole, "seed attempt failures")
        + _columns(real, "leased_at expires_at?")
        + _columns(text, "worker?"),
        "observations": _keys("sequence")
        + _columns(whole, "design replication count attempt? seed?")
        + _columns(real, "value variance? recorded_at")
        + _columns(text, "outputs? worker?"),
        "failures": _keys("sequence")
        + _columns(whole, "design replication seed")
        + _columns(real, "failed_at")
        + _columns(text, "worker? reason"),
        "history": _keys("sequence")
        + _columns(whole, "observed")
        + _columns(real, "mean? recorded_at")
        + _columns(text, "best? measures?"),
        "imports": _keys("digest", text) + _columns(real, "imported_at"),
    }
    for name, columns in owned.items():
        op.create_table(name, *_keys("experiment"), *columns, sqlite_with_rowid=False)
    op.create_table(
        "idempotency_keys",
        *_keys("experiment"),
        *_keys("key", text),
        *_columns(text, "fingerprint"),
        *_columns(sa.Integer, "status"),
        *_columns(real, "created_at"),
        *_columns(sa.LargeBinary, "answer"),
    )
    op.create_table(
        "tokens",
        *_keys("digest", text),
        *_columns(text, "name role"),
        *_columns(real, "created_at revoked_at?"),
    )
    op.create_index("experiments_name", "experiments", ["name"], unique=True)
    op.create_index("designs_version", "designs", ["experiment", "version"])
    op.create_index(
        "observations_once", "observations", ["experiment", "design", "replication"], unique=True
    )
    op.create_index("idempotency_keys_age", "idempotency_keys", ["created_at"])
    op.create_index("tokens_name", "tokens", ["name"], unique=True)
