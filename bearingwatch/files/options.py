"""The choices that settle what a file leaves open, and the error that asks for one."""

from dataclasses import dataclass
from typing import Literal

from bearingwatch.errors import InputError

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
RepeatedHour = Literal["order", "first", "second", "skip"]


class AmbiguityError(InputError):
    """The file can be read in two ways. It stops a reader that would pass over a merely bad row."""


@dataclass(frozen=True)
class TableOptions:
    """Each field is the command-line option of the same name. None means: take it from the file."""

    encoding: str | None = None
    decimal: DecimalMark | None = None
    sheet: str | None = None
    date_order: DateOrder | None = None
    repeated_hour: RepeatedHour | None = None
    are_offered: bool = True  # False where the user cannot give them, as for a file in the plant file

    def remedy(self, with_option: str, without: str) -> str:
        return with_option if self.are_offered else without


def shown(text: object) -> str:
    """Quote a user's text for a message: short, and with control characters spelled out."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")
