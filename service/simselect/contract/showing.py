"""How answers look at a Python prompt and in a notebook."""

from html import escape
from typing import Any


def _ending(status: Any) -> str:
    return status.state + (f": {status.ended_by}" if status.ended_by else "")


def _mean(design: Any) -> str:
    shown = (design.fresh and design.fresh.count and design.fresh) or design.predicted or design
    return "none" if shown.mean is None else f"{shown.mean:.6g}"


def design(design: Any) -> str:
    return f"<Design {design.name[:80]!r}, mean {_mean(design)}, {design.count:,} runs>"


def status(status: Any) -> str:
    parts = [status.name, _ending(status), f"{status.observed:,} runs"]
    parts += [f"best {status.best.name[:80]!r}"] if status.best else []
    parts += [f"warning {each.code}" for each in status.warnings]
    return f"<Status {', '.join(parts)}>"


def status_html(status: Any) -> str:
    rows = [("Experiment", f"{status.name} ({_ending(status)})"), ("Runs", f"{status.observed:,}")]
    if best := status.best:
        rows += [("Best", best.name), (f"Mean {status.objective or 'result'}", _mean(best))]
    rows += [(f"Warning: {each.code}", each.message) for each in status.warnings]
    left = 'style="text-align: left"'
    cells = (f"<tr><th {left}>{escape(a)}</th><td {left}>{escape(b)}</td></tr>" for a, b in rows)
    # These classes keep MathJax from reading a user's dollar signs.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p>{escape(status.headline or status.message)}</p><table>{''.join(cells)}</table></div>"
    )
