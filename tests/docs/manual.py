"""The manual's pages, and what is printed in them."""

import re
import shlex

from tests.support.environment import ROOT

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md")), ROOT / "scripts" / "catalogue" / "README.md"]
_CODE = re.compile(r"^```(\w*)\n(.*?)^```|`([^`]+)`", re.DOTALL | re.MULTILINE)
_COMMAND = re.compile(r"(\./run|\.venv/\S+|bearingwatch|python3?|pytest|pip|docker|curl|sudo|mosquitto_\w+) ")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return [block for named, block, _ in _CODE.findall(page.read_text("utf-8")) if named == language]


def commands(page):
    """Return each line of a shell block, and each command within a sentence, in order, without comments."""
    found = []
    for language, block, inline in _CODE.findall(page.read_text("utf-8")):
        assert inline or language in ("sh", "yaml", "csv", "sql", "python", "text"), (
            f"name its language: {block}"
        )
        found += block.splitlines() if language == "sh" else [inline] * bool(_COMMAND.match(inline))
    return [
        re.sub(r"\s+# .*", "", line).replace("\n", " ") for line in found if shlex.split(line, comments=True)
    ]
