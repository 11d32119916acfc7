"""Writes the generated parts of docs/reference from the code.

A page marks such a part with `<!--generated:NAME-->` and `<!--end-->`. The rest of it is written by hand.
"""

import re
from pathlib import Path

from scripts.reference import commands, keys, routes, rules

FOLDER = Path(__file__).parents[2] / "docs" / "reference"
PART = re.compile(r"<!--generated:([\w-]+)-->\n.*?<!--end-->", re.DOTALL)


def pages() -> dict[Path, str]:
    """Return each page as it should be."""
    parts = {"commands": commands.listing(), "routes": routes.table(), "rules": rules.table()} | keys.tables()
    written = {
        path: PART.sub(
            lambda marked: f"<!--generated:{marked[1]}-->\n\n{parts.pop(marked[1])}\n\n<!--end-->",
            path.read_text("utf-8"),
        )
        for path in sorted(FOLDER.glob("*.md"))
    }
    if parts:
        raise ValueError(f"no page of {FOLDER} has a place for: {', '.join(parts)}")
    return written
