"""Events for webhooks. One is stored in the transaction that finishes its experiment."""

import random
import uuid
from typing import NamedTuple

from simselect.contract import answers
from simselect.contract.encoding import dumps, moment
from simselect.experiments.model.experiment import Experiment
from simselect.experiments.reports.status import status
from simselect.store import queries
from simselect.store.transaction import Transaction

ATTEMPT_SECONDS = 10.0
_CLAIM_SECONDS = ATTEMPT_SECONDS + 5  # Then another server takes over from one that died.
_LONGEST_PAUSE, _GIVEN_UP = 3600.0, 3 * 86400.0


class Event(NamedTuple):
    id: str
    url: str
    body: str
    attempts: int
    created_at: float


class Outcome(NamedTuple):
    words: str
    state: str = "pending"
    pause: float = 0.0  # The least that the receiver asked for.


def announce(tx: Transaction, at: int, experiment: Experiment, now: float) -> None:
    if (url := experiment.settings.webhook) is None:
        return
    name = experiment.identity.name
    event = {
        "specversion": "1.0",
        "id": str(uuid.uuid4()),
        "source": f"/v1/experiments/{name}",
        "type": "simselect.experiment.finished",
        "subject": name,
        "time": moment(now),
        "datacontenttype": "application/json",
        "data": status(experiment.snapshot()),
    }
    row = {"id": event["id"], "experiment": at, "url": url, "body": dumps(event), "attempts": 0}
    row |= {"state": "pending", "outcome": None, "created_at": now, "due_at": now}
    tx.queue(queries.INSERT["deliveries"], row)


def claim(tx: Transaction, most: int) -> list[Event]:
    """Those that are due, first attempts first. No other server sends them for a while."""
    (now,) = tx.row(queries.NOW)
    due = map(Event._make, tx.rows(queries.DUE_DELIVERIES, now=now, limit=most))
    events = [each._replace(attempts=each.attempts + 1) for each in due]
    for each in events:
        row = {"at_id": each.id, "attempts": each.attempts, "due_at": now + _CLAIM_SECONDS}
        tx.queue(queries.CLAIM_DELIVERY, row)
    return events


def note(tx: Transaction, event: Event, outcome: Outcome) -> None:
    (now,) = tx.row(queries.NOW)
    state = outcome.state
    if state == "pending" and now - event.created_at > _GIVEN_UP:
        state = "failed"
    pause = 2 ** min(event.attempts - 1, 20) * random.uniform(0.75, 1)
    row = {"at_id": event.id, "at_attempts": event.attempts, "state": state}
    row |= {"outcome": outcome.words, "body": "", "due_at": None}
    if state == "pending":
        row |= {"body": event.body, "due_at": now + min(max(pause, outcome.pause), _LONGEST_PAUSE)}
    tx.queue(queries.NOTE_DELIVERY, row)


def listed(tx: Transaction, at: int) -> answers.Deliveries:
    rows = tx.rows(queries.DELIVERIES, at_experiment=at)
    return answers.Deliveries(
        deliveries=[
            answers.Delivery(
                id=event,
                state=state,
                attempts=attempts,
                outcome=outcome,
                created_at=moment(created_at),
                next_attempt_at=due_at and moment(due_at),
            )
            for event, state, attempts, outcome, created_at, due_at in rows
        ]
    )
