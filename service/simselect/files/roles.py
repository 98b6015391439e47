"""The roles of a long table's columns: which rows are runs, and which columns make a design."""

import shlex
from collections.abc import Sequence
from copy import copy

import numpy as np

from simselect.contract.errors import Invalid
from simselect.files import columns, factors, words
from simselect.files.factors import Verdict
from simselect.files.numbers import is_number
from simselect.files.runs import Ints, Mask, Runs, count_of, grouped
from simselect.files.sheet import listed

_UNLIKE = 3.0  # Means this many times apart may be of different quantities.


def _subtotals(names: list[str], owner: Ints) -> Mask:
    """Rows labelled "Mean" or "A Total"; but a design may really be called Max."""
    counts = np.bincount(owner, minlength=len(names))
    suspect = np.array([words.is_statistic(name) for name in names], dtype=bool)
    real = int((~suspect & (counts > 0)).sum())
    found = suspect & (counts == 1)
    # One under each design's block: no run of another design comes back after it.
    if suspect.any() and real > 1 and np.count_nonzero(np.diff(owner[~suspect[owner]])) == real - 1:
        for design in np.flatnonzero(suspect & (counts == real)):
            found[design] = (np.diff(np.flatnonzero(owner == design)) > 1).all()
    return found[owner]


def without_summaries(
    runs: Runs, design: Sequence[int], used: Sequence[int], spared: int | None
) -> Runs:
    """`spared` is a column whose labels name responses, and so may be Mean or Total."""
    sheet = runs.sheet
    runs = runs.without(np.isnan(runs.number), "summary row, or no replication number")
    labelled, most = np.zeros(len(runs.line), dtype=bool), count_of(runs.groups(design))
    for at, each in runs.labels.items():
        if at != spared and (at not in design or sheet.numeric[at]):
            rare = np.bincount(each.codes, minlength=len(each.levels)) <= most
            plain = (
                words.key(name) in words.SUMMING or (sheet.numeric[at] and words.is_statistic(name))
                for name in each.levels
            )
            labelled |= each.where([*(np.array([*plain], dtype=bool) & rare)]) & (
                len(runs.line) > 2 * most
            )
    runs = runs.without(labelled, "summary row")
    empty = np.full(len(runs.line), bool(design))
    for at in design:
        empty &= runs.labels[at].where([not each for each in runs.labels[at].levels])
    if empty.any():
        result = np.any([np.isfinite(runs.numbers[at]) for at in used], axis=0)
        for each in runs.labels.values():
            result &= ~each.where([*map(words.is_statistic, each.levels)])
        if (empty & result).any():
            raise Invalid(
                f"line {runs.line[(empty & result).argmax()]} has a result and no design; fill in"
                f" {sheet.listed(design)} on every row, or delete the line if it is a summary"
            )
        runs = runs.without(empty, "summary row or note")
    if len(design) == 1:
        codes, levels = runs.labels[design[0]]
        blank = np.isnan(runs.numbers[used[0]])
        found = np.zeros(len(codes), dtype=bool)
        found[~blank] = _subtotals(levels, codes[~blank])
        runs = runs.without(found, "summary row")
    return runs


def unfinished(runs: Runs, free: Sequence[int]) -> tuple[list[int], Mask]:
    """The columns that say how runs ended, and the rows of runs that did not end well."""
    sheet, found, bad = runs.sheet, [], np.zeros(len(runs.line), dtype=bool)
    for at in (at for at in free if at in runs.labels):
        labels, present = runs.labels[at], runs.levels(at)
        keys = [words.key(each) for each in labels.levels]
        left = {words.key(each) for each in present} - {""}
        known = left <= {*words.DONE, *words.UNDONE} and left & {*words.UNDONE}
        if sheet.keys[at] in words.EXIT_CODE and all(map(is_number, present)):
            bad |= labels.where([each.strip("0") != "" for each in keys])
        elif known or (columns.is_status(sheet, at) and left <= {*words.DONE}):
            bad |= labels.where([each in words.UNDONE for each in keys])
        elif len(left) > 1 and (
            columns.is_status(sheet, at)
            or (
                sheet.keys[at] in words.SUCCESS and left <= {"true", "false", "0", "1", "yes", "no"}
            )
        ):
            commonest = labels.levels[np.bincount(labels.codes).argmax()]
            raise Invalid(
                f"{sheet.names[at]} ({listed(present)}) may mark runs that did not finish; give"
                f" --only {shlex.quote(f'{sheet.names[at]}={commonest}')} to read only those rows,"
                f" or {sheet.option('ignore', at)} to read all"
            )
        else:
            continue
        found.append(at)
    return found, bad


