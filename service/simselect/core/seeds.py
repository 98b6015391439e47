"""Seeds in 1..2^31-1 that never repeat: a numbering of replications, then a keyed shuffle."""

import hashlib

_TOP = 2**31 - 1
# Numbers above this are dealt out in order of request, to replications outside the grid.
_GRID = _TOP - 2**28


class Seeds:
    def __init__(self, root: int, designs: int, *, common: bool) -> None:
        """`designs` is the count at creation; the grid leaves room for more."""
        digest = hashlib.sha256(str(root).encode()).digest()
        self._keys = [int.from_bytes(digest[at : at + 4]) & _TOP for at in (0, 4, 8)]
        self._width = None if common else designs + max(designs // 4, 1000)

    def of(self, design: int, replication: int) -> int | None:
        """The seed of a replication (counted from 1), or None if it lies outside the grid."""
        if self._width is None:
            return self._shuffle((replication - 1) % _TOP + 1)
        number = (replication - 1) * self._width + design + 1
        return self._shuffle(number) if design < self._width and number <= _GRID else None

    def spare(self, used: int) -> int:
        return self._shuffle(_GRID + 1 + used % (_TOP - _GRID))

    def _shuffle(self, number: int) -> int:
        # Every step is one-to-one on 31 bits; walking past 0 keeps it so on 1..2^31-1.
        while True:
            for key in self._keys:
                number = ((number ^ key) * 0x2C1B3C6D) & _TOP
                number ^= number >> 15
            if number:
                return number
