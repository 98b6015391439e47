"""Which columns are the count, mean and spread of which output."""

from typing import NamedTuple

from simselect.contract.errors import Invalid
from simselect.files import words
from simselect.files.numbers import is_whole
from simselect.files.sheet import Sheet, matching

SPREADS = (*words.VARIANCE, *words.DEVIATION, *words.ERROR, *words.HALF_WIDTH)
_KINDS = (*words.MEAN, *SPREADS, *words.COUNT)
_OTHERS = ("min", "max", "median", "minimum", "maximum", "sum", "25", "50", "75")


class Statistics(NamedTuple):
    mean: int
    spread: int
    kind: str  # Of the spread, as a word of `SPREADS`.
    count: int | None  # type: ignore[assignment]
    level: float = 0.95  # Of a half width.


def split(name: str) -> tuple[str, str]:
    """The output and the kind of statistic: ("wait", "sd") for `wait_sd` or `SD wait`."""
    parts, kinds = words.tokens(name), (*_KINDS, *_OTHERS)
    if words.key(name) in kinds:
        return "", words.key(name)
    for size in (2, 1):
        for kind, rest in ((parts[-size:], parts[:-size]), (parts[:size], parts[size:])):
            if rest and "".join(kind) in kinds:
                return "".join(rest), "".join(kind)
    return words.key(name), ""


class Columns:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self.parts = {at: split(sheet.names[at]) for at, key in enumerate(sheet.keys) if key}

    def _of(self, output: str, kinds: tuple[str, ...]) -> list[int]:
        return [at for kind in kinds for at, each in self.parts.items() if each == (output, kind)]

    def _spread(self, mean: int) -> int | None:
        """Its own. A bare `sd` belongs to a bare `mean`, or else to the column just before it."""
        output, bare = self.parts.get(mean, ("", ""))[0], self._of("", SPREADS)
        own = self._of(output, SPREADS)
        if not own and bare and not self._of("", words.MEAN):
            own = bare if output == "value" or mean + 1 in bare else []
        return next(iter(own), None)

    def means(self) -> list[int]:
        """Those that have a spread."""
        named = [at for at, (_, kind) in self.parts.items() if kind in words.MEAN]
        outputs = {self.parts[at][0] for at in named}
        plain = [
            at for at, (output, kind) in self.parts.items() if not kind and output not in outputs
        ]
        return [
            at for at in named + plain if self._sheet.numeric[at] and self._spread(at) is not None
        ]

    def asked(self, name: str) -> int | None:
        """By its column's name, or its output's."""
        found = matching(name, self._sheet.names) or self._of(words.key(name), words.MEAN)
        return found[0] if len(found) == 1 else None

    def counts(self, mean: int) -> list[int]:
        own = self._of(self.parts.get(mean, ("", ""))[0], words.COUNT)
        return own or self._of("", words.COUNT)

    def of(self, mean: int) -> Statistics:
        sheet, counts = self._sheet, self.counts(mean)
        if (spread := self._spread(mean)) is None:
            raise Invalid(
                f"line {sheet.line} names no variance, sd or half width for {sheet.names[mean]};"
                " add one, or give --layout long if each row is one run"
            )
        counts = [at for at in counts if all(map(is_whole, sheet.samples[at]))] or counts
        if len({tuple(sheet.samples[at]) for at in counts}) > 1:
            if sheet.options.replications is None:
                raise Invalid(
                    f"{sheet.listed(counts)} could each be the count of runs; leave the other out,"
                    f" as with {sheet.option('ignore', counts[0])}, or give --replications"
                )
            counts = []
        return Statistics(mean, spread, self.parts[spread][1], next(iter(counts), None))
