"""NetLogo's BehaviorSpace: the run's number, its parameters, the step, and then the results."""

from collections.abc import Iterator, Sequence

from simselect.contract.errors import Invalid
from simselect.files import words
from simselect.files.long import Known, read_long
from simselect.files.rows import Row
from simselect.files.sheet import Sheet


def _unquoted(rows: Iterator[Row]) -> Iterator[Row]:
    """NetLogo writes a string with quotation marks of its own."""
    for line, cells in rows:
        yield (
            line,
            [
                each[1:-1] if len(each) > 1 and each[0] == each[-1] == '"' else each
                for each in cells
            ],
        )


def reshape(head: list[Row], rows: Iterator[Row], delimiter: str) -> Iterator[Row] | None:
    cells = next((cells for _, cells in head if cells[0] == "[run number]"), None)
    if cells and "".join(cells[1:]).isdecimal():
        raise Invalid(
            "is BehaviorSpace's spreadsheet output, with columns for each run; run the experiment"
            " with table output (--table) and give that"
        )
    return _unquoted(rows) if cells else None


def read(sheet: Sheet, outputs: Sequence[str]) -> bool:
    """The R package nlrx writes the same, with one run number and a seed for each run."""
    run, step = sheet.find(["runnumber"]), sheet.find(["step"])
    if run is None or step is None or run > step:
        return False
    parameters = [
        at for at in range(run + 1, step) if sheet.keys[at] and not words.is_seed(sheet.names[at])
    ]
    no_results = [
        *range(step + 1),
        *(at for at, key in enumerate(sheet.keys) if key == "siminputrow"),
    ]
    read_long(sheet, outputs, Known("BehaviorSpace", parameters, no_results, run, step))
    return True
