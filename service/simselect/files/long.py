"""A row a run; or a row for each of a run's steps, or for each of its responses."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from simselect.contract.errors import Invalid
from simselect.contract.fields import check_params
from simselect.files import columns, factors, roles, words
from simselect.files.runs import Floats, Ints, Runs, count_of, grouped, ranks
from simselect.files.sheet import Sheet, listed, matching


class Known(NamedTuple):
    """What a tool's format says of the columns, so that it need not be guessed."""

    layout: str = "long"
    parameters: Sequence[int] | None = None  # Those that vary make the design.
    no_results: Sequence[int] = ()
    counter: int | None = None
    step: int | None = None
    statuses: Sequence[int] = ()
    response: int | None = None


def responses(sheet: Sheet, present: Sequence[str], outputs: Sequence[str]) -> list[str]:
    """Which of the responses in a file are the outputs."""
    wanted = [sheet.options.value or outputs[0], *outputs[1:]]
    if len(present) == 1 and len(outputs) == 1 and not sheet.options.value:
        return list(present)
    found = [matching(name, present) for name in wanted]
    for name, places in zip(wanted, found, strict=True):
        if len(places) != 1:
            asked = f"no single response {name!r}" if name != "value" else "several responses"
            raise Invalid(
                f"has {asked} below line {sheet.line}; give --value one of: {listed(present)}"
            )
    return [present[places[0]] for places in found]


def response_column(sheet: Sheet) -> int | None:
    """The column that says which output a row's value is, as in KSL's or a melted table."""
    designs = {sheet.column(name, "--design") for name in sheet.options.design}
    texts, asked = [at for at in sheet.textual if at not in designs], sheet.options.value
    if sheet.find((*words.MEAN, "value")) is None:
        return None
    for at in texts:
        levels = [*dict.fromkeys(sheet.samples[at])]
        named = asked and not matching(asked, sheet.names) and matching(asked, levels)
        if sheet.keys[at] in words.RESPONSE or named or (not designs and words.are_outputs(levels)):
            return at
    melted = sheet.find(["variable"])
    return melted if melted in texts and len(columns.text_columns(sheet)) > 1 else None


def read_long(sheet: Sheet, outputs: Sequence[str], known: Known = Known()) -> None:  # noqa: B008
    options, table = sheet.options, sheet.table
    told = options.replication or known.counter is None
    counter = columns.replication_column(sheet) if told else known.counter
    step = sheet.column(options.step, "--step") if options.step else known.step
    response = known.response if known.parameters is not None else response_column(sheet)
    design, used = _first_guess(sheet, outputs, known, [counter, step, response], response)
    if counter is None:  # JaamSim's summary rows are wider than its header.
        sheet.check_width()
    sheet.learn(used)
    needed = [*design, *(known.parameters or ()), *([] if response is None else [response])]
    runs = Runs(sheet, [*used, *([] if step is None else [step])], counter, needed)
    runs = roles.without_summaries(runs, design, used, response)
    _check_width(runs)
    others: list[Runs] = []
    if response is not None:
        chosen = responses(sheet, runs.levels(response), outputs)
        labels = runs.labels[response]
        runs, *others = (
            runs.take(labels.where([each == name for each in labels.levels])) for name in chosen
        )
    if not len(runs.line):
        return table.close()
    free = [at for at in runs.labels if at not in (*design, response)]
    statuses, bad = roles.unfinished(runs, free if known.parameters is None else known.statuses)
    free = [at for at in free if at not in statuses]
    if known.parameters is not None and not options.design:
        design = [at for at in known.parameters if len(runs.levels(at)) > 1]
    else:
        if counter is None and not options.replication:
            counter = roles.numbering(runs, design, free, used[0], step)
            free = [at for at in free if at != counter]
        design = roles.parameters(runs, design, free, runs.numbered, used[0])
        if response is None and not options.design and sheet.keys[used[0]] == "value":
            roles.refuse_responses(runs, design, used[0])
    free = [at for at in free if at not in design]
    which = listed(
        sorted({runs.cell(at, row) for at in statuses for row in np.flatnonzero(bad)[:999]})
    )
    runs, step = _last_steps(runs.without(bad, f"unfinished run ({which})"), design, free, step)
    _check_numbers(runs, design, free, used[0], counter)
    if known.counter is not None:  # A tool that runs in parallel writes in no order.
        runs = runs.take(np.argsort(runs.number, kind="stable"))
    values = [runs.numbers[at] for at in used] + [
        _beside(runs, each, design, used[0]) for each in others
    ]
    for each in (runs, *others):
        for at in used:
            each.check(at)
    described = _fill(
        runs, design, [at for at in free if at != step and known.parameters is None], values
    )
    table.layout = known.layout + ", a row a response" * (response is not None)
    said = [f"designs from {sheet.listed(design) or 'the name of the file'}"]
    said += [f"results from {sheet.listed(used) if response is None else listed(chosen)}"]
    found: dict[str, Sequence[int | None]] = {
        "parameters:": described,
        "replication:": [counter],
        "step:": [step],
        "status:": statuses,
    }
    return columns.note_roles(sheet, found, said, [*design, *used, response])


