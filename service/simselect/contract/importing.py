"""How to read a file, where the file does not say."""

from typing import Annotated, Literal

from pydantic import Field

from simselect.contract.fields import Goal, Label, Request

Layout = Literal["long", "wide", "rows", "summary", "designs"]


class Reading(Request):
    design: Annotated[list[Label], Field(max_length=100)] = []
    """The column that names the design; repeat it for a combination of parameters."""
    value: Label | None = None
    """The column, statistic or response that holds the objective."""
    layout: Layout | None = None
    """long: a row a run. wide: a column a design. rows: a row a design, a column a run. summary:
    count, mean and spread of each design. designs: parameters, and no results."""
    header: Annotated[int, Field(ge=0, le=200)] | None = None
    """The line of the column names; 0 if there are none."""
    replication: Label | None = None
    """The column of replication numbers, or `none`."""
    step: Label | None = None
    """The column of time steps within a run; only a run's last counts."""
    only: Annotated[list[Label], Field(max_length=100)] = []
    """Read only the rows where COLUMN=VALUE; may be repeated."""
    ignore: Annotated[list[Label], Field(max_length=100)] = []
    """A column to leave out; may be repeated."""
    replications: Annotated[int, Field(ge=1, le=10**12)] | None = None
    """The runs behind each mean, for a summary that does not say."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark."""
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = None
    """What separates columns."""
    encoding: Label | None = None
    """For example cp1250 or shift_jis."""
    sheet: Label | None = None
    """The sheet of a workbook."""


class Import(Reading):
    goal: Goal | None = None
    """Create the experiment with this goal, if it does not exist."""
    repeats: Literal["skip", "add"] | None = None
    """For a file that shares results with the experiment: `skip` those, or `add` all as new."""
    filename: Label | None = None
    """The name of a file sent as the whole body; it names the design if the file does not."""
