"""Count, mean and unbiased variance, merged without cancellation."""

from typing import Any, NamedTuple


def merge(
    count: Any, mean: Any, variance: Any, more: Any, more_mean: Any, more_variance: Any
) -> tuple[Any, Any, Any]:
    """Chan's update, for floats or arrays; `more` is at least 1, and an empty mean is 0.

    It carries variances, not sums of squares, which would overflow for large outputs.
    """
    total = count + more
    freedom = total - 1 + (total == 1)
    step = more_mean - mean
    return (
        total,
        mean + step * (more / total),
        variance * ((count - (count > 0)) / freedom)
        + more_variance * ((more - 1) / freedom)
        + step * step * (count * more / total / freedom),
    )


class Moments(NamedTuple):
    """The statistics of one output of one design."""

    n: int = 0
    mean: float = 0.0
    variance: float = 0.0

    def merged(self, other: "Moments") -> "Moments":
        return Moments(*merge(*self, *other))
