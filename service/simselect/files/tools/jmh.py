"""JMH's `-rf csv`: a row a benchmark, whose error is the half width of a 99.9% Student interval."""

from collections.abc import Sequence

from simselect.contract.errors import Invalid
from simselect.files.sheet import Sheet, listed, matching
from simselect.files.statistics import Statistics
from simselect.files.summary import add_summaries

_KEYS = ("benchmark", "mode", "threads", "samples", "score", "scoreerror999", "unit")


def read(sheet: Sheet, outputs: Sequence[str]) -> bool:
    if not {*_KEYS} <= {*sheet.keys}:
        return False
    name, mode, threads, samples, score, error, unit = map(sheet.keys.index, _KEYS)
    if sheet.options.value and matching(sheet.options.value, sheet.names) != [score]:
        raise Invalid("is JMH's, whose result is Score; leave --value out")
    rows = []
    for line, cells in sheet.rows():
        # A profiler's figures and percentiles follow their benchmark, as `name:figure`.
        sheet.table.skip("secondary result", line) if ":" in cells[name] else rows.append(
            (line, cells)
        )
    for at in (mode, unit):
        if len(kinds := sorted({cells[at] for _, cells in rows})) > 1:
            raise Invalid(
                f"holds scores that cannot be compared ({listed(kinds)});"
                f" give --only {sheet.names[at]}={kinds[0]}"
            )
    params = [
        at for at, each in enumerate(sheet.names) if each.startswith("Param: ") and sheet.keys[at]
    ]
    design = [at for at in (name, threads, *params) if len({cells[at] for _, cells in rows}) > 1]
    design = [sheet.column(each, "--design") for each in sheet.options.design] or design or [name]
    sheet.prefix, sheet.table.layout = "Param: ", "JMH"
    add_summaries(
        sheet, outputs, rows, design, Statistics(score, error, "halfwidth", samples, 0.999)
    )
    return True
