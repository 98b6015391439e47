"""hyperfine's `--export-csv`: a row a command, with no count of runs. `system` is a time."""

from collections.abc import Sequence

from simselect.contract.errors import Invalid
from simselect.files import columns
from simselect.files.sheet import Sheet
from simselect.files.statistics import Statistics
from simselect.files.summary import add_summaries

_NAMES = ["command", "mean", "stddev", "median", "user", "system", "min", "max"]


def read(sheet: Sheet, outputs: Sequence[str]) -> bool:
    if sheet.names[: len(_NAMES)] != _NAMES:
        return False
    if sheet.options.value not in (None, "mean"):
        raise Invalid("is hyperfine's, in which only mean has a spread; leave --value out")
    params = [at for at, each in enumerate(sheet.names) if each.startswith("parameter_")]
    design = [sheet.column(each, "--design") for each in sheet.options.design] or [0]
    rows, table = list(sheet.rows()), sheet.table
    sheet.prefix, table.layout = "parameter_", "hyperfine"
    add_summaries(sheet, outputs, rows, design, Statistics(1, 2, "stddev", None), params)
    for line, cells in rows:
        if (owner := table.names.get(cells[0])) is not None:
            table.params[owner] |= columns.params_of(sheet, {at: cells[at] for at in params}, line)
    return True
