"""`influx`: fill InfluxDB from the store, and see what it refused."""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from bearingwatch.cli.options import DEFAULT_DATA, DataFolder, Json, PlantPath, print_json
from bearingwatch.errors import InputError

influx = typer.Typer(no_args_is_help=True, help="Fill InfluxDB from the store, and see what it refused.")


@influx.command()
def backfill(
    url: Annotated[str, typer.Argument(help="As for serve --influx.", show_default=False)],
    plant: PlantPath,
    data: DataFolder = DEFAULT_DATA,
    rebuild: Annotated[bool, typer.Option("--rebuild", help="First delete this site's points.")] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Rebuild without asking.")] = False,
    as_json: Json = False,
) -> None:
    """Send all that the data folder holds. Safe to repeat, and while serve runs. Exits 1 if it fails."""
    from rich.console import Console

    from bearingwatch.plant.load import load_plant
    from bearingwatch.storage.influx import sender
    from bearingwatch.storage.influx.address import influx_with_login
    from bearingwatch.storage.influx.client import InfluxClient, InfluxError

    address, loaded = influx_with_login(url), load_plant(plant)
    with closing(_open(data)) as connection, closing(InfluxClient(address)) as client:
        if rebuild and not yes:
            question = (
                f"Delete site {loaded.site} from {address}, with any history that {data} no longer has?"
            )
            if not sys.stdin.isatty():
                raise InputError(f"{question} Add --yes to do so.")
            typer.confirm(question, abort=True, err=True)
        try:
            with Console(stderr=True).status("Sending") as status:
                done = sender.backfill(
                    connection,
                    client,
                    loaded,
                    rebuild=rebuild,
                    progress=lambda lines: status.update(f"Sent {lines:,} points"),
                )
        except InfluxError as error:
            print(f"Error: {error}", file=sys.stderr)
            raise typer.Exit(1) from None
    stored = done.sent.total() - done.refused
    if as_json:
        print_json({"points": stored, "refused": done.refused})
    else:
        print(f"Sent {stored:,} points of site {loaded.site} to {address}")
        if done.last_refusal:
            print(f"{done.refused:,} more were refused; the last reason: {done.last_refusal.reason}")
    raise typer.Exit(1 if done.refused else 0)


@influx.command()
def refused(
    data: DataFolder = DEFAULT_DATA,
    limit: Annotated[int, typer.Option(min=1, max=1000, help="How many to show.")] = 20,
    as_json: Json = False,
) -> None:
    """Show the newest lines that InfluxDB refused, with its reasons."""
    from bearingwatch.storage.influx.outbox import count_refused, newest_refused
    from bearingwatch.times import rfc3339

    with closing(_open(data)) as connection:
        total = count_refused(connection)
        items = [
            {"time": rfc3339(round(time_s)), **each._asdict()}
            for time_s, each in newest_refused(connection, limit)
        ]
    if as_json:
        print_json({"total": total, "items": items})
        return
    for item in items:
        print(f"{item['time']}  {item['lines']:,} refused: {item['reason']}\n    {item['line']!r}")
    print(f"InfluxDB has refused {total:,} lines.")


def _open(folder: Path) -> sqlite3.Connection:
    from bearingwatch.storage.database import open_database, require_data

    require_data(folder)
    return open_database(folder)


def register(app: typer.Typer) -> None:
    app.add_typer(influx, name="influx", rich_help_panel="Look after")
