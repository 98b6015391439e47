"""Runs to PCS 0.9 on a fixed budget: auto beside the myopic procedures, all at their defaults."""

from statistics import geometric_mean

from benchmarks import report
from benchmarks.studies import HELD_OUT, TUNED, label, to_pcs
from simselect.study.tables import shown

PROCEDURES = ("auto", "apcs-b", "aeoc-b", "apcs-s")


def main() -> None:
    report.head("Runs to PCS 0.9", "problem", *PROCEDURES, "auto / best myopic")
    ratios = {}
    for problem in HELD_OUT + TUNED:
        found = [to_pcs(problem, procedure) for procedure in PROCEDURES]
        ratios[problem] = found[0]["value"] / min(each["value"] for each in found[1:])
        report.row(label(problem), *(shown(each, 0) for each in found), f"{ratios[problem]:.2f}")
    for title, problems in (("all", list(ratios)), ("held out", HELD_OUT)):
        mean = geometric_mean(ratios[each] for each in problems)
        report.row(f"geometric mean, {title}", *[""] * len(PROCEDURES), f"{mean:.3f}")


if __name__ == "__main__":
    main()
