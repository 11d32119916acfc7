"""The `bearingwatch` program."""

import atexit
import gc
import io
import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from bearingwatch import __version__
from bearingwatch.cli import commands
from bearingwatch.errors import InputError

_PANELS = ("Run", "Calculate", "Set up", "Look after")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"bearingwatch {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Condition monitoring and maintenance for rolling bearings. Start with: bearingwatch demo"""


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(app)
    app.registered_commands.sort(key=lambda command: _PANELS.index(command.rich_help_panel or _PANELS[-1]))
    return app


def _cope_with_locale() -> None:
    """Print `?` for what the terminal cannot show, and read names as UTF-8 under an ASCII locale."""
    if sys.getfilesystemencoding() == "ascii" and "utf8" not in sys._xoptions:
        os.environ |= {"PYTHONUTF8": "1", "PYTHONIOENCODING": os.environ.get("PYTHONIOENCODING", "ascii")}
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")


def main() -> None:
    _cope_with_locale()
    # Our arrays are small and our parallelism is by process: more threads would only spin.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # A large plant is millions of lasting objects, which the collector need not look through so often.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)  # or the interpreter spends half a second collecting as it ends
    # Ingest gives up the interpreter lock at each SQL statement; a busy page must soon give it back.
    sys.setswitchinterval(0.0005)
    try:
        build_app()(prog_name="bearingwatch")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
