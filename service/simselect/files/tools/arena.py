"""Arena's statistics by replication: a row a statistic, and a file a design."""

from collections import Counter
from collections.abc import Sequence

from simselect.contract.errors import Invalid
from simselect.files import columns
from simselect.files.long import responses
from simselect.files.numbers import is_missing
from simselect.files.sheet import Sheet, listed
from simselect.files.wide import run_columns


def read(sheet: Sheet, outputs: Sequence[str]) -> bool:
    if "statisticname" not in sheet.keys or not run_columns(sheet):
        return False
    table, used, statistic = sheet.table, run_columns(sheet), sheet.keys.index("statisticname")
    rows = [row for row in sheet.rows() if not all(is_missing(row[1][at]) for at in used)]
    present = Counter(cells[statistic] for _, cells in rows)
    chosen = responses(sheet, list(present), outputs)
    picked = [[row for row in rows if row[1][statistic] == name] for name in chosen]
    for found in picked:
        if len(found) > 1:
            raise Invalid(f"lines {found[0][0]} and {found[1][0]} hold one statistic; keep one")
    sheet.check_width()
    sheet.learn(used)
    design = table.design(columns.stem(table.file), sheet.line)
    table.layout, table.named_by_file = "Arena", True
    table.notes.append(f"the design from the file's name; results from {listed(chosen)}")
    for at in used:
        values = [sheet.numbers.read(cells[at], line) for ((line, cells),) in picked]
        if None in values:
            table.skip("cell with no result", picked[0][0][0])
        else:
            table.add(picked[0][0][0], design, values)  # type: ignore[arg-type]
    table.close()
    return True
