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
    deliveries,
    designs,
    experiments,
    idempotency_keys,
    leases,
    observations,
    schedule,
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
    .values({column.name: bindparam(column.name) for column in list(experiments.c)[1:-2]})
    .on_conflict_do_nothing()
    .inline()  # No RETURNING, which SQLite has only from 3.35.
)
UPDATE_EXPERIMENT = _set(experiments, ("id",), "version", "settings", "progress")
STAGE = _set(experiments, ("id",), "staging", "staged_until")
UNSTAGE = delete(observations).where(
    *_where(observations, "experiment"), observations.c.sequence > bindparam("after")
)
# An experiment that an import is to create has a row with no nonce, under a name nobody can use.
NAME_STAGED = _set(experiments, ("id",), *(each.name for each in list(experiments.c)[1:]))
ABANDONED = (
    select(experiments.c.id)
    .where(experiments.c.nonce == "", experiments.c.staged_until < bindparam("now"))
    .with_for_update(skip_locked=True)
)
DELETE_EXPERIMENT = delete(experiments).where(*_where(experiments, "id"))
_live = select(func.count()).where(
    leases.c.experiment == experiments.c.id, leases.c.expires_at > bindparam("now")
)
_h = tables.history.c
_leader = select(_h.best).where(_h.experiment == experiments.c.id).order_by(_h.sequence.desc())
_overviews = select(
    *list(experiments.c)[:-2], _live.scalar_subquery(), _leader.limit(1).scalar_subquery()
)
EXPERIMENTS = (
    _overviews.where(experiments.c.id < bindparam("before"), experiments.c.nonce != "")
    .order_by(experiments.c.id.desc())
    .limit(bindparam("limit"))
)

_s = schedule.c
_upsert = postgresql.insert(schedule).values({each.name: bindparam(each.name) for each in _s})
SCHEDULE = _upsert.on_conflict_do_update(
    index_elements=[_s.experiment],
    set_={name: _upsert.excluded[name] for name in ("state", "due_at", "changed_at")},
).inline()
DUE = select(_s.name, _s.due_at).where(_s.due_at > 0).order_by(_s.due_at).limit(bindparam("limit"))
RESCHEDULED = select(_s.name, _s.series, _s.changed_at).where(_s.changed_at > bindparam("since"))

_in_series = _s.series == bindparam("series")
_own = schedule.join(experiments, experiments.c.id == _s.experiment)
_of_series = _overviews.select_from(_own).where(_in_series).limit(bindparam("limit"))
_urgent = _s.due_at.is_(None), _s.due_at, _s.created_at, _s.experiment
_newest = _s.created_at.desc(), _s.experiment.desc()
SERIES = _of_series.where(_s.experiment < bindparam("before")).order_by(_s.experiment.desc())
_open = (_s.state == "running") | (_s.state == "paused")
SERIES_OPEN = _of_series.where(_open).order_by(*_urgent)
SERIES_DECIDED = _of_series.where(_s.state == "finished").order_by(*_newest)
SERIES_RUNNING = (
    select(_s.name)
    .where(_in_series, _s.state == "running")
    .order_by(*_urgent)
    .limit(bindparam("limit"))
)
SERIES_EARLIER = (
    select(_s.experiment, _s.created_at, experiments.c.nonce, experiments.c.version)
    .select_from(_own)
    .where(_in_series, _s.created_at <= bindparam("before"))
    .order_by(*_newest)
    .limit(bindparam("limit"))
)
STANDING = select(experiments.c.settings, experiments.c.progress).where(*_where(experiments, "id"))

_d = deliveries.c
DELIVERIES = (
    select(_d.id, _d.state, _d.attempts, _d.outcome, _d.created_at, _d.due_at)
    .where(*_where(deliveries, "experiment"))
    .order_by(_d.created_at.desc())
    .limit(100)
)
NEXT_DELIVERY = select(func.min(_d.due_at))
DUE_DELIVERIES = (
    select(_d.id, _d.url, _d.body, _d.attempts, _d.created_at)
    .where(_d.due_at <= bindparam("now"))
    .order_by(_d.attempts, _d.due_at)
    .limit(bindparam("limit"))
    .with_for_update(skip_locked=True)
)
CLAIM_DELIVERY = _set(deliveries, ("id",), "attempts", "due_at")
NOTE_DELIVERY = _set(deliveries, ("id", "attempts"), "body", "state", "outcome", "due_at")

_changed = designs.c.version > bindparam("since")
DESIGNS = _read(designs).order_by(designs.c.design)
LATEST_DESIGNS = (
    _read(designs)
    .where(designs.c.issued > 0)
    .order_by(designs.c.version.desc(), designs.c.design)
    .limit(bindparam("limit"))
)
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
