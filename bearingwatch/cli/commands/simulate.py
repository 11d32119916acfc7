"""`simulate` and `simulate-waveform`: the test rig."""

from pathlib import Path
from typing import Annotated

import typer

from bearingwatch.cli.options import Json
from bearingwatch.errors import InputError


def simulate(
    scenario: Annotated[
        str, typer.Argument(help="A scenario file, or 'demo' for the demo plant.", show_default=False)
    ],
    plant: Annotated[Path | None, typer.Option(help="Write the matching plant file here.")] = None,
    out: Annotated[Path | None, typer.Option(help="Write the messages to this file, for replay.")] = None,
    broker: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="Send the messages to mqtt://user@host:1883, or mqtts:// for TLS. "
            "The password comes from BEARINGWATCH_MQTT_PASSWORD.",
        ),
    ] = None,
    broker_ca: Annotated[Path | None, typer.Option(help="The certificate that signed the broker's.")] = None,
    api: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="The server behind the broker: wait for it, and check its alerts. "
            "A token comes from BEARINGWATCH_API_TOKEN.",
        ),
    ] = None,
    speed: Annotated[
        float | None, typer.Option(help="Times faster than real time; 1 is real time. Default: all at once.")
    ] = None,
    live: Annotated[
        bool, typer.Option("--live", help="Send the scenario as history, then go on in real time.")
    ] = False,
    wire_format: Annotated[str, typer.Option("--format", help="native, or a sensor preset.")] = "native",
    seed: Annotated[int | None, typer.Option(min=0, help="In place of the scenario's seed.")] = None,
    as_json: Json = False,
) -> None:
    """Simulate a plant's sensors. With no option, check the expected alerts against the built-in pipeline."""
    from bearingwatch.cli import simulation
    from bearingwatch.collector.connection import parse_broker

    if broker and out:
        raise InputError("give --broker or --out, not both")
    for name, given in (
        ("--api", api),
        ("--speed", speed is not None),
        ("--live", live),
        ("--broker-ca", broker_ca),
    ):
        if given and not broker:
            raise InputError(f"{name} needs --broker")
    if speed is not None and (live or not 1 <= speed < 1e12):
        raise InputError("--speed is a number from 1 up, and does not go with --live")
    address = parse_broker(broker, broker_ca) if broker else None
    chosen = simulation.choose(scenario, seed, wire_format, speed)
    if address:
        result = simulation.send(chosen, address, plant, api, speed, live)
    elif plant or out:
        result = simulation.write(chosen, plant, out)
    else:
        result = simulation.check_in_process(chosen)
    simulation.report(result, as_json)
    raise typer.Exit(result.exit_code)


def simulate_waveform(
    file: Annotated[Path, typer.Argument(help="The WAV file to write.", show_default=False)],
    bearing: Annotated[str, typer.Option(help="The designation, such as 6205.", show_default=False)],
    rpm: Annotated[float, typer.Option(help="Shaft speed.", show_default=False)],
    fault: Annotated[
        str | None,
        typer.Option(help="outer_race, inner_race, rolling_element, cage, unbalance ... Default: none."),
    ] = None,
    severity: Annotated[float, typer.Option(help="0.1 is early, 0.3 plain and 1 near failure.")] = 0.3,
    seconds: Annotated[float, typer.Option(help="The recording's length.")] = 5.0,
    seed: Annotated[int, typer.Option(min=0, help="Another seed gives other noise.")] = 0,
) -> None:
    """Write a simulated vibration recording of one bearing, in g, to try diagnose on."""
    from bearingwatch.catalog.lookup import find_bearing
    from bearingwatch.simulators.vibration import PART_FAULTS
    from bearingwatch.simulators.wav import write_wav
    from bearingwatch.simulators.waveforms import SAMPLE_RATE_HZ, synthesize

    for name, value, low, high in (
        ("--rpm", rpm, 1, 100_000),
        ("--severity", severity, 0, 1),
        ("--seconds", seconds, 0.1, 120),
    ):
        if not low <= value <= high:
            raise InputError(f"{name} is from {low:,} to {high:,}, not {value:g}")
    if fault in PART_FAULTS:
        raise InputError(
            f"--fault {fault} needs the machine's {PART_FAULTS[fault]}; simulate a scenario file"
        )
    spec = find_bearing(bearing)
    if spec.geometry is None:
        raise InputError(f"the geometry of {spec.designation} is not known; name another bearing")
    samples_g = synthesize(
        spec.geometry, rpm, {fault: severity} if fault else {}, duration_s=seconds, seed=seed
    )
    write_wav(file, samples_g, SAMPLE_RATE_HZ)
    print(
        f"Wrote {file}: {seconds:g} s of a {spec.designation} at {rpm:,g} rpm, in g; fault: {fault or 'none'}"
    )


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel="Run")(simulate)
    app.command(rich_help_panel="Calculate")(simulate_waveform)
