"""Finding a run's result in what its program wrote."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from simselect.client.results import Mistake

# Fortran writes D for E, and leaves the letter out of an exponent with three digits.
_NUMBER = re.compile(
    r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([-+]?\d+)|(?<=\d)([-+]\d{3}))?", re.ASCII
)
_NO_NUMBER = re.compile(r"\*+|[-+]?(nan|inf|infinity)|n/?a", re.IGNORECASE)
_PAIR = re.compile(
    r"([^\W\d][^=:,;|\t]{0,80}?)(?:[ .]*=|[ .]*:(?=\s)| ?(?:\. ?){3,}(?= ))\s*([^\s;|]+)"
)
_RULE = re.compile(r"[-=+|_* \t:]*")
_SEPARATORS = tuple(map(re.compile, ("\t", ";", r"\|", ",", r"\s{2,}", r"\s+")))
_LINES, _LINE, _OTHERS = 5000, 2000, 20
_SHOWN = 1500


def number(text: str) -> float | str:
    """Or else the text, which then fails the run."""
    if not (match := _NUMBER.fullmatch(text.strip())) or (match[3] and "." not in match[1]):
        return text
    return float(f"{match[1]}e{match[2] or match[3] or 0}")


def _key(name: str) -> str:
    """Blind to case, to spacing and to a unit in brackets."""
    return re.sub(r"[\s_-]+", " ", re.sub(r"\s*[(\[].*[)\]]\s*$", "", name)).strip().casefold()


def _mistake(problem: str, source: str, text: str) -> Mistake:
    shown = ("…" if len(text) > _SHOWN else "") + text[-_SHOWN:] or "(nothing)"
    return Mistake(f"{problem}\n--- the end of {source} ---\n{shown}")


def compiled(pattern: str) -> re.Pattern[str]:
    try:
        found = re.compile(pattern, re.MULTILINE)
    except (re.error, RecursionError, OverflowError) as error:
        raise ValueError(f"--pattern cannot be read: {error}") from None
    if found.groups > 1 and not found.groupindex:
        raise ValueError(
            "--pattern has several groups; keep one, or name them as in (?P<cost>\\S+)"
        )
    return found


def by_pattern(text: str, source: str, pattern: re.Pattern[str], required: Sequence[str]) -> Any:
    found: dict[str, str] = {}
    for match in pattern.finditer(text):
        groups = match.groupdict() or {required[0]: match[pattern.groups]}
        found |= {name: each for name, each in groups.items() if each is not None}
    if not found:
        raise _mistake(f"--pattern '{pattern.pattern}' matches nothing in {source}", source, text)
    if [*required] == ["value"] and len(pattern.groupindex) == 1:
        found = dict.fromkeys(required, *found.values())
    if missing := [each for each in required if each not in found]:
        raise _mistake(
            f"--pattern finds no {missing[0]!r} in {source}, only {[*found]}", source, text
        )
    return {name: number(each) for name, each in found.items()}


def _objects(lines: list[str]) -> Iterator[tuple[int, str, Any]]:
    """Each is the line where it ends, a name and a value."""
    end = -1
    for at in [at for at, line in enumerate(lines) if line.startswith("{")][-200:]:
        with suppress(ValueError, RecursionError):
            if at > end:
                found, length = json.JSONDecoder().raw_decode(text := "\n".join(lines[at:]))
                end = at + text.count("\n", 0, length)
                yield from ((end, a, b) for a, b in found.items())


def _pairs(lines: list[str]) -> Iterator[tuple[int, str, Any]]:
    for at, line in enumerate(lines):
        for match in _PAIR.finditer(line[:_LINE] * (line[:1] not in '{"')):
            name, value = re.split(r"\s{2,}", match[1].strip())[-1], match[2].rstrip(",%")
            yield at, name, number(value.removesuffix(".") if value.count(".") > 1 else value)


def _cells(line: str, separator: re.Pattern[str]) -> list[str]:
    return [each.strip().strip('"') for each in separator.split(line[:_LINE].strip("|"))]


def _last_rows(lines: list[str]) -> Iterator[tuple[int, str, Any]]:
    """Of each table: a line of names, and under it rows of as many cells that hold numbers."""
    for separator in _SEPARATORS:
        header: list[str] = []
        for at, line in enumerate(lines):
            if _RULE.fullmatch(line) and ("*" not in line or " " not in line):
                continue
            cells = _cells(line, separator)
            values = [number(each) for each in cells]
            figures = sum(
                isinstance(each, float) or bool(_NO_NUMBER.fullmatch(each)) for each in values
            )
            if figures and len(cells) == len(header) and 2 * figures >= len(cells):
                yield from ((at, a, b) for a, b in zip(header, values, strict=True))
            else:
                header = cells if not figures and len(cells) > 1 and "=" not in line else []


def by_itself(text: str, source: str, required: Sequence[str]) -> Any:
    """A number or JSON at the very end; or else the last value under each required name."""
    lines = [each.strip() for each in text.splitlines()[-_LINES:]]
    for candidate in (text, *lines[-1:]):
        with suppress(ValueError, RecursionError):
            return json.loads(candidate)
    with suppress(ValueError, IndexError):
        return float(number(lines[-1]))
    every = sorted([*_pairs(lines), *_last_rows(lines), *_objects(lines)], key=lambda each: each[0])
    named = {_key(name): (name, value) for _, name, value in every}
    numbers = {key: each for key, each in named.items() if type(each[1]) in (int, float)}
    bare = [each for each in map(number, lines) if isinstance(each, float)]
    # With no name to go by, it takes a number only where there is no other: a time is no result.
    if [*required] == ["value"] and "value" not in named and len(numbers) + len(bare) == 1:
        return bare[0] if bare else {"value": named[next(iter(numbers))][1]}
    if missing := [each for each in required if _key(each) not in named]:
        names = ", ".join(repr(name) for name, _ in [*numbers.values()][-_OTHERS:])
        wanted = "a number" if missing == ["value"] else repr(missing[0])
        problem = f"{source} must end with a number, or name its outputs; {wanted} was not found"
        hint = f". It names {names}: set objective to one, or use --pattern" if names else ""
        raise _mistake(problem + hint, source, text)
    found = {name: named[_key(name)][1] for name in required}
    # A name with a number in it, as of a step, would differ from run to run.
    others = (each for key, each in numbers.items() if key not in map(_key, required))
    others = (each for each in others if not re.search(r"\b\d", each[0]) and 0 < len(each[0]) < 99)
    return found | dict([*others][-_OTHERS:])
