"""Reports for people."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Console, Group
from rich.table import Table
from rich.text import Text

from simselect.client.results import printable
from simselect.contract import answers


def console() -> Console:
    shown = Console(highlight=False)
    return shown if shown.is_terminal else Console(highlight=False, width=1000)


def text(value: Any) -> Text:
    if isinstance(value, float):
        return Text(f"{value:.6g}")
    return Text("-" if value is None else printable(str(value)))


def table(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
    shown = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name in names:
        shown.add_column(text(name), overflow="fold")
    for row in rows:
        shown.add_row(*map(text, row))
    return shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _measures(status: answers.Status) -> str:
    if status.model and status.model.stage == "search":
        pgs, eoc = text(status.model.pgs), text(status.model.eoc)
        return (
            f"model: PGS {pgs}, expected loss {eoc} (beliefs, not error rates)\n"
            "  PGS: the chance of being within the indifference, the least difference that matters"
        )
    if (found := status.measures) is None:
        return "measures: none until every design has two observations"
    named = {
        "APCS-B": found.apcs_b,
        "APCS-S": found.apcs_s,
        "PGS": found.pgs,
        "AEOC-B": found.aeoc_b,
    }
    listed = ", ".join(
        f"{name} {'-' if each is None else f'{each:.4g}'}" for name, each in named.items()
    )
    return (
        f"measures: {listed} (posterior bounds, not error rates)\n"
        "  APCS: the chance that it is the very best (PCS) is at least this\n"
        "  PGS: the same for being within the indifference, the least difference that matters\n"
        "  AEOC: the loss to expect from taking it (EOC) is at most this"
    )


def verdict(status: answers.Status) -> list[str]:
    """Where things stand, what that rests on, and the warnings."""
    lines = [status.message]
    if found := status.confidence:
        lines.append(f"basis: {found.basis}; assumes: {found.assumes}")
    for each in status.warnings:
        names = "; ".join(each.designs[:5]) + "; ..." * (len(each.designs) > 5)
        lines.append(f"warning ({each.code}): {each.message} Designs: {names}")
    return lines


def _estimate(design: answers.Design) -> str:
    if design.fresh and design.fresh.count:
        return f"mean {text(design.fresh.mean)} of {counted(design.fresh.count, 'fresh run')}"
    if design.predicted:
        return f"predicted mean {text(design.predicted.mean)}"
    return f"mean {text(design.mean)}"


def _ends(interval: tuple[float, float] | None) -> str | None:
    return interval and " to ".join(str(text(end)) for end in interval)


def status_of(status: answers.Status, designs: Iterable[answers.RankedDesign]) -> Group:
    state = status.state + (
        f" ({ended})" if (ended := status.ended_by or status.finish_reason) else ""
    )
    runs = f"runs: {status.observed:,}" + (f" of {status.budget:,}" if status.budget else "")
    runs += f", {status.pending:,} pending" * bool(status.pending)
    runs += f", {status.failures:,} failed" * bool(status.failures)
    if status.confidence and status.confidence.runs_needed:
        runs += f", about {status.confidence.runs_needed:,} more to reach the confidence"
    lines = [
        f"{status.name}: {state}, {status.design_count:,} designs" + " tried" * bool(status.space),
        *verdict(status),
    ]
    if status.headline not in ("", status.message):
        lines = [
            *textwrap.wrap(status.headline, 100, break_on_hyphens=False, break_long_words=False),
            "",
            *lines,
        ]
    if status.best:
        lines.append(f"best: {status.best.name}, {_estimate(status.best)}")
    outputs = list(dict.fromkeys(each["output"] for each in status.constraints))
    rows = (
        [
            *(
                each.rank,
                each.name + " (retired)" * (each.retired is not None),
                each.count,
                each.mean,
            ),
            _ends(each.interval),
            *(each.outputs[name].mean if name in each.outputs else None for name in outputs),
            *([each.behind and _ends(each.behind.interval)] * status.common_random_numbers),
            *([each.predicted and each.predicted.mean] if status.model else ()),
        ]
        for each in designs
    )
    names = [
        "rank",
        "design",
        "runs",
        "mean",
        "95% interval",
        *outputs,
        *["behind the best, by pairs"] * status.common_random_numbers,
        *["predicted"] * bool(status.model),
    ]
    return Group(
        *map(text, [*lines, *_measures(status).splitlines(), runs, ""]), table(names, rows)
    )


def understood(report: answers.FileReport) -> Group:
    counts = ", ".join(f"{name} ({count})" for name, count in list(report.counts.items())[:12])
    lines = [
        f"{report.file}: {report.layout}; {counted(report.design_count, 'design')},"
        f" {counted(report.observations, 'observation')}"
        + f", of which {report.duplicates:,} were imported before"
        * bool(report.duplicates),
        *([f"  {counts}" + ", ..." * (report.design_count > 12)] if counts else []),
        *(f"  {note}" for note in report.notes),
        *(
            f"  skipped {each.count:,}: {each.reason} (line {', '.join(map(str, each.lines))}"
            + (", ...)" if each.count > 10 else ")")
            for each in report.skipped
        ),
    ]
    return Group(*map(text, lines))


def decisions(experiments: Iterable[answers.Summary]) -> Table:
    def row(each: answers.Summary) -> list[Any]:
        context = ", ".join(f"{key}={text(value)}" for key, value in each.context.items())
        advice = each.decision and each.decision.recommendation
        chosen = advice or each.decision
        found = advice and advice.action, chosen and chosen.design, advice and advice.gain
        return [each.name, context, each.ended_by or each.state, each.observed, *found]

    names = ["name", "context", "ended by", "runs", "action", "design", "gain"]
    return table(names, map(row, experiments))
