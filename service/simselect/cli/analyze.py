"""`simselect analyze`: the service's own code on a throwaway database."""

import re
from typing import Annotated, Any

from simselect.cli import display
from simselect.cli.common import Failure, Json, option, print_json, reads_files
from simselect.cli.files import Files, Goal
from simselect.contract.fields import parse
from simselect.contract.importing import Import
from simselect.contract.names import file_names
from simselect.contract.settings import Settings

_NUMBER = r"[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?"


def _constraint(text: str) -> dict[str, Any]:
    if match := re.fullmatch(rf"(.+?)\s*([<>])=\s*({_NUMBER})", text.strip()):
        return {"output": match[1], "max" if match[2] == "<" else "min": float(match[3])}
    raise Failure(f"--constraint {text!r} must look like 'wip<=12' or 'yield>=0.9'")


def outputs_stated(
    ranges: list[str], exact: list[str], column: str, needed: list[str]
) -> dict[str, Any]:
    """`column` is the objective's in the file, and `needed[0]` its name in the experiment."""
    stated: list[tuple[str, dict[str, Any]]] = [(name, {"exact": True}) for name in exact]
    for text in ranges:
        match = re.fullmatch(rf"(?:(.+?)\s*=\s*)?({_NUMBER})\s*:\s*({_NUMBER})", text.strip())
        if not match:
            raise Failure(f"--range {text!r} must look like '0:100' or 'wip=0:40'")
        stated.append((match[1] or "value", {"range": [float(match[2]), float(match[3])]}))
    outputs: dict[str, Any] = {}
    for given, statement in stated:
        name = needed[0] if given in ("value", column) else given
        if name not in needed:
            raise Failure(f"{name!r} is not constrained; for the objective, call it 'value'")
        outputs[name] = outputs.get(name, {}) | statement
    return outputs


@reads_files
def analyze(
    files: Files,
    goal: Annotated[Goal, option("Whether more or less is better.", show_default=False)],
    runs: Annotated[int, option("How many further runs to plan.", min=0, max=10_000)] = 100,
    procedure: Annotated[str, option("The procedure that plans them.")] = "auto",
    indifference: Annotated[float, option("The smallest difference that matters.")] = 0,
    confidence: Annotated[float | None, option("Check this confidence, such as 0.95.")] = None,
    select: Annotated[int, option("How many designs to pick.")] = 1,
    constraint: Annotated[list[str] | None, option("A limit on a column, as 'wip<=12'.")] = None,
    ranges: Annotated[
        list[str] | None,
        option("Where every result lies, as '0:100', or 'wip=0:40' for a constraint.", "--range"),
    ] = None,
    exact: Annotated[
        list[str] | None, option("An output without noise; the objective is 'value'.")
    ] = None,
    common_random_numbers: Annotated[
        bool, option("The designs' runs shared seeds, in order.", "--common-random-numbers")
    ] = False,
    json: Json = False,
    *,
    reading: dict[str, Any],
) -> None:
    """With no server: the best design in some files, how sure that is, and what to run next."""
    from simselect.experiments.transfer import analysis

    column, constraints = reading.get("value", "value"), [*map(_constraint, constraint or ())]
    needed = [column if constraints else "value", *(each["output"] for each in constraints)]
    given = {
        "goal": goal,
        "procedure": procedure,
        "indifference": indifference,
        "stop": None if confidence is None else {"confidence": confidence},
        "select": select,
        "constraints": constraints,
        "objective": column if constraints else None,
        "outputs": outputs_stated(ranges or [], exact or [], column, needed),
        "common_random_numbers": common_random_numbers,
    }
    loaded = [*zip(file_names(files), (file.read_bytes() for file in files), strict=True)]
    found = analysis.analyze(loaded, parse(Settings, given), parse(Import, reading), runs)
    if json:
        plan = [{"design": name, "runs": count} for name, count in found.plan.items()]
        more: dict[str, Any] = {"designs": found.designs, "plan": plan, "files": found.files}
        more["first_stage_runs"] = found.first_stage
        return print_json(dict(found.status) | more)
    console = display.console()
    console.print(*map(display.understood, found.files), "")
    console.print(display.status_of(found.status, found.designs[:20]))
    if found.plan:
        console.print(f"\nSpend the next {(total := sum(found.plan.values())):,} runs so:")
        if first := found.first_stage:
            console.print(
                f"{'All' if first == total else f'{first:,}'} of them only fill the first stage,"
                f" which gives each design {found.status.initial_samples} runs however it looks."
            )
        console.print(display.table(["design", "runs"], found.plan.items()))
    return None
