"""Telling a file's layout, and reading it."""

import itertools
from collections.abc import Sequence
from functools import partial

from simselect.contract.errors import Invalid, Refusal
from simselect.contract.fields import check_params
from simselect.contract.importing import Reading
from simselect.files import columns, doubts, long, summary, tools, wide, words
from simselect.files.rows import Source, open_rows
from simselect.files.sheet import Sheet, matching
from simselect.files.table import Table

_HEAD = 50


def read(file: str, data: bytes, options: Reading, outputs: Sequence[str] = ("value",)) -> Table:
    """`outputs` are the objective's name and then those that constraints need."""
    table = Table(file, len(outputs))
    try:
        _read(Sheet(_plain(open_rows(data, options), options), options, table), outputs)
        if not (len(table.line) or table.layout == "designs"):
            raise Invalid("holds no results; check --value and --header")
        doubts.of_one(table, options)
    except Refusal as refusal:
        raise type(refusal)(str(refusal), file) from None
    return table


def _plain(source: Source, options: Reading) -> Source:
    head = list(itertools.islice(source.rows, _HEAD))
    rows = itertools.chain(head, source.rows)
    for reshape in tools.RESHAPERS if head and options.header is None else ():
        if (found := reshape(head, rows, source.delimiter)) is not None:
            return source._replace(rows=found, untrimmed=None)
    return source._replace(rows=rows)


def _read(sheet: Sheet, outputs: Sequence[str]) -> None:
    layout: str | None = sheet.options.layout
    if layout == "designs":
        return _read_designs(sheet)
    known = tools.READERS if layout is None else [tools.behaviorspace.read] * (layout == "long")
    if any(each(sheet, outputs) for each in known):
        return None
    layout = layout or _layout(sheet, outputs)
    if layout == "long":
        return long.read_long(sheet, outputs)
    if layout == "summary":
        return summary.read_summary(sheet, outputs)
    if len(outputs) > 1:
        raise Invalid(f"holds one output, and constraints also need {outputs[1]!r}")
    return wide.read_wide(sheet) if layout == "wide" else wide.read_rows(sheet)


def _layout(sheet: Sheet, outputs: Sequence[str]) -> str:
    options, keys = sheet.options, set(sheet.keys)
    counter = columns.replication_column(sheet)
    if {"replication", "count", "value", "variance"} <= keys and len(outputs) == 1:
        # Our own export of observations, in which a row may be a summary.
        return "long" if options.value else "summary"
    counted = counter is None or sheet.keys[counter] in words.COUNT
    if counted and not wide.run_columns(sheet) and summary.is_summary(sheet):
        return "summary"
    texts = columns.text_columns(sheet)
    designed = bool(options.design) or columns.name_column(sheet) is not None
    if (designed or texts) and counter is None and len(wide.run_columns(sheet)) > 1:
        return "rows"
    results = [
        at for at in range(sheet.width) if sheet.numeric[at] and not columns.is_counter(sheet, at)
    ]
    if options.value or keys & set(words.VALUE[:-1]) or matching(outputs[0], sheet.names):
        return "long"
    if len(results) > 1 and texts and not options.design:
        cells = sheet.samples[columns.design_columns(sheet, [])[0]]
        if len(set(cells)) == len(cells) and not any(
            map(partial(columns.is_patterned, sheet), [*results, *texts])
        ):
            if not sheet.named and texts == [0] and not any(map(str.isdigit, cells[0][:1])):
                return "rows"
            raise Invalid(
                f"line {sheet.line}: each row may be a design, or a run of every design;"
                " give --layout rows, --layout wide, or --value"
            )
    single = len(results) == 1 and (not sheet.named or words.is_output(sheet.names[results[0]]))
    swept = [at for at in results if columns.is_patterned(sheet, at)]
    if (
        designed
        or texts
        or single
        or (sheet.named and len(results) - len(swept) == 1 < len(results))
    ):
        return "long"
    repeated = counter is not None and len(set(sheet.samples[counter])) < len(
        sheet.samples[counter]
    )
    suspects = [at for at in results if columns.may_name_designs(sheet, at)]
    if repeated or (suspects and len(results) > 1):
        raise Invalid(
            f"line {sheet.line}: the columns may be designs, or parameters and results; give"
            f" --layout wide, or --design and --value from: {sheet.listed(results)}"
        )
    return "wide"


def _read_designs(sheet: Sheet) -> None:
    """A row a design and a column a parameter; a name column is optional."""
    table, given = sheet.table, sheet.options.design
    named = sheet.column(given[0], "--design") if given else sheet.find((*words.DESIGN[:6], "name"))
    used = [at for at, name in enumerate(sheet.names) if name and at != named]
    if not sheet.named or len({sheet.names[at] for at in used}) < len(used):
        raise Invalid(f"line {sheet.line} must give every parameter a name of its own")
    sheet.check_width()
    sheet.learn(at for at in used if sheet.numeric[at])
    for line, cells in sheet.rows():
        params = {
            sheet.names[at]: columns.parameter(cells[at], sheet.numbers, line)
            for at in used
            if cells[at]
        }
        if not params and len(used) > 1:
            table.skip("note", line)
            continue
        name, before = (
            (named is not None and cells[named]) or columns.name_of(params),
            len(table.names),
        )
        try:
            check_params(params)
        except ValueError as error:
            raise Invalid(f"line {line}: {error}") from None
        if not name or table.design(name, line, params) < before:
            raise Invalid(f"line {line} repeats the design {name!r}, or has none; mend it")
    table.layout = "designs"
    table.close()
