"""The names of designs that are generated from their params, or from their files."""

import re
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from simselect.contract.encoding import dumps

_LONG_NUMBER = re.compile(r"(?<==)-?\d+\.\d{6,}(?:e[-+]?\d+)?(?=,|$)")


def _shortened(match: re.Match[str]) -> str:
    short = float(f"{(number := float(match[0])):.14g}")
    return dumps(short) if short == float(f"{number:.10g}") != number else match[0]


def tidy(name: str) -> str:
    """Without the dust of arithmetic: x=0.30000000000000004 is x=0.3. Both name one design."""
    return _LONG_NUMBER.sub(_shortened, name)


def exact_label(key: str, value: Any) -> str:
    return f"{key}={value if isinstance(value, str) else dumps(value)}"


def label(key: str, value: Any) -> str:
    """A parameter's part of a name."""
    text = exact_label(key, value)
    return tidy(text) if isinstance(value, float) else text


def name_of(params: Mapping[str, Any]) -> str:
    return ",".join(label(*each) for each in params.items())


def file_names(paths: Sequence[Path]) -> list[str]:
    """Each with as many of its folders as tell it from a namesake."""
    whole = [each.absolute().parts for each in paths]

    def shortest(own: tuple[str, ...]) -> str:
        others = [each for each in whole if each != own]
        depth = next(n for n in count(1) if all(each[-n:] != own[-n:] for each in others))
        return "/".join(own[-depth:])

    return list(map(shortest, whole))
