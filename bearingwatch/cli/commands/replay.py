"""`replay`: recorded messages through the pipeline."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from bearingwatch.cli.options import Json, PlantPath, print_json
from bearingwatch.errors import InputError

_REFUSALS_SHOWN = 20


def replay(
    file: Annotated[
        Path, typer.Argument(help='JSON Lines of {"topic": ..., "payload": ...}.', show_default=False)
    ],
    plant: PlantPath,
    status_every: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Also print statuses this often, in measurement time."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Run recorded messages through the pipeline, with no server and no notices."""
    from bearingwatch.collector.checks import MAX_PAYLOAD_BYTES
    from bearingwatch.files.text import read_lines
    from bearingwatch.plant.load import load_plant
    from bearingwatch.service.replay import Replay

    if status_every is not None and not 0 < status_every < 1e12:
        raise InputError("--status-every must be a number of seconds above 0")
    run, refused = Replay(load_plant(plant), status_every), 0
    for line in run.run(read_lines(file, str(file), max_line=2 * MAX_PAYLOAD_BYTES)):
        if line["type"] == "refusal":
            refused += 1
            if refused <= _REFUSALS_SHOWN:
                print(f"{file}, line {line['line']}: refused: {line['reason']}", file=sys.stderr)
        elif as_json:
            print_json(line)
        else:
            print(_alert_text(line) if line["type"] == "alert" else _status_text(line))
    if refused:
        print(f"{refused} refused in all", file=sys.stderr)
        if not run.taken:
            raise InputError(f"{file} holds no message that could be taken")


def _alert_text(alert: dict[str, Any]) -> str:
    return "{time}  {bearing}  {event} {severity}: {rule} ({category})".format_map(alert)


def _status_text(status: dict[str, Any]) -> str:
    parts = ["{time}  {bearing}  {health}, {state}, {readings} readings".format_map(status)]
    life = status["remaining_life"]
    if life["p10_h"] is not None:
        parts.append("remaining life {p10_h:,.0f} to {p90_h:,.0f} h by {basis}".format_map(life))
    if status["grease"]["consumed"] is not None:
        parts.append(f"grease {status['grease']['consumed']:.0%} used")
    return "; ".join(parts)


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel="Run")(replay)
