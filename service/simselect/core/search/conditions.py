"""`where`: comparisons of arithmetic on parameters. The text is parsed, and never executed.

    either      both ("or" both)*
    both        comparison ("and" comparison)*
    comparison  sum (("==" | "!=" | "<" | "<=" | ">" | ">=") sum)*
    sum         product (("+" | "-") product)*
    product     signed (("*" | "/" | "%") signed)*
    signed      ("+" | "-") signed | atom ("**" signed)?
    atom        number | 'label' | "label" | true | false | name | `name` | "(" either ")"

Python's own parser would do, but for parameters named `lambda` or `feed rate`.
"""

import itertools
import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from simselect.core.arrays import Floats, Ints
from simselect.core.search.axes import Axis

DEPTH = 20
_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*|`[^`]+`)"""
    r"""|(?P<label>'[^']*'|"[^"]*")|(?P<sign>\*\*|[=!<>]=|\S)"""
)
# The signs of left - right that each comparison allows.
_COMPARISONS = {"==": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
_HINTS = {"=": "; write ==", "^": "; write **", "&": "; write and", "|": "; write or"}
# Sides this close, for their size, are equal: 0.1 + 0.2 == 0.3.
_ROUNDING = 1e-12


def _snapped(result: Any, size: Any) -> Any:
    return np.where(np.abs(result) < _ROUNDING * size, 0.0, result)


def _plus(one: Any, two: Any) -> Any:
    return _snapped(one + two, np.abs(one))


def _remainder(one: Any, two: Any) -> Any:
    left = np.mod(one, two)
    return _snapped(left, np.abs(one)) * (_snapped(left - two, np.abs(one)) != 0)


_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": _plus,
    "-": lambda one, two: _plus(one, -two),
    "*": np.multiply,
    "/": np.divide,
    "%": _remainder,
}


class BadCondition(ValueError):
    pass


class Condition(NamedTuple):
    residual: Callable[[Ints], Floats]  # 0 where it is met, and else how far off, with a sign.
    axes: Ints  # Those that it names.
    cost: int  # About how many array operations a residual takes.


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


class _Term(NamedTuple):
    kind: str  # number, label or comparison
    at: Callable[[Ints], Any]
    start: int
    axis: Axis | None = None
    constant: Any = None


def _bad(start: int, why: str) -> BadCondition:
    return BadCondition(f"at character {start + 1}: {why}")


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text):
        yield _Token(match.lastgroup or "", match.group(), match.start())
    yield _Token("end", "", len(text))


def _compared(left: _Term, sign: str, right: _Term) -> _Term:
    if "comparison" in (left.kind, right.kind):
        raise _bad(left.start, "comparisons are joined by and or or, and cannot be compared")
    if left.kind == right.kind == "number":

        def residual(points: Ints) -> Any:
            one, two = left.at(points), right.at(points)
            gap, rounding = one - two, _ROUNDING * (np.abs(one) + np.abs(two))
            side = np.where(np.abs(gap) <= rounding, 0, np.sign(gap))
            met = (side == _COMPARISONS[sign][0]) | (side == _COMPARISONS[sign][-1])
            off = np.where(side == 0, -1e-300 if sign == ">" else 1e-300, gap)
            return np.where(np.isfinite(gap), np.where(met, 0.0, off), np.inf)

        return _Term("comparison", residual, left.start)
    if sign not in ("==", "!="):
        raise _bad(left.start, "labels have no order; compare them with == or !=")
    for named, other in ((left, right), (right, left)):
        given = other.constant
        if named.axis and given is not None and math.isnan(named.axis.place(given)):
            raise _bad(other.start, f"{given!r} is not a value of {named.axis.name!r}")
    return _Term(
        "comparison", lambda at: 1.0 * ((left.at(at) == right.at(at)) != (sign == "==")), left.start
    )


def _joined(terms: list[_Term], choose: Callable[..., Any]) -> _Term:
    """`and` takes the worst residual, and `or` the best."""
    if len(terms) == 1:
        return terms[0]
    for each in terms:
        _expect(each, "comparison")

    def residual(points: Ints) -> Any:
        every = np.array([np.broadcast_to(each.at(points), len(points)) for each in terms])
        return every[choose(np.abs(every), axis=0), np.arange(len(points))]

    return _Term("comparison", residual, terms[0].start)


def _expect(term: _Term, kind: str) -> _Term:
    if term.kind != kind:
        raise _bad(term.start, f"a {kind} is needed here, and this is a {term.kind}")
    return term


class _Parser:
    def __init__(self, text: str, axes: Sequence[Axis]) -> None:
        self._tokens, self._axes, self._depth = list(_tokens(text))[::-1], axes, 0
        self._named: set[int] = set()

    def _take(self, *texts: str) -> str | None:
        return self._tokens.pop().text if self._tokens[-1].text in texts else None

    def _unexpected(self, wanted: str) -> BadCondition:
        kind, text, start = self._tokens[-1]
        found = "the end" if kind == "end" else repr(text[:40])
        return _bad(start, f"expected {wanted}, and found {found}{_HINTS.get(text, '')}")

    def _series(self, part: Callable[[], _Term], *signs: str) -> tuple[list[_Term], list[str]]:
        terms, between = [part()], []
        while sign := self._take(*signs):
            between.append(sign)
            terms.append(part())
        return terms, between

    def whole(self) -> list[tuple[_Term, set[int]]]:
        """The parts that must all hold, and the axes that each names."""
        named: list[set[int]] = []

        def part() -> _Term:
            named.append(set())
            self._named = named[-1]
            return self._comparisons()

        parts = self._series(part, "and")[0]
        if self._take("or"):
            parts = [_joined([_joined(parts, np.argmax), self._either()], np.argmin)]
            named = [set().union(*named)]
        if self._tokens[-1].kind != "end":
            raise self._unexpected("an operator")
        return [
            (_expect(each, "comparison"), axes) for each, axes in zip(parts, named, strict=True)
        ]

    def _either(self) -> _Term:
        return _joined(self._series(self._both, "or")[0], np.argmin)

    def _both(self) -> _Term:
        return _joined(self._series(self._comparisons, "and")[0], np.argmax)

    def _comparisons(self) -> _Term:
        terms, signs = self._series(self._sum, *_COMPARISONS)
        pairs = zip(itertools.pairwise(terms), signs, strict=True)
        return _joined([_compared(a, sign, b) for (a, b), sign in pairs] or terms, np.argmax)

    def _sum(self) -> _Term:
        return self._arithmetic(lambda: self._arithmetic(self._signed, "*", "/", "%"), "+", "-")

    def _arithmetic(self, part: Callable[[], _Term], *signs: str) -> _Term:
        terms, between = self._series(part, *signs)
        if not between:
            return terms[0]
        first, *rest = (_expect(each, "number").at for each in terms)

        def value(points: Ints) -> Any:
            total = first(points)
            for sign, each in zip(between, rest, strict=True):
                total = _ARITHMETIC[sign](total, each(points))
            return total

        return _Term("number", value, terms[0].start)

    def _signed(self) -> _Term:
        start, self._depth = self._tokens[-1].start, self._depth + 1
        if self._depth > DEPTH:
            raise _bad(start, f"nested more than {DEPTH} deep")
        if sign := self._take("+", "-"):
            inner = _expect(self._signed(), "number").at
            term = _Term("number", lambda at: _ARITHMETIC[sign](0.0, inner(at)), start)
        else:
            term = self._atom()
            if self._take("**"):
                base, power = _expect(term, "number").at, _expect(self._signed(), "number").at
                term = _Term("number", lambda at: np.power(base(at), power(at)), start)
        self._depth -= 1
        return term

    def _atom(self) -> _Term:
        kind, text, start = self._tokens[-1]
        if self._take("("):
            term = self._either()
            if not self._take(")"):
                raise self._unexpected("')'")
            return term
        if kind in ("sign", "end") or text in ("and", "or"):
            raise self._unexpected("a number, a label in quotes or a parameter")
        self._tokens.pop()
        if kind == "number":
            number = np.float64(text)
            return _Term("number", lambda _: number, start, constant=float(number))
        if kind == "label" or text in ("true", "false"):
            label = text[1:-1] if kind == "label" else text == "true"
            return _Term("label", lambda _: label, start, constant=label)
        return self._parameter(text.strip("`"), start)

    def _parameter(self, name: str, start: int) -> _Term:
        for at, axis in enumerate(self._axes):
            if axis.name == name:
                self._named.add(at)
                kind = "number" if axis.ordered else "label"
                return _Term(kind, lambda points: axis.column(points[:, at]), start, axis)  # noqa: B023
        known = ", ".join(axis.name for axis in self._axes)[:300]
        raise _bad(start, f"{name[:40]!r} is not a parameter ({known}); a label needs quotes")


def parse(text: str, axes: Sequence[Axis]) -> list[Condition]:
    """One condition for each part that `and` joins at the top."""

    parts = _Parser(text, axes).whole()
    cost = 10 + len(_TOKEN.findall(text)) // len(parts)

    def condition(term: _Term, named: set[int]) -> Condition:
        @np.errstate(all="ignore")
        def residual(points: Ints) -> Floats:
            return np.broadcast_to(term.at(points), len(points))

        return Condition(residual, np.array(sorted(named), dtype=np.intp), cost)

    return [condition(*each) for each in parts]
