"""The schema. Times are seconds since 1970 by the database's clock; JSON is stored as text."""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Column,
    Double,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

metadata = MetaData()


def _required(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _key(name: str, kind: Any = BigInteger) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def _owned(name: str, *parts: Any) -> Table:
    # No foreign keys: every write holds the experiment's lock, and they would cost each insert.
    return Table(name, metadata, _key("experiment"), *parts, sqlite_with_rowid=False)


experiments = Table(
    "experiments",
    metadata,
    Column("id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    _required("name", Text),
    _required("nonce", Text),  # Signs lease ids, and tells this experiment from a namesake.
    _required("fingerprint", Text),  # Of the request that created it.
    _required("created_at", Double),
    _required("version", BigInteger),
    _required("settings", Text),
    _required("progress", Text),
    # While a large import is stored in parts: its token, and when it is to be taken for dead.
    Column("staging", Text),
    Column("staged_until", Double),
    Index("experiments_name", "name", unique=True),
    sqlite_autoincrement=True,
)

designs = _owned(
    "designs",
    _key("design"),
    _required("name", Text),
    _required("params", Text),
    _required("version", BigInteger),  # The experiment's, when this design or its leases changed.
    _required("issued", BigInteger),
    _required("settled", BigInteger),
    _required("statistics", Text),
    Column("settled_statistics", Text),
    _required("failures", BigInteger),
    _required("strikes", BigInteger),
    Column("retired", Text),
    # A finalist's replications before it became one, and their statistics; the others start anew.
    Column("searched", BigInteger, nullable=False, server_default="0"),
    Column("search_statistics", Text),
    Index("designs_version", "experiment", "version"),
)

# Only replications that still lack a result, so this table does not grow with history.
leases = _owned(
    "leases",
    _key("design"),
    _key("replication"),
    _required("seed", BigInteger),
    _required("attempt", BigInteger),
    _required("failures", BigInteger),
    Column("worker", Text),
    _required("leased_at", Double),
    Column("expires_at", Double),  # Null once released or failed.
    Column("lapses", Double, nullable=False, server_default="0"),
)

# Append-only. A summary stands for `count` replications from `replication` on.
observations = _owned(
    "observations",
    _key("sequence"),
    _required("design", BigInteger),
    _required("replication", BigInteger),
    _required("count", BigInteger),
    _required("value", Double),
    Column("variance", Double),
    Column("outputs", Text),
    Column("attempt", BigInteger),
    Column("seed", BigInteger),
    Column("worker", Text),
    _required("recorded_at", Double),
    Index("observations_once", "experiment", "design", "replication", unique=True),
)

failures = _owned(
    "failures",
    _key("sequence"),
    _required("design", BigInteger),
    _required("replication", BigInteger),
    _required("seed", BigInteger),
    Column("worker", Text),
    _required("reason", Text),
    _required("failed_at", Double),
)

history = _owned(
    "history",
    _key("sequence"),
    _required("observed", BigInteger),
    Column("best", Text),
    Column("mean", Double),
    Column("measures", Text),
    _required("recorded_at", Double),
)

imports = _owned("imports", _key("digest", Text), _required("imported_at", Double))

# What is looked up across experiments. A row is written only when one of these columns changes,
# so busy experiments do not churn its indexes. An experiment from before schema 0004 may have none.
schedule = _owned(
    "schedule",
    _required("name", Text),
    Column("series", Text),
    _required("state", Text),
    Column("due_at", Double),  # The deadline, until it has finished.
    _required("created_at", Double),
    _required("changed_at", Double),
    Index("schedule_due", "due_at"),
    Index("schedule_changed", "changed_at"),
    Index("schedule_series", "series", "experiment"),
    Index("schedule_age", "series", "created_at", "experiment"),
    Index("schedule_state", "state", "series", "created_at"),
)

# The outbox of webhooks.
deliveries = Table(
    "deliveries",
    metadata,
    _key("id", Text),
    _required("experiment", BigInteger),
    _required("url", Text),
    _required("body", Text),  # Emptied once it is no longer pending.
    _required("state", Text),
    _required("attempts", BigInteger),
    Column("outcome", Text),
    _required("created_at", Double),
    Column("due_at", Double),  # The next attempt, while it is pending.
    Index("deliveries_due", "due_at"),
    Index("deliveries_experiment", "experiment"),
)

# Experiment 0 holds the keys of requests that create an experiment.
idempotency_keys = Table(
    "idempotency_keys",
    metadata,
    _key("experiment"),
    _key("key", Text),
    _required("fingerprint", Text),
    _required("status", Integer),
    _required("answer", LargeBinary),
    _required("created_at", Double),
    Index("idempotency_keys_age", "created_at"),
)

tokens = Table(
    "tokens",
    metadata,
    _key("digest", Text),
    _required("name", Text),
    _required("role", Text),
    _required("created_at", Double),
    Column("revoked_at", Double),
    Index("tokens_name", "name", unique=True),
)
