"""Designs as Python users have them: tables, records and names. pandas is never imported."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from simselect.contract.names import exact_label, name_of


def _scalar(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def rows_of(table: Any) -> list[dict[str, Any]] | None:
    """A pandas or Polars table's, without their empty cells; None for anything else."""
    if hasattr(table, "to_dicts"):
        return [{k: v for k, v in row.items() if v is not None} for row in table.to_dicts()]
    if not (hasattr(table, "columns") and hasattr(table, "notna")):
        return None
    if not table.columns.is_unique:
        raise ValueError("the table has two columns of one name; rename one")
    rows = zip(table.to_dict("records"), table.notna().to_dict("records"), strict=True)
    return [{str(key): row[key] for key in row if filled[key]} for row, filled in rows]


def _indexed(table: Any) -> Any:
    """Text in a pandas index names the rows, and an index with names of its own holds params."""
    index = getattr(table, "index", None)
    if index is None or not hasattr(table, "columns"):
        return table
    if index.nlevels == 1 and "name" not in table and index.inferred_type == "string":
        return table.assign(name=index)
    return table.reset_index() if all(index.names) and not {*index.names} & {*table} else table


def _record(given: Any) -> Any:
    given = given._asdict() if hasattr(given, "_asdict") else given
    if not hasattr(given, "keys"):
        return given
    record = dict(given)
    name = _scalar(record.pop("name", None))
    params = record["params"] if record.keys() == {"params"} else record
    if not hasattr(params, "keys"):
        return given  # The service says what is wrong.
    params = {key: _scalar(value) for key, value in dict(params).items()}
    return {"name": None if name is None else str(name), "params": params}


def listed(designs: Any) -> Any:
    """In the API's form. A record without a name is named as in a grid."""
    rows = rows_of(_indexed(designs))
    if rows is None and (isinstance(designs, str | Mapping) or not isinstance(designs, Iterable)):
        return designs
    found = [_record(each) for each in (designs if rows is None else rows)]
    unnamed = [each for each in found if isinstance(each, dict) and each.get("name", "") is None]
    names = [name_of(each["params"]) for each in unnamed]
    counts = Counter(names)
    for each, name in zip(unnamed, names, strict=True):
        exact = (exact_label(*pair) for pair in each["params"].items())
        each["name"] = name if counts[name] == 1 else ",".join(exact)
    return found
