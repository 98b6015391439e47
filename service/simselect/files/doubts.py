"""Checks on what was read: whether designs are really outputs, and what a file's name means."""

import shlex
from collections import Counter
from collections.abc import Container, Sequence
from pathlib import PurePosixPath

import numpy as np

from simselect.contract.errors import Invalid
from simselect.contract.importing import Reading
from simselect.files import factors, words
from simselect.files.columns import stem
from simselect.files.runs import grouped
from simselect.files.sheet import listed
from simselect.files.table import Table

# Designs of one question seldom differ by this factor both in size and in spread.
_UNLIKE = 20.0


def _of_unlike_sizes(table: Table) -> bool:
    count = np.bincount(table.owner)
    if count.min() < 3:
        return False
    values = table.values[:, 0] / (np.abs(table.values).max() or 1)
    mean = np.bincount(table.owner, values) / count
    spread = np.sqrt(np.bincount(table.owner, (values - mean[table.owner]) ** 2) / count)
    size = np.abs(mean) + spread
    varied = spread[spread > 0]
    return (
        len(varied) > 1
        and size.max() > _UNLIKE * size[spread > 0].min()
        and varied.max() > _UNLIKE / 4 * varied.min()
    )


def _are_a_family(names: Sequence[str]) -> bool:
    """As A, B, C; 10, 20; or `Layout A`, `Layout B`."""
    starts = {"".join(words.tokens(name)[:1]).rstrip("0123456789") for name in names}
    return len(starts) == 1 or all(len(name) < 3 for name in names)


def _outputs_or_designs(names: Sequence[str]) -> Invalid:
    return Invalid(
        f"the columns {listed(names)} may be outputs of one design, and not designs; give"
        f" --value {shlex.quote(names[0])} or another, with a file for each design, or"
        " --layout wide to compare the columns"
    )


def of_one(table: Table, options: Reading) -> None:
    names = [*table.names]
    if table.layout == "wide" and options.layout is None and len(names) > 1:
        if words.are_outputs(names) or (not _are_a_family(names) and _of_unlike_sizes(table)):
            raise _outputs_or_designs(names)
    elif table.layout == "summary" and not options.design and words.are_outputs(names):
        raise Invalid(
            f"{listed(names)} may be outputs of one design, and not designs; sum up each design"
            " apart, or give --design 1 to compare these"
        )
    alike = Counter(name.casefold() for name in names)
    if twins := [name for name in names if alike[name.casefold()] > 1]:
        table.notes.append(
            "these differ only in letter case, and are kept apart: "
            + listed(sorted(twins, key=str.casefold))
        )


def of_several(tables: Sequence[Table], options: Reading, known: Container[str]) -> None:
    """`known` are the names of the experiment's designs. It names designs after their files."""
    wide = [each for each in tables if each.layout == "wide" and options.layout is None]
    names = [*wide[0].names] if len(wide) > 1 else []
    if names and all([*each.names] == names for each in wide) and names[0] not in known:
        if len(names) == 1:
            for each in wide:
                each.rename(stem(each.file))
                each.layout, each.named_by_file = "long", True
                each.notes.append(f"the design from the name of the file; results from {names[0]}")
        elif not _are_a_family(names):
            owners = np.concatenate([each.owner for each in wide])
            files = np.repeat(np.arange(len(wide)), [len(each.owner) for each in wide])
            values = np.concatenate([each.values[:, 0] for each in wide])
            if any(map(words.is_output, names)) or factors.differ(
                owners, grouped(owners, files), values, 0.02
            ):
                raise _outputs_or_designs(names)
    _keep_namesakes_apart([each for each in tables if each.named_by_file], known)


def _keep_namesakes_apart(tables: list[Table], known: Container[str]) -> None:
    stems = Counter(name for each in tables for name in each.names)
    for table in tables:
        if stems[name := next(iter(table.names))] > 1 and name not in known:
            table.rename(str(PurePosixPath(table.file).parent / name))
    first: dict[str, Table] = {}
    for table in tables:
        other = first.setdefault(name := next(iter(table.names)), table)
        if name not in known and not np.array_equal(other.values, table.values):
            raise Invalid(
                f"two files have the same name, {name!r}, which is also their design's; rename one,"
                " or import them one after the other if they are of one design",
                "files",
            )
