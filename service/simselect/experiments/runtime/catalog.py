"""Looking across experiments, without loading any."""

from functools import lru_cache
from typing import Any

from pydantic_core import from_json
from sqlalchemy import ClauseElement

from simselect.contract.settings import Settings
from simselect.experiments.model import series
from simselect.experiments.model.progress import Progress
from simselect.experiments.model.records import Overview
from simselect.experiments.model.series import Earlier
from simselect.experiments.model.snapshot import Snapshot
from simselect.experiments.runtime.stored import design_of
from simselect.store import queries
from simselect.store.database import Database
from simselect.store.transaction import Transaction

_OPEN = 100  # Of a series' experiments, the most urgent this many are shown and served.


def _overviews(tx: Transaction, statement: ClauseElement, **values: Any) -> list[Overview]:
    (now,) = tx.row(queries.NOW)
    found = []
    for at, name, _, _, created_at, _, *texts, out, leader in tx.rows(statement, now=now, **values):
        settings, progress = Settings.model_validate_json(texts[0]), Progress(**from_json(texts[1]))
        found.append(Overview(at, name, created_at, settings, progress, out, leader))
    return found


@lru_cache(maxsize=5 * series.EXPERIMENTS)
def _kept(key: tuple[object, ...]) -> list[Earlier]:
    """A place for one version of an experiment, since each shift remembers nearly the same."""
    return []


def _earlier(tx: Transaction, at: int, *key: object) -> Earlier:
    if not (kept := _kept(key)):
        settings, progress = map(from_json, tx.row(queries.STANDING, at_id=at))
        rows = tx.rows(queries.LATEST_DESIGNS, at_experiment=at, limit=series.DESIGNS)
        model = progress.get("era"), progress.get("kernels", [])
        designs = list(map(design_of, rows))
        kept.append(Earlier(key, settings["goal"], settings["context"], *model, designs))
    return kept[0]


class Catalog:
    def __init__(self, database: Database) -> None:
        self._database = database

    def overviews(self, before: int, limit: int, series: str | None = None) -> list[Overview]:
        """Experiments with ids below `before`, if given, newest first."""
        statement = queries.EXPERIMENTS if series is None else queries.SERIES
        values = {"before": before or 2**62, "limit": limit, "series": series}
        return self._database.read(lambda tx: _overviews(tx, statement, **values))

    def series(self, name: str) -> tuple[Overview | None, list[Overview]]:
        """The newest that has finished, and those that have not."""

        def work(tx: Transaction) -> tuple[Overview | None, list[Overview]]:
            decided = _overviews(tx, queries.SERIES_DECIDED, series=name, limit=1)
            running = _overviews(tx, queries.SERIES_OPEN, series=name, limit=_OPEN)
            return next(iter(decided), None), running

        return self._database.read(work)

    def running(self, series: str) -> list[str]:
        """Earliest deadline first."""
        values = {"series": series, "limit": _OPEN}
        rows = self._database.read(lambda tx: tx.rows(queries.SERIES_RUNNING, **values))
        return [name for (name,) in rows]

    def earlier(self, snapshot: Snapshot) -> list[Earlier]:
        """What a search remembers, newest first."""

        def work(tx: Transaction) -> list[Earlier]:
            values = {
                "series": name,
                "before": snapshot.created_at,
                "limit": series.EXPERIMENTS + 1,
            }
            rows = tx.rows(queries.SERIES_EARLIER, **values)
            # Others may have been created in the same millisecond, and after it.
            own = next((at for at, row in enumerate(rows) if row[2] == snapshot.nonce), -1)
            return [_earlier(tx, at, *key) for at, _, *key in rows[own + 1 :][: series.EXPERIMENTS]]

        return self._database.read(work) if (name := snapshot.settings.series) else []
