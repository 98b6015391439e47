"""Reading what a run returned, or why it failed."""

import math
import re
import traceback
from collections.abc import Mapping, Sequence
from typing import Any

from simselect.contract import limits

_OURS = ("simselect.client.", "concurrent.futures")


class RunFailed(Exception):
    """The message is the whole reason."""


class Mistake(RunFailed):
    """The program ended well, but its result was not where it was looked for."""


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def printable_lines(text: str) -> str:
    return "\n".join(printable(each) for each in text.expandtabs().splitlines())


def _traceback(error: BaseException) -> str:
    """From where the user's code was called."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__name__", "").startswith(_OURS):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).strip()


def reason_of(error: BaseException) -> str:
    """Its first line is the cause, and the rest the evidence."""
    text = str(error) if isinstance(error, RunFailed) else f"{type(error).__name__}: {error}"[:2000]
    if not isinstance(error, RunFailed | SystemExit):
        text += "\n" + _traceback(error)[-6000:]
    return text.replace("\0", " ").encode(errors="replace").decode()[:9000]


def cause_of(reason: str) -> str:
    """The same for reasons that differ only in their numbers and temporary folders."""
    first = re.sub(r"simselect-\w+", "simselect-*", reason.strip().partition("\n")[0])
    return re.sub(r"(?<!exit status )(?<!signal )(?<![\w.])-?\d[\d.]*(?:e[-+]?\d+)?", "N", first)


def _number(value: Any) -> float:
    try:
        number = math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return number if abs(number) <= limits.MAGNITUDE else math.nan


def outputs_of(result: Any, required: Sequence[str]) -> dict[str, float]:
    """`required` has the objective first. Other outputs that are not numbers are left out."""
    result = result._asdict() if hasattr(result, "_asdict") else result
    named = dict(result) if hasattr(result, "keys") else {required[0]: result}
    if len(named) == 1 and required[0] not in named and not isinstance(result, Mapping):
        named = {required[0]: next(iter(named.values()))}  # A pandas Series of one number.
    for name in required:
        if name not in named:
            hint = ", so name one as objective" * (name == "value")
            raise Mistake(f"the result has no output {name!r}; it has {list(named)[:20]}{hint}")
        if math.isnan(_number(named[name])):
            raise RunFailed(f"{name} is {named[name]!r:.200}, which is not a finite number")
    numbers = {str(name): _number(value) for name, value in named.items()}
    return {name: value for name, value in numbers.items() if not math.isnan(value)}
