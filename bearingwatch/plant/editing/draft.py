"""A change to the plant file, checked before it is written."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from bearingwatch.errors import InputError
from bearingwatch.files.documents import validate_fields
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.editing.text import rewritten
from bearingwatch.plant.load import build_plant
from bearingwatch.plant.model import PlantFile
from bearingwatch.plant.written import Content as Content
from bearingwatch.plant.written import Written, read_written

Change = Callable[[Content], object]  # changes the whole file's content in place

_NAMES_FILES = ("catalogue", "rule_files")


class ConflictError(InputError):
    """The plant file is no longer what the change was made to."""


class Draft(NamedTuple):
    text: str
    plant: Plant


def resolved(content: Content, path: Path | None) -> Plant:
    """Return the plant, or raise an InputError whose path leads to the field."""
    return build_plant(validate_fields(PlantFile, content), path)


def draft_of(base: Written, path: Path, change: Change, in_use: Plant | None = None) -> Draft:
    """Return the changed file, which is valid and differs from `base` only in what the change touched.

    The path of an InputError leads to the field, so that a form can point to it.
    """
    new = _copy(base.content)
    change(new)
    if any(base.content.get(name) != new.get(name) for name in _NAMES_FILES):
        raise InputError(f"{' and '.join(_NAMES_FILES)} name files, so they are changed by hand only")
    written = _written(base.text, path, base.content, new, base)
    return Draft(written.text, build_plant(written, path, in_use))


def checked_text(text: str, path: Path, old: Content, new: Content) -> str:
    """Return the text with the content `new`, once it is shown to hold just that."""
    return _written(text, path, old, new, None).text


def _written(text: str, path: Path, old: Content, new: Content, base: Written | None) -> Written:
    if "\ufffd" in text:
        raise InputError(f"{path}: a comment is not UTF-8 and would be lost; save the file as UTF-8")
    expected = validate_fields(PlantFile, base.with_models(new) if base else new)
    new_text = rewritten(text, old, new, base.lists if base else {})
    with suppress(InputError):
        if (written := read_written(new_text, "", base)).file == expected:
            return written
    raise InputError(
        "this would change a part of the plant file that others share through a YAML anchor, or that is "
        "laid out in an unusual way; nothing was written, so make this change by hand"
    )


def _copy(part: Any) -> Any:
    """Unlike `deepcopy`, this makes two of what stands twice, so that each can be changed alone."""
    if isinstance(part, dict):
        return {key: _copy(value) for key, value in part.items()}
    return [_copy(item) for item in part] if isinstance(part, list) else part


def revision_of(part: object) -> str:
    """Return a mark that differs once this part of the content does. None is a part that is not there."""
    return hashlib.sha256(json.dumps(part, default=str).encode()).hexdigest()[:16]


def expect_revision(part: object, revision: str, what: str) -> None:
    if revision_of(part) != revision:
        raise ConflictError(f"someone else has changed {what} meanwhile, so nothing was saved")


def set_fields(part: Content, fields: Content) -> None:
    """None takes a field out. A new one goes above a machine's bearings, or the site's machines."""
    order = list(part)
    first_list = next((order.index(name) for name in ("bearings", "machines") if name in part), len(order))
    order[first_list:first_list] = [name for name in fields if name not in part]
    values = part | fields
    part.clear()
    part.update({name: values[name] for name in order if name not in fields or values[name] is not None})
