"""Field types that mean the same on every database."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    Strict,
    ValidationError,
)
from pydantic_core import to_json

from simselect.contract import limits
from simselect.contract.errors import Invalid


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


def _whole(value: Any) -> Any:
    # R and MATLAB write 10 as 10.0.
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _lower(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


def _depth(value: Any, depth: int) -> None:
    if depth > limits.PARAMS_DEPTH:
        raise ValueError(f"nested more than {limits.PARAMS_DEPTH} deep; flatten it")
    for item in value.values() if isinstance(value, dict) else value:
        if isinstance(item, dict | list):
            _depth(item, depth + 1)
        elif isinstance(item, float) and not abs(item) <= limits.MAGNITUDE:
            raise ValueError("numbers must be finite and at most 1e150 in size")


def check_params(params: dict[str, Any]) -> dict[str, Any]:
    _depth(params, 1)
    if len(to_json(params)) > limits.PARAMS_BYTES:
        raise ValueError(f"over {limits.PARAMS_BYTES} bytes of JSON; pass a file name instead")
    return params


_NO_NUL = r"^[^\x00]*$"  # PostgreSQL cannot store it.
NAME_PATTERN = r"^\.*[A-Za-z0-9_-][A-Za-z0-9._-]*$"  # Dots alone would be a relative path.

Whole = BeforeValidator(_whole)
Number = Annotated[
    float, Field(strict=True, allow_inf_nan=False, ge=-limits.MAGNITUDE, le=limits.MAGNITUDE)
]
Distance = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=limits.MAGNITUDE)]
Count = Annotated[int, Field(strict=True, ge=1, le=10**12), Whole]
Flag = Annotated[bool, Strict()]
Name = Annotated[str, Field(pattern=NAME_PATTERN, max_length=100)]
Label = Annotated[str, Field(min_length=1, max_length=200, pattern=_NO_NUL)]
DesignName = Annotated[str, Field(min_length=1, max_length=1000, pattern=_NO_NUL)]
Reason = Annotated[str, Field(max_length=10_000, pattern=_NO_NUL)]
Params = Annotated[dict[str, Any], AfterValidator(check_params)]
Goal = Literal["maximize", "minimize"]
Tails = Literal["student", "normal"]
ProcedureName = Annotated[
    Literal["auto", "apcs-b", "aeoc-b", "apcs-s", "ocba", "equal", "aoap", "kn"],
    BeforeValidator(_lower),
]

_REMEDIES = {
    "extra_forbidden": "unknown field; remove it or check its spelling",
    "missing": "required; add it",
    "finite_number": "must be a finite number; if the run broke down, fail its lease instead",
}


def _message(error: Any) -> str:
    context = error.get("ctx", {})
    if error["type"] == "string_pattern_mismatch":
        if context["pattern"] == _NO_NUL:
            return "must not hold the NUL character"
        if context["pattern"] == NAME_PATTERN:
            return "may hold only letters, digits, '.', '_' and '-', and not dots alone"
    if abs(context.get("le", context.get("ge", 0))) == limits.MAGNITUDE:
        return "must be at most 1e150 in size; rescale the output"
    return _REMEDIES.get(error["type"], error["msg"].removeprefix("Value error, "))


def refusal(errors: Any) -> Invalid:
    """Pydantic's errors, as fields named the way a user would write them."""
    found = []
    for error in errors[:20]:
        path = "".join(
            f"[{part}]" if isinstance(part, int) else f".{part}"
            for part in error["loc"]
            if not str(part).startswith("\0")
        )
        found.append({"field": path.lstrip(".")[:300] or "body", "message": _message(error)})
    invalid = Invalid("; ".join(f"{each['field']}: {each['message']}" for each in found))
    invalid.errors = found
    return invalid


Model = TypeVar("Model", bound=BaseModel)


def parse(model: type[Model], data: bytes | dict[str, Any]) -> Model:
    try:
        return (
            model.model_validate(data)
            if isinstance(data, dict)
            else model.model_validate_json(data)
        )
    except ValidationError as error:
        raise refusal(error.errors(include_url=False, include_input=False)) from None
