"""Each output's statistics gain its skewness and its least and greatest result, from the log.

Counts, means and variances stay as they are, digit for digit. Leases gain their lapses.
"""

import json
import math
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_PAGE = 5000
_DESIGNS = sa.text(
    "SELECT design, settled, statistics, settled_statistics FROM designs"
    f" WHERE experiment = :experiment AND design > :after ORDER BY design LIMIT {_PAGE}"
)
_LOG = sa.text(
    "SELECT design, replication, value, variance, outputs FROM observations"
    " WHERE experiment = :experiment AND (design, replication) > (:design, :replication)"
    f" AND design <= :last ORDER BY design, replication LIMIT {_PAGE}"
)
_UPDATE = sa.text(
    "UPDATE designs SET statistics = :statistics, settled_statistics = :settled"
    " WHERE experiment = :experiment AND design = :design"
)


def _log(connection: sa.Connection, experiment: int, first: int, last: int) -> Iterator[Any]:
    at = {"experiment": experiment, "design": first, "replication": 0, "last": last}
    while rows := connection.execute(_LOG, at).all():
        yield from rows
        at.update(design=rows[-1][0], replication=rows[-1][1])


def _opened(text: str | None) -> dict[str, list[Any]] | None:
    if text is None:
        return None
    return {name: [*old[:3], 0.0, math.inf, -math.inf] for name, old in json.loads(text).items()}


def _add(moments: list[Any], value: float, summary: bool) -> None:
    """A summary hides its results: the skewness is unknown, and its mean stands in for its ends."""
    count, mean, variance, skewness, low, high = moments
    if summary or skewness is None:
        skewness = None
    elif deviation := math.sqrt(variance * (1 - 1 / count)):
        skewness += ((value - mean) / deviation) ** 3 / count
    moments[3:] = skewness, min(low, value), max(high, value)


def _upgrade_part(connection: sa.Connection, experiment: int, objective: str, rows: Any) -> None:
    designs = {row[0]: (row[1], _opened(row[2]), _opened(row[3])) for row in rows}
    for design, replication, value, variance, outputs in _log(
        connection, experiment, rows[0][0], rows[-1][0]
    ):
        settled, everything, in_order = designs[design]
        for name, result in (json.loads(outputs) if outputs else {objective: value}).items():
            for statistics in (everything, in_order if replication <= settled else None):
                if statistics and name in statistics:
                    _add(statistics[name], result, bool(variance))
    changes = [
        {
            "experiment": experiment,
            "design": design,
            "statistics": json.dumps(everything),
            "settled": None if in_order is None else json.dumps(in_order),
        }
        for design, (_, everything, in_order) in designs.items()
        if everything
    ]
    if changes:
        connection.execute(_UPDATE, changes)


def upgrade() -> None:
    op.add_column("leases", sa.Column("lapses", sa.Double, nullable=False, server_default="0"))
    connection = op.get_bind()
    experiments = connection.execute(sa.text("SELECT id, settings FROM experiments")).all()
    for experiment, settings in experiments:
        objective, after = json.loads(settings)["objective"] or "value", -1
        while rows := connection.execute(
            _DESIGNS, {"experiment": experiment, "after": after}
        ).all():
            _upgrade_part(connection, experiment, objective, rows)
            after = rows[-1][0]
