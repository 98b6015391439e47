"""OMNeT++'s CSV-R export: rows of a run's attributes, its iteration variables and its scalars."""

from collections.abc import Iterator, Sequence

from simselect.contract.errors import Invalid
from simselect.files.long import Known, read_long
from simselect.files.rows import Row
from simselect.files.sheet import Sheet

_NAMES = ["run", "type", "module", "name", "attrname", "attrvalue"]


def reshape(head: list[Row], rows: Iterator[Row], delimiter: str) -> Iterator[Row] | None:
    """To a row for each run and scalar."""
    first, names = head[0]
    if names[:6] != _NAMES:
        return None
    settings: dict[str, dict[str, str]] = {}
    scalars: list[tuple[int, str, str, str, str]] = []
    for line, cells in rows:
        row = dict.fromkeys(names, "") | dict(zip(names, cells, strict=False))
        if row["type"] == "itervar" or (row["type"], row["attrname"]) == ("runattr", "configname"):
            settings.setdefault(row["run"], {})[row["attrname"]] = row["attrvalue"].strip('"')
        elif row["type"] == "scalar":
            scalars.append((line, row["run"], row["module"], row["name"], row.get("value", "")))
    if not scalars or any(run not in settings for _, run, *_ in scalars):
        raise Invalid(
            "is OMNeT++'s CSV-R without scalars, or without their runattr and itervar rows;"
            " export those with opp_scavetool"
        )
    keys = [*dict.fromkeys(key for each in settings.values() for key in each)]
    keys = [key for key in keys if len({each.get(key) for each in settings.values()}) > 1] or keys[
        :1
    ]
    modules: dict[str, set[str]] = {}
    for _, _, module, name, _ in scalars:
        modules.setdefault(name, set()).add(module)
    numbers = {run: str(at) for at, run in enumerate(settings, 1)}
    table = [(first, ["replication", "response", "value", *(f"itervar {key}" for key in keys)])]
    for line, run, module, name, value in scalars:
        response = f"{module}.{name}" if len(modules[name]) > 1 else name
        table.append(
            (line, [numbers[run], response, value, *(settings[run].get(key, "") for key in keys)])
        )
    return iter(table)


def read(sheet: Sheet, outputs: Sequence[str]) -> bool:
    if sheet.names[:3] != ["replication", "response", "value"] or not "".join(
        sheet.names[3:4]
    ).startswith("itervar "):
        return False
    sheet.prefix = "itervar "
    parameters = [
        at for at in range(3, sheet.width) if sheet.keys[at] and "seed" not in sheet.keys[at]
    ]
    read_long(sheet, outputs, Known("OMNeT++", parameters, counter=0, response=1))
    return True
