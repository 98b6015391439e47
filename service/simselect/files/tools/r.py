"""R's `write.table`: each row starts with its own name, for which the header has no cell."""

import itertools
from collections.abc import Iterator

from simselect.files.numbers import is_number
from simselect.files.rows import Row


def reshape(head: list[Row], rows: Iterator[Row], delimiter: str) -> Iterator[Row] | None:
    (line, names), body = head[0], [cells for _, cells in head[1:]]
    if len(body) < 2 or len(names) < 2 or any(map(is_number, names)) or not names[0]:
        return None
    widths = {len(cells) for cells in body}
    if max(widths) != len(names) + 1 or len({cells[0] for cells in body}) < len(body):
        return None
    if len(widths) > 1 and (delimiter == "," or not all(cells[0].isdecimal() for cells in body)):
        return None
    # The cell too many may instead be the rest of a number with a decimal comma, or of a name.
    if delimiter == "," and not any("." in cells[-1] for cells in body):
        return None
    if not all(cells[0].isdecimal() for cells in body) and not all(
        is_number(cells[1]) for cells in body
    ):
        return None
    if not any(map(is_number, body[0][1:])):
        return None
    return itertools.chain([(line, ["", *names])], itertools.islice(rows, 1, None))
