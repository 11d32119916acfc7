"""The error that a user can mend, and help with spelling."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

FieldPath = tuple[str | int, ...]


class InputError(ValueError):
    """Bad input. The message names the cause; the command line prints it and exits 2.

    `path` leads to the offending field of a document, so that its reader can add the file and line.
    """

    def __init__(self, message: str, path: FieldPath = ()) -> None:
        super().__init__(message)
        self.path = path


@contextmanager
def below(*prefix: str | int) -> Iterator[None]:
    """Put `prefix` before the path of an InputError that is raised for a part of a document."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error), (*prefix, *error.path)) from None


def did_you_mean(word: object, choices: Iterable[str]) -> str:
    """Return ` Did you mean 'x'?` for the nearest choice, or nothing when none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    folded = str(word).casefold()[:100]
    nearest = get_close_matches(folded, by_folded, n=1, cutoff=0.6)
    if not nearest and len(folded) >= 3:  # a name without its unit, such as `speed`
        nearest = [choice for choice in by_folded if choice.startswith(folded)]
    return f" Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""


def printable(text: str) -> str:
    """Return the text with a space for each line break or control character."""
    return "".join(each if each.isprintable() else " " for each in text)
