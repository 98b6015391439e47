"""The replications that were handed out and still lack a result."""

import hashlib
import hmac
import math
import re
from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

Key = tuple[int, int]  # design, replication
_ID = re.compile(r"(\d{1,9})-(\d{1,18})-(\d{1,9})-[0-9a-f]{12}", re.ASCII)


class Lease(NamedTuple):
    design: int
    replication: int
    seed: int
    attempt: int
    failures: int
    worker: str | None
    leased_at: float
    expires_at: float | None  # None once released or failed.
    lapses: float = 0.0  # How often it ran out before, by weight.

    @property
    def key(self) -> Key:
        return self.design, self.replication


def lease_id(nonce: str, design: int, replication: int, attempt: int) -> str:
    """A signed id names its replication, so an ended lease needs no row to be recognised."""
    body = f"{design}-{replication}-{attempt}"
    return f"{body}-{hashlib.blake2s(body.encode(), key=nonce.encode(), digest_size=6).hexdigest()}"


def read_lease_id(nonce: str, text: str) -> tuple[Key, int] | None:
    """The replication and the attempt, or None if this experiment never gave out that id."""
    if match := _ID.fullmatch(text):
        design, replication, attempt = map(int, match.groups())
        if hmac.compare_digest(text, lease_id(nonce, design, replication, attempt)):
            return (design, replication), attempt
    return None


class Ledger:
    """A replication is `live` while a worker holds it, and else `waiting` to go out again.

    Which of the two follows from the time alone, so expiry writes nothing.
    """

    def __init__(self, leases: Iterable[Lease]) -> None:
        self.live: dict[Key, Lease] = {}
        self.waiting: dict[Key, Lease] = {}
        self.by_design: dict[int, set[int]] = {}
        self._next_expiry = math.inf
        for lease in leases:
            self.put(lease)

    def get(self, key: Key) -> Lease | None:
        return self.live.get(key) or self.waiting.get(key)

    def put(self, lease: Lease) -> None:
        key = lease.key
        self.by_design.setdefault(lease.design, set()).add(lease.replication)
        if lease.expires_at is None:
            self.live.pop(key, None)
            self.waiting[key] = lease
        else:
            self.waiting.pop(key, None)
            self.live[key] = lease
            self._next_expiry = min(self._next_expiry, lease.expires_at)

    def remove(self, key: Key) -> None:
        self.live.pop(key, None)
        self.waiting.pop(key, None)
        replications = self.by_design[key[0]]
        replications.remove(key[1])
        if not replications:
            del self.by_design[key[0]]

    def still_out(self, design: int, after: int) -> Collection[int]:
        """A design's open replications beyond that one."""
        found = self.by_design.get(design, ())
        return [each for each in found if each > after] if after else found

    def forget(self, design: int) -> None:
        for replication in list(self.by_design.get(design, ())):
            self.remove((design, replication))

    def expire(self, now: float) -> bool:
        """Whether any lease ran out."""
        if now < self._next_expiry:
            return False
        over = [key for key, lease in self.live.items() if (lease.expires_at or 0) <= now]
        for key in over:
            self.waiting[key] = self.live.pop(key)
        self._next_expiry = min(
            (each.expires_at or 0 for each in self.live.values()), default=math.inf
        )
        return bool(over)

    def pending(self) -> Counter[int]:
        return Counter(design for design, _ in self.live)
