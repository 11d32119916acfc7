"""One page of a list. `ui.pager` draws the links to the others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from fastapi import Query

Item = TypeVar("Item")
PageNumber = Annotated[int, Query(ge=1, le=1_000_000)]


@dataclass(frozen=True)
class Paged(Generic[Item]):
    items: Sequence[Item]
    number: int
    size: int
    has_more: bool
    total: int | None = None  # where the whole list was at hand

    @property
    def seen(self) -> int:
        """How many items there are up to this page's end."""
        return (self.number - 1) * self.size + len(self.items) if self.items else 0


def paged(whole: Sequence[Item], number: int, size: int) -> Paged[Item]:
    end = number * size
    return Paged(whole[end - size : end], number, size, end < len(whole), len(whole))


def read_paged(read: Callable[[int, int], Sequence[Item]], number: int, size: int) -> Paged[Item]:
    """`read` is given a limit and an offset."""
    found = read(size + 1, (number - 1) * size)
    return Paged(found[:size], number, size, len(found) > size)
