"""JaamSim's .dat: each output is followed by an unnamed column, for a scenario's 95% half width."""

import re
from collections.abc import Iterator, Sequence

from simselect.contract.errors import Invalid
from simselect.files import columns
from simselect.files.rows import Row
from simselect.files.sheet import Sheet
from simselect.files.statistics import Statistics
from simselect.files.summary import add_summaries

_WIDTH = " (half width)"
_OUTPUT = re.compile(r"\[[^\]]+\]\.\w")


def _has_widths(names: list[str], cells: list[str]) -> bool:
    return any(cell for at, cell in enumerate(cells) if not "".join(names[at : at + 1]))


def reshape(head: list[Row], rows: Iterator[Row], delimiter: str) -> Iterator[Row] | None:
    """Marks the rows of means as such; or, if there are no others, names their half widths."""
    names = head[0][1]
    if "Replication" in names or not any(map(_OUTPUT.search, names)) or len(head) < 2:
        return None
    (first, _), *body = rows
    summed = [_has_widths(names, cells) for _, cells in body]
    if not any(summed):
        return iter([(first, names), *body])
    if all(summed):
        padded = [*names, ""]
        named = [each or padded[at - 1] + _WIDTH for at, each in enumerate(padded)]
        return iter([(first, named), *body])
    marked, number = [], 0
    for (line, cells), mean in zip(body, summed, strict=True):
        number = 0 if mean else number + 1
        marked.append((line, [*(cells + [""] * len(names))[: len(names)], str(number or "mean")]))
    return iter([(first, [*names, "Replication"]), *marked])


def read(sheet: Sheet, outputs: Sequence[str]) -> bool:
    """One with only means, once it is reshaped."""
    widths = [
        at for at, name in enumerate(sheet.names) if name.endswith(_WIDTH) and _OUTPUT.search(name)
    ]
    if not widths:
        return False
    labels = [at for at in range(sheet.width) if at + 1 not in widths]
    (mean, *_) = columns.value_columns(sheet, outputs[:1], labels)
    if mean + 1 not in widths:
        raise Invalid(f"has no half width for {sheet.names[mean]}; set JaamSim's PrintReplications")
    design = [sheet.column(name, "--design") for name in sheet.options.design] or [0]
    sheet.table.layout = "JaamSim's means"
    add_summaries(
        sheet, outputs, [*sheet.rows()], design, Statistics(mean, mean + 1, "halfwidth", None)
    )
    return True
