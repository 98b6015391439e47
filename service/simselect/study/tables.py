"""A study's results as tables of text."""

from collections.abc import Iterator
from typing import Any

from simselect.study.runs import TARGETS, Report

Table = tuple[str, list[str], list[list[Any]]]


def shown(estimate: Report | None, digits: int = 3) -> str:
    if estimate is None:
        return "-"
    return f"{estimate['value']:,.{digits}f} ± {estimate['error']:,.{digits}f}"


def of(found: Report) -> Iterator[Table]:
    results = found["results"]
    about = f"{found['problem']}, {found['repetitions']:,} repetitions; ± is one standard error"
    if found["stop"]:
        names = [
            "procedure",
            "first stage",
            "right",
            "runs",
            "90th percentile",
            "stopped",
            "warned",
        ]
        rows = [
            [
                *(each["procedure"], each["initial_samples"], shown(each["realised"])),
                *(shown(each["runs"], 0), each["runs_90th_percentile"], each["stopped"]),
                each["warned"],
            ]
            for each in results
        ]
        yield f"At the stop ({about})", names, rows
        return
    rows = [
        [each["procedure"], point["budget"], *(shown(point[key]) for key in ("pcs", "pgs", "eoc"))]
        for each in results
        for point in each["curve"][:: -max(len(each["curve"]) // 5, 1)][::-1]
    ]
    yield f"As the budget is spent ({about})", ["procedure", "runs", "PCS", "PGS", "EOC"], rows
    rows = [
        [each["procedure"], *(shown(each["budget_for_pcs"][str(level)], 0) for level in TARGETS)]
        for each in results
    ]
    yield "Runs to reach a PCS", ["procedure", *map(str, TARGETS)], rows
    rows = [[each["procedure"], *each["curve"][-1]["shares"].values()] for each in results]
    if optimal := results[0]["optimal_shares"]:
        rows.append(["rate-optimal", *optimal.values()])
    names = [f"design {name}" for name in results[0]["curve"][-1]["shares"]]
    rows = [[name, *(f"{share:.3f}" for share in shares)] for name, *shares in rows]
    yield "Shares of the budget, best designs first", ["procedure", *names], rows
