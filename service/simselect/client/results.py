"""Reading what a run returned, or why it failed."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from simselect.contract import limits


class RunFailed(Exception):
    """The message is the whole reason."""


def reason_of(error: BaseException) -> str:
    text = str(error) if isinstance(error, RunFailed) else f"{type(error).__name__}: {error}"
    return text.replace("\0", " ").encode(errors="replace").decode()[:4000]


def _number(value: Any) -> float:
    try:
        number = math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return number if abs(number) <= limits.MAGNITUDE else math.nan


def outputs_of(result: Any, required: Sequence[str]) -> dict[str, float]:
    """`required` has the objective first. Other outputs that are not numbers are left out."""
    named = dict(result) if isinstance(result, Mapping) else {required[0]: result}
    for name in required:
        if name not in named:
            raise RunFailed(f"the result has no output {name!r}; it has {list(named)[:20]}")
        if math.isnan(_number(named[name])):
            raise RunFailed(f"{name} is {named[name]!r:.200}, which is not a finite number")
    numbers = {str(name): _number(value) for name, value in named.items()}
    return {name: value for name, value in numbers.items() if not math.isnan(value)}
