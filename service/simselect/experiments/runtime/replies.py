"""Answers, and the idempotency keys that make a repeated request get the first one."""

from typing import NamedTuple

from simselect.contract.answers import Answer
from simselect.contract.errors import Invalid
from simselect.store import queries
from simselect.store.transaction import Transaction

KEPT_SECONDS = 25 * 3600


class Reply(NamedTuple):
    status: int
    body: bytes

    @classmethod
    def of(cls, answer: Answer, status: int = 200) -> "Reply":
        return cls(status, answer.model_dump_json(exclude_unset=True).encode())


class RequestKey(NamedTuple):
    key: str
    fingerprint: str


def recall(tx: Transaction, experiment: int, key: RequestKey | None) -> Reply | None:
    row = key and tx.row(queries.KEY, at_experiment=experiment, at_key=key.key)
    if not key or not row:
        return None
    if row[0] != key.fingerprint:
        raise Invalid("was used for another request; send a new key", "Idempotency-Key")
    return Reply(row[1], bytes(row[2]))


def remember(
    tx: Transaction, experiment: int, key: RequestKey | None, reply: Reply, now: float
) -> None:
    if key is None:
        return
    row = {
        "experiment": experiment,
        "status": reply.status,
        "answer": reply.body,
        "created_at": now,
    }
    tx.queue(queries.INSERT["idempotency_keys"], row | key._asdict())
    # One write in 256 sweeps, and removes more keys than that: no background job is needed.
    if hash(key.key) % 256 == 0:
        tx.queue(queries.FORGET_KEYS, {"before": now - KEPT_SECONDS})
