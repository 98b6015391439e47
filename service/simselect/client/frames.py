"""Listings as pandas tables."""

from collections.abc import Iterable, Mapping
from typing import Any

from simselect.contract import answers

# The answer behind each kind, and its field that names a design.
KINDS: dict[str, tuple[type[answers.Answer], str]] = {
    "designs": (answers.RankedDesign, "name"),
    "observations": (answers.StoredObservation, "design"),
    "history": (answers.Checkpoint, "best"),
    "failures": (answers.StoredFailure, "design"),
}
_ENDS = ("interval_low", "interval_high")
_INNER = ("predicted", "fresh", "behind")


def _columns(kind: str) -> list[str]:
    spread = {"interval": _ENDS, "measures": answers.Measures.model_fields}
    spread |= {"params": (), "outputs": ()}
    return [each for name in KINDS[kind][0].model_fields for each in spread.get(name, [name])]


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    row = (
        row
        | (row.get("measures") or {})
        | dict(zip(_ENDS, row.get("interval") or (), strict=False))
    )
    return row | {name: row[name]["mean"] for name in _INNER if row.get(name)}


def frame(kind: str, rows: Iterable[dict[str, Any]], params: Mapping[str, dict[str, Any]]) -> Any:
    """A parameter or output whose name is taken gets the prefix `params.` or `outputs.`."""
    try:
        import pandas as pd
    except ImportError:
        raise ImportError("frame needs pandas: pip install 'simselect[pandas]'") from None
    rows, own = [*rows], _columns(kind)
    table = pd.DataFrame([_flat(each) for each in rows], columns=own)
    for name in (each for each in own if each.endswith("_at")):
        table[name] = pd.to_datetime(table[name], format="ISO8601", utc=True)
    keys = [*dict.fromkeys(key for each in params.values() for key in each)]
    given = pd.DataFrame([params.get(each[KINDS[kind][1]], {}) for each in rows], columns=keys)
    given = given.rename(columns=lambda key: f"params.{key}" if key in own else key)
    means = (
        {name: each["mean"] if kind == "designs" else each for name, each in found.items()}
        for found in (row.get("outputs") or {} for row in rows)
    )
    outputs = pd.DataFrame([*means]).rename(
        columns=lambda key: f"outputs.{key}" if key in own or key in given else key
    )
    first = own.index(KINDS[kind][1]) + 1
    return pd.concat([table[own[:first]], given, table[own[first:]], outputs], axis=1)
