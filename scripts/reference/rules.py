"""The built-in rules, from their files."""

from bearingwatch.rules.book import builtin_files
from bearingwatch.rules.signals import SIGNALS
from scripts.reference import markdown


def table() -> str:
    by_category: dict[str, list[tuple[str, str]]] = {}
    for name, file in sorted(builtin_files().items()):
        category = file.rule.category or SIGNALS[file.rule.signal or ""].category
        by_category.setdefault(category, []).append((f"`{name}`", file.rule.title or ""))
    return "\n\n".join(
        markdown.table((f"Category `{category}`", "Says"), rows)
        for category, rows in sorted(by_category.items())
    )
