"""The query of a list."""

from typing import Annotated

from fastapi import Query
from pydantic import Field

from simselect.contract import limits
from simselect.contract.fields import Request


class Paging(Request):
    limit: int = Field(100, ge=1, le=limits.PAGE)
    """The most items in this page."""
    cursor: str = Field("", pattern=r"^[0-9]{0,18}$")
    """The last page's `next_cursor`."""

    @property
    def start(self) -> int:
        return int(self.cursor or 0)


Page = Annotated[Paging, Query()]
