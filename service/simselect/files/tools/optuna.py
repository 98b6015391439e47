"""Optuna's `trials_dataframe()`: a row a trial. A pruned trial has a value, and no result."""

from collections.abc import Sequence

from simselect.files.long import Known, read_long
from simselect.files.sheet import Sheet


def read(sheet: Sheet, outputs: Sequence[str]) -> bool:
    params = [
        at for at, name in enumerate(sheet.names) if name.startswith("params_") and sheet.keys[at]
    ]
    if not (params and {"number", "state"} <= {*sheet.names}):
        return False
    results = ("value", "user_attrs_")
    rest = [at for at, name in enumerate(sheet.names) if not name.startswith(results)]
    parameters = [at for at in params if "seed" not in sheet.keys[at]]
    status = [at for at in [sheet.names.index("state")] if sheet.keys[at]]
    sheet.prefix = "params_"
    read_long(
        sheet, outputs, Known("Optuna", parameters, rest, sheet.names.index("number"), None, status)
    )
    return True