def _first_guess(
    sheet: Sheet,
    outputs: Sequence[str],
    known: Known,
    taken: list[int | None],
    response: int | None,
) -> tuple[list[int], list[int]]:
    """The design's columns and the results', by their names and the first rows."""
    value = sheet.find(words.VALUE if response is None else (*words.MEAN, "value"))
    if sheet.options.value and response is None:
        value = sheet.column(sheet.options.value, "--value")
    guessed = known.parameters is None or sheet.options.design
    design = columns.design_columns(sheet, [*taken, value]) if guessed else []
    if response is not None and value is not None:
        return design, [value]
    return design, columns.value_columns(sheet, outputs, [*taken, *design, *known.no_results])


def _check_width(runs: Runs) -> None:
    sheet = runs.sheet
    named = max((at + 1 for at, name in enumerate(sheet.names) if name), default=sheet.width)
    for at in (at for at in range(named, sheet.width) if at not in (*runs.numbers, *sheet.ignored)):
        labels = runs.labels.get(at)
        filled = labels.where([*map(bool, labels.levels)]) if labels else runs.line > 0
        if filled.any():
            raise sheet.too_wide(runs.line[filled.argmax()])


def _last_steps(
    runs: Runs, design: list[int], free: list[int], step: int | None
) -> tuple[Runs, int | None]:
    """A column is a step if it tells apart rows that are otherwise one run."""
    sheet, groups, numbered = runs.sheet, runs.groups(design), runs.numbered
    seeds = [at for at in free if words.is_seed(sheet.names[at])]
    if seeds and not runs.numbered:
        groups = runs.groups([*design, *seeds])
    several = factors.collisions(groups, runs.number) > 0
    timed = [
        at for at in free if sheet.keys[at] in (*words.STEP, *words.TIME) and sheet.numeric[at]
    ]
    if step is not None:
        runs.check(step)
        steps = runs.numbers[step]
    else:
        timed = [at for at in timed if several and _ascends(runs, groups, at)]
        if not timed or (sheet.options.replication or "").lower() == "none":
            return runs, None
        step = min(timed, key=lambda at: sheet.keys[at] not in words.STEP)
        steps = runs.as_numbers(step)
        restarts = factors.collisions(groups, steps) > 0
        if not (numbered or restarts or seeds or sheet.keys[step] in words.STEP):
            return runs, None  # One row a day may well be one run a day.
        if sheet.keys[step] not in words.STEP or not (numbered or restarts or seeds):
            raise Invalid(
                f"rows may be the steps of a run in {sheet.names[step]}; give"
                f" {sheet.option('step', step)} for each run's last step,"
                f" {sheet.option('design', *sorted([*design, step]))} if it is a parameter, or"
                " --replication none if each row is a run"
            )
    last = roles.last_steps(runs, groups, steps, numbered or bool(seeds))
    return runs.without(~last, "not a run's last step"), step


