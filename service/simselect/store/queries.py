"""Every statement the service runs."""

from typing import Any

from sqlalchemy import (
    ClauseElement,
    Double,
    Table,
    bindparam,
    delete,
    func,
    insert,
    select,
    tuple_,
    update,
)
from sqlalchemy.dialects import postgresql
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

from simselect.store import tables
from simselect.store.tables import (
    designs,
    experiments,
    idempotency_keys,
    leases,
    observations,
    tokens,
)


class _Now(FunctionElement[float]):
    type = Double()
    inherit_cache = True


@compiles(_Now, "sqlite")
def _now_sqlite(*_: Any, **__: Any) -> str:
    return "(julianday('now') - 2440587.5) * 86400.0"


@compiles(_Now, "postgresql")
def _now_postgresql(*_: Any, **__: Any) -> str:
    return "date_part('epoch', clock_timestamp())"


class _Epoch(FunctionElement[float]):
    """Changes with the server that answers: after a failover, that may lack commits."""

    type = Double()
    inherit_cache = True


@compiles(_Epoch, "sqlite")
def _epoch_sqlite(*_: Any, **__: Any) -> str:
    return "0.0"


@compiles(_Epoch, "postgresql")
def _epoch_postgresql(*_: Any, **__: Any) -> str:
    return "date_part('epoch', pg_postmaster_start_time())"


def _where(table: Table, *names: str) -> list[Any]:
    return [table.c[name] == bindparam(f"at_{name}") for name in names]


def _set(table: Table, keys: tuple[str, ...], *names: str) -> ClauseElement:
    return (
        update(table).where(*_where(table, *keys)).values({name: bindparam(name) for name in names})
    )


def _read(table: Table) -> Any:
    """All but the experiment column, of one experiment's rows."""
    return select(*list(table.c)[1:]).where(*_where(table, "experiment"))


def _page(table: Table) -> ClauseElement:
    after = table.c.sequence > bindparam("after")
    return _read(table).where(after).order_by(table.c.sequence).limit(bindparam("limit"))


NOW = select(_Now())
INSERT = {table.name: insert(table).inline() for table in tables.metadata.tables.values()}
PAGE = {table.name: _page(table) for table in (observations, tables.failures, tables.history)}
DELETE_OWNED = [
    delete(table).where(*_where(table, "experiment"))
    for table in tables.metadata.tables.values()
    if "experiment" in table.c
]

EXPERIMENT = select(experiments, _Epoch(), _Now()).where(*_where(experiments, "name"))
LOCK_EXPERIMENT = EXPERIMENT.with_for_update()
# PostgreSQL's ON CONFLICT is SQLite's too. A namesake being created makes this wait, then skip.
CREATE_EXPERIMENT = (
    postgresql.insert(experiments)
    .values({column.name: bindparam(column.name) for column in list(experiments.c)[1:]})
    .on_conflict_do_nothing()
    .inline()  # No RETURNING, which SQLite has only from 3.35.
)
UPDATE_EXPERIMENT = _set(experiments, ("id",), "version", "settings", "progress")
DELETE_EXPERIMENT = delete(experiments).where(*_where(experiments, "id"))
_live = select(func.count()).where(
    leases.c.experiment == experiments.c.id, leases.c.expires_at > bindparam("now")
)
EXPERIMENTS = (
    select(experiments, _live.scalar_subquery())
    .where(experiments.c.id < bindparam("before"))
    .order_by(experiments.c.id.desc())
    .limit(bindparam("limit"))
)

_changed = designs.c.version > bindparam("since")
DESIGNS = _read(designs).order_by(designs.c.design)
CHANGED_DESIGNS = _read(designs).where(_changed)
UPDATE_DESIGN = _set(designs, ("experiment", "design"), *(c.name for c in list(designs.c)[4:]))

LEASES = _read(leases)
CHANGED_LEASES = LEASES.where(
    leases.c.design.in_(
        select(designs.c.design).where(designs.c.experiment == bindparam("of"), _changed)
    )
)
_lease = ("experiment", "design", "replication")
UPDATE_LEASE = _set(leases, _lease, *(c.name for c in list(leases.c)[3:]))
DELETE_LEASE = delete(leases).where(*_where(leases, *_lease))

OBSERVATIONS_BETWEEN = (
    _read(observations)
    .where(*_where(observations, "design"))
    .where(
        observations.c.replication > bindparam("after"),
        observations.c.replication <= bindparam("upto"),
    )
    .order_by(observations.c.replication)
)
VALUES = select(observations.c.design, observations.c.replication, observations.c.value).where(
    *_where(observations, "experiment")
)
IMPORTS = _read(tables.imports)

_keys = idempotency_keys
KEY = select(_keys.c.fingerprint, _keys.c.status, _keys.c.answer).where(
    *_where(_keys, "experiment", "key")
)
_old = _keys.alias("old")
FORGET_KEYS = delete(_keys).where(
    tuple_(_keys.c.experiment, _keys.c.key).in_(
        select(_old.c.experiment, _old.c.key)
        .where(_old.c.created_at < bindparam("before"))
        .limit(2000)
        .with_for_update(skip_locked=True)
    )
)

TOKENS = select(tokens).order_by(tokens.c.created_at)
REVOKE_TOKEN = _set(tokens, ("name",), "revoked_at")
