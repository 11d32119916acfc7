"""Every command with its options, in the words of its `--help`."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import typer

from bearingwatch.cli.app import build_app
from scripts.reference.keys import choices_in
from scripts.reference.markdown import names


def listing() -> str:
    found = dict(_commands(typer.main.get_command(build_app())))
    counts = Counter((each.opts[0], _line(each)) for command in found.values() for each in _options(command))
    # An option that several commands take is explained once, in its commonest sense.
    shared = set({flag: line for (flag, line), count in counts.most_common()[::-1] if count > 1}.values())
    sections = [_section(name, command, shared) for name, command in found.items()]
    return "\n\n".join([*sections, "## Shared options", "\n".join(sorted(shared))])


def _commands(group: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from _commands(command, f"{prefix}{name} ")
        else:
            yield prefix + name, command


def _options(command: Any) -> list[Any]:
    return [each for each in command.params if each.opts[0].startswith("--") and not each.hidden]


def _line(option: Any) -> str:
    default = f" Default: `{option.default}`." if option.default and "default" not in option.help else ""
    choices = choices_in(option.type_descriptor.annotation)
    listed = "" if all(each in option.help for each in choices) else f" Choices: {names(choices)}."
    return f"- `{option.opts[0]}`: {option.help}{listed}{default}"


def _section(name: str, command: Any, shared: set[str]) -> str:
    arguments = [each.name.upper() for each in command.params if not each.opts[0].startswith("--")]
    own = [_line(option) for option in _options(command) if _line(option) not in shared]
    others = [option.opts[0] for option in _options(command) if _line(option) in shared]
    about = " ".join(command.help.split()) + (f" Takes {names(others)}." if others else "")
    return "\n\n".join(filter(None, [f"## {' '.join([name, *arguments])}", about, "\n".join(own)]))