def _ascends(runs: Runs, groups: Ints, at: int) -> bool:
    """Whether it mostly goes up from one row of a run to the next, through values that recur."""
    run = grouped(groups, runs.number)
    order = np.argsort(run, kind="stable")
    rises = np.diff(runs.as_numbers(at)[order])[np.diff(run[order]) == 0]
    recurs = 2 * len(runs.levels(at)) <= len(run)
    if runs.sheet.keys[at] in words.STEP:
        return bool(rises.any() and (recurs or (rises > 0).all()))
    return bool(recurs and (rises > 0).mean() > 0.6)


def _repeat(runs: Runs, groups: Ints, number: Floats | Ints) -> tuple[int, int]:
    """The lines of the first two rows with one number in one group."""
    run = grouped(groups, number)
    first = np.unique(run, return_index=True)[1][run]
    second = int((first != np.arange(len(run))).argmax())
    return runs.line[first[second]], runs.line[second]


def _check_numbers(
    runs: Runs, design: list[int], free: list[int], value: int, counter: int | None
) -> None:
    """Run numbers that come twice mean that something else differs."""
    sheet, groups = runs.sheet, runs.groups(design)
    seeded = any(words.is_seed(sheet.names[at]) for at in range(sheet.width))
    if runs.numbered or (counter is not None and not seeded):
        if factors.collisions(groups, runs.number):
            raise Invalid(
                "lines {} and {} are the same replication of one design; give --design all the"
                " columns that tell them apart, --step if they are steps of one run, or"
                " --replication none if they are separate runs".format(
                    *_repeat(runs, groups, runs.number)
                )
            )
        return
    if sheet.options.replication:
        return
    for at in free:
        codes = runs.labels[at].codes
        counts = columns.is_counter(sheet, at) and len(runs.levels(at)) > 2
        if not (counts and factors.collisions(groups, codes)):
            continue
        batch, (_, line) = ranks(grouped(groups, codes)), _repeat(runs, groups, codes)
        said = f"{sheet.listed([at])} starts again within a design, at line {line}"
        if factors.differ(groups, grouped(groups, batch), runs.numbers[value]):
            raise Invalid(
                f"{said}, and the results differ from there; add a column that tells the batches"
                " apart, or give --replication none to pool them"
            )
        sheet.table.notes.append(f"{said}; the batches look alike, and are pooled")


def _beside(runs: Runs, other: Runs, design: list[int], value: int) -> Floats:
    """Another response's values, for the same runs."""
    both = (np.append(runs.labels[at].codes, other.labels[at].codes) for at in design)
    run, size = grouped(np.append(runs.number, other.number), *both), len(runs.line)
    if len(np.unique(run[size:])) < len(other.line):
        raise Invalid(f"line {runs.sheet.line} has several responses and no run numbers; add those")
    found = np.full(count_of(run), np.nan)
    found[run[size:]] = other.numbers[value]
    return found[run[:size]]


def _fill(runs: Runs, design: list[int], free: list[int], values: list[Floats]) -> list[int]:
    """Returns the further columns that describe the designs, and so join their params."""
    sheet, table, blank = runs.sheet, runs.sheet.table, np.asarray(np.isnan(values).any(axis=0))
    runs, values = runs.without(blank, "no result"), [each[~blank] for each in values]
    groups, namer = runs.groups(design), columns.Namer(sheet, design)
    described = [
        at
        for at in free
        if 2 * count_of(groups) <= len(groups)
        and len(runs.levels(at)) > 1
        and not roles.is_aside(runs, at)
        and count_of(runs.groups([*design, at])) == count_of(groups)
    ]
    firsts = np.unique(groups, return_index=True)[1]
    owners = np.zeros(len(firsts), np.intp)
    for row in np.sort(firsts).tolist():
        line = int(runs.line[row])
        if (owner := namer.of(tuple(runs.cell(at, row) for at in design), line)) is None:
            raise Invalid(f"line {line} has no {namer.about}; fill it in")
        owners[groups[row]] = owner
        if described:
            with suppress(
                ValueError, Invalid
            ):  # Then they are no parameters that a worker could use.
                more = columns.params_of(sheet, {at: runs.cell(at, row) for at in described}, line)
                table.params[owner] = check_params(table.params[owner] | more)
    table.fill(runs.line, owners[groups], runs.number, values)
    return described
