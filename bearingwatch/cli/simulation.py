"""What `simulate` does with a scenario: write it, send it, or check it in this process."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from pathlib import Path

from bearingwatch.cli.options import print_json
from bearingwatch.cli.running import stop_on_signals
from bearingwatch.cli.simulation_progress import catch_up, progress_through
from bearingwatch.collector.connection import BrokerAddress
from bearingwatch.errors import InputError
from bearingwatch.simulators.bookmark import Bookmark
from bearingwatch.simulators.demo import DEMO_FILE
from bearingwatch.simulators.expectations import Finding, Raised, has_expectations, judge
from bearingwatch.simulators.formats.choice import format_named
from bearingwatch.simulators.output import writing
from bearingwatch.simulators.publisher import Publisher, StoppedError
from bearingwatch.simulators.recorded import LINE_START, as_line, replayed
from bearingwatch.simulators.reports import Sent
from bearingwatch.simulators.scenario import Scenario, load_scenario
from bearingwatch.simulators.sending import Sender
from bearingwatch.simulators.server import LoginNeededError, Server
from bearingwatch.times import rfc3339

_INTERRUPTED = 130


@dataclass
class Result:
    messages: int = 0
    alerts: list[Raised] | None = None  # None where no monitor was asked
    findings: list[Finding] = field(default_factory=list)
    interrupted: bool = False

    @property
    def exit_code(self) -> int:
        return _INTERRUPTED if self.interrupted else int(not all(each.passed for each in self.findings))


def choose(name: str, seed: int | None, wire_format: str, speed: float | None) -> Scenario:
    scenario = load_scenario(DEMO_FILE if name == "demo" else Path(name), seed=seed)
    scenario = replace(scenario, format=format_named(wire_format, scenario.file.site, scenario.sensors))
    if speed and scenario.file.simulate.start is None:  # so that the run and its time stamps end together
        scenario = replace(scenario, start_s=round(time.time() - scenario.duration_s * (1 - 1 / speed)))
    scenario.plant()  # numbered ids may clash, or grow too long
    return scenario


def write(scenario: Scenario, plant_path: Path | None, out: Path | None) -> Result:
    result = Result()
    if plant_path:
        bookmark = Bookmark(plant_path)
        bookmark.write_plant(scenario.plant_text())
        bookmark.mark(scenario, scenario.start_s)
        _note(f"Wrote the plant file {plant_path}")
    if out:
        with writing(out, LINE_START), out.open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(map(as_line, _counted(scenario, result)))
    return result


def check_in_process(scenario: Scenario) -> Result:
    result = Result()
    result.alerts, refusals = replayed(scenario.plant(), _counted(scenario, result))
    result.findings = judge(scenario, result.alerts)
    if refusals:
        _note(f"{len(refusals):,} items were refused; the first: {refusals[0]}")
    return result


def send(
    scenario: Scenario,
    broker: BrokerAddress,
    plant_path: Path | None,
    api: str | None,
    speed: float | None,
    live: bool,
) -> Result:
    if not scenario.format.dated and speed != 1:
        raise InputError("this format carries no time, so send it with --speed 1, or write it with --out")
    stop, result = stop_on_signals(), Result()
    bookmark, from_s = Bookmark(plant_path) if plant_path else None, scenario.start_s
    with ExitStack() as resources:
        server = resources.enter_context(closing(Server(api))) if api else None
        if bookmark:
            scenario, sent_until_s = bookmark.resume(scenario)
            from_s = sent_until_s if live else scenario.start_s
            bookmark.write_plant(scenario.plant_text())
            bookmark.mark(scenario, from_s)
        sender = None
        try:
            server = _ready(server, scenario, stop, live) if server else None
            publisher = resources.enter_context(Publisher(broker, stop))
            sender = Sender(scenario, publisher, stop, server.uptake if server else None, bookmark)
            if live:
                now_s = catch_up(sender, from_s)
                _note("Running live; Ctrl-C stops.")
                sender.go_live(now_s)
            with progress_through("Sending", from_s, scenario.end_s) as show:
                sender.play(from_s, scenario.end_s, speed, show)
            _judge_server(scenario, server, sender.lost, result)
        except StoppedError:
            result.interrupted = not live
        result.messages = sender.sent if sender else 0
    return result


def _ready(server: Server, scenario: Scenario, stop: threading.Event, live: bool) -> Server | None:
    """Wait for the server. A live run checks nothing, so it can do without a login."""
    _note("Waiting for the server")
    server.wait_until_ready(stop)
    try:
        server.wait_for_bearings(set(scenario.sensors), stop)
    except LoginNeededError as error:
        if not live:
            raise
        _note(f"Sending at the broker's pace, not the server's: {error}")
        return None
    return server


def _judge_server(scenario: Scenario, server: Server | None, lost: int, result: Result) -> None:
    if server is None:
        if has_expectations(scenario):
            _note("The expected alerts were not checked; name the server with --api.")
        return
    result.alerts = sorted(alert for alert in server.alerts() if alert.bearing in scenario.sensors)
    result.findings = judge(scenario, result.alerts)
    if lost:
        text = f"{lost:,} messages did not reach the server; check that it uses this broker and site"
        result.findings.append(Finding(scenario.file.site, False, text))


def report(result: Result, as_json: bool) -> None:
    failed = sum(not finding.passed for finding in result.findings)
    checked = result.alerts is not None
    if as_json:
        alerts = [
            {
                "time": rfc3339(time_s),
                "bearing": bearing,
                "rule": rule,
                "category": category,
                "severity": severity,
            }
            for time_s, bearing, rule, category, severity in result.alerts or ()
        ]
        print_json(
            {
                "messages": result.messages,
                "passed": not failed if checked else None,
                "findings": [finding._asdict() for finding in result.findings],
                "alerts": alerts if checked else None,
            }
        )
        return
    for finding in result.findings:
        print(f"{'ok    ' if finding.passed else 'FAILED'}  {finding.bearing}  {finding.text}")
    if checked:
        counts = f"{len(result.findings) - failed} expectations met, {failed} failed"
        print(
            f"{result.messages:,} messages, {len(result.alerts or ())} alerts raised or escalated; {counts}"
        )
    elif result.messages:
        print(f"{result.messages:,} messages")


def _counted(scenario: Scenario, result: Result) -> Iterator[Sent]:
    with progress_through("Simulating", scenario.start_s, scenario.end_s) as show:
        for message in scenario.messages():
            result.messages += 1
            show(message.time_s)
            yield message
        show(scenario.end_s)


def _note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
