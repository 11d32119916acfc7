"""The calculations and readers name fields as the plant file does. A page names them as its forms do."""

import re
from collections.abc import Mapping

from markupsafe import Markup, escape

from bearingwatch.api.pages.machine_fields import LABELS
from bearingwatch.rules.signals import SIGNALS

_NAME = re.compile(r"\b[a-z][a-z0-9]*(_[a-z0-9]+)+\b")
_OPTION = re.compile(r"--([a-z]+(?:-[a-z]+)*)")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:[gKhN%]|°[CF]|mm/s|in/s|Hz|rpm)(?!\w))")
_QUANTITIES = {name: signal.label for name, signal in SIGNALS.items()}


def plain_words(text: str) -> Markup:
    """Put each field's label in place of its name. One that no form has is marked as a word to type.

    A unit stays on the line of its number.
    """

    def label(name: re.Match[str]) -> str:
        return f"“{escape(LABELS[name[0]])}”" if name[0] in LABELS else f"<code>{name[0]}</code>"

    return Markup(_NAME.sub(label, escape(_BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text))))


def with_labels(text: str, labels: Mapping[str, str]) -> str:
    """Put a form's labels in place of the command's options, which the readers' messages name."""
    return _OPTION.sub(lambda found: f"“{labels[found[1]]}”" if found[1] in labels else found[0], text)


def label_of(name: str) -> str:
    """Return what a column was taken for. A quantity is not the form's nominal value of the same name."""
    return _NAME.sub(lambda found: (LABELS | _QUANTITIES).get(found[0], found[0]).lower(), name)
