"""How numbers and times are written, in answers and in storage."""

import math
from datetime import UTC, datetime
from typing import Any

from pydantic_core import to_json


def dumps(value: Any) -> str:
    """JSON that keeps every digit of a float."""
    return to_json(value, inf_nan_mode="null").decode()


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(round(seconds, 3), UTC)