def parameters(
    runs: Runs, design: list[int], free: Sequence[int], numbered: bool, value: int
) -> list[int]:
    """The design's columns, with those that the data show to be parameters."""
    sheet, design, values = runs.sheet, [*design], runs.numbers[value]
    free = [at for at in free if at in runs.labels and at not in design]
    seed = next((at for at in free if words.is_seed(sheet.names[at])), None)
    if seed is not None and not numbered:  # A seed that comes twice tells as much as a number.
        runs, numbered = copy(runs), True
        runs.number = runs.labels[seed].codes.astype(float)
    free = [at for at in free if not is_aside(runs, at)]
    while True:
        groups = runs.groups(design)
        found = {at: factors.judge(runs, at, groups, numbered, values) for at in free}
        splitting = [at for at in free if found[at] is Verdict.SPLITS]
        # A column that counts up comes last: once the others are in, it may number the runs.
        splitting.sort(key=lambda at: columns.is_counter(sheet, at))
        if sheet.options.design:
            if splitting:
                more = sheet.option("design", *splitting)
                note = f"pooled over {sheet.listed(splitting)}; add {more} to keep those runs apart"
                sheet.table.notes += [note] * (note not in sheet.table.notes)
            return design
        if not splitting:
            break
        design.append(splitting[0])
        free.remove(splitting[0])
    unclear = [at for at in free if found[at] is Verdict.UNCLEAR]
    if unclear:
        raise Invalid(
            f"{sheet.listed(unclear)} may be a parameter, or only vary from run to run; give"
            f" {sheet.option('design', *sorted([*design, *unclear]))} to keep its values apart, or"
            f" {sheet.option('ignore', *unclear)} to pool them"
        )
    repeating = [at for at in free if 1 < len(runs.levels(at)) <= len(groups) / 2]
    if (
        design
        and repeating
        and count_of(groups) == len(groups)
        and np.bincount(runs.groups(repeating)).min() > 1
    ):
        raise Invalid(
            f"{sheet.listed(design)} may name designs or single runs; give"
            f" {sheet.option('design', *design)}, or {sheet.option('design', *repeating)}"
        )
    return sorted(at for at in design if len(runs.levels(at)) > 1) or design[:1]


def numbering(
    runs: Runs, design: list[int], free: Sequence[int], value: int, step: int | None
) -> int | None:
    """A column that numbers each design's runs, whatever it is called; it becomes their numbers."""
    sheet = runs.sheet
    free = [at for at in free if not is_aside(runs, at)]
    counting = (
        at
        for at in free
        if columns.counts([runs.cell(at, row) for row in range(min(len(runs.line), 50_000))])
    )
    if (at := max(counting, key=lambda at: len(runs.levels(at)), default=None)) is None:
        return None
    trial, codes = copy(runs), runs.labels[at].codes
    trial.number = runs.as_numbers(at)
    found = parameters(trial, design, [each for each in free if each != at], True, value)
    timed = [each for each in runs.labels if sheet.keys[each] in (*words.STEP, *words.TIME)]
    timed = [each for each in timed if 2 * len(runs.levels(each)) <= len(codes)]
    groups = runs.groups([*found, *timed])
    if factors.collisions(
        groups if step is None else grouped(groups, runs.numbers[step]), trial.number
    ):
        return None
    values = np.where(np.isfinite(runs.numbers[value]), runs.numbers[value], np.nan)
    rest = values - (np.bincount(groups, np.nan_to_num(values)) / np.bincount(groups))[groups]
    if (
        step is None
        and not (timed or sheet.options.design)
        and factors.differ(0 * groups, codes, rest)
    ):
        raise Invalid(
            f"{sheet.listed([at])} may number the runs, or be a parameter; give"
            f" {sheet.option('replication', at)},"
            f" or {sheet.option('design', *sorted([*found, at]))}"
        )
    runs.number = trial.number
    return at


def refuse_responses(runs: Runs, design: list[int], value: int) -> None:
    """Beside a column called `value`, a column of labels may say which output each row is."""
    sheet, known = runs.sheet, np.isfinite(runs.numbers[value])
    for at in (at for at in design if at in sheet.textual and len(design) > 1 and known.any()):
        groups, levels = grouped(runs.labels[at].codes[known]), runs.levels(at)
        sizes = np.bincount(groups, np.abs(runs.numbers[value][known])) / np.bincount(groups)
        if sheet.keys[at] not in words.DESIGN and (
            any(map(words.is_output, levels)) or sizes.max() > _UNLIKE * sizes.min()
        ):
            raise Invalid(
                f"{sheet.listed([at])} may be a parameter, or name the outputs; give"
                f" {sheet.option('design', *design)}, or --value one of: {listed(levels)}"
            )


def is_aside(runs: Runs, at: int) -> bool:
    """Run numbers, seeds, times and circumstances are no parameters, however they repeat."""
    sheet = runs.sheet
    name, key = sheet.names[at], sheet.keys[at]
    if (
        key in words.COUNTER
        or key in words.STEP
        or words.is_seed(name)
        or words.is_circumstance(name)
    ):
        return True
    unnamed = not name or name == "#" or key.startswith("unnamed")
    return key in words.TIME or (unnamed and sheet.named and sheet.numeric[at] and at == 0)


def last_steps(runs: Runs, groups: Ints, steps: Ints, numbered: bool) -> Mask:
    """Of each run. Without replication numbers, a run ends where its steps start again."""
    if numbered:
        run = grouped(groups, runs.number)
    else:
        order = np.argsort(groups, kind="stable")
        run = np.empty(len(order), np.intp)
        run[order] = np.cumsum(np.diff(steps[order], prepend=np.inf) <= 0)
        run = grouped(groups, run)
    top = np.full(count_of(run), -np.inf)
    np.maximum.at(top, run, np.nan_to_num(steps, nan=-np.inf))
    return np.asarray(~(steps < top[run]))
