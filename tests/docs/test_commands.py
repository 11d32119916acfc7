"""Every command that the manual prints, taken from the pages themselves.

A page's commands run in order, in a shell and a new folder. Only two things differ from a user's terminal:
`./run` skips the install, and the usual ports are swapped for free ones. What needs root, Docker, a package
registry or minutes of CPU is checked as far as it can be without running it.
"""

import os
import re
import runpy
import shlex
import shutil
import subprocess
from argparse import ArgumentParser
from contextlib import ExitStack, suppress
from functools import cache, partial

import httpx
import pytest
import typer
import yaml

from bearingwatch.cli.app import build_app
from tests.docs.manual import PAGES, blocks, commands, name_of
from tests.support.environment import PROGRAM, ROOT, free_port, shared, system_program, wait_for
from tests.support.influx import Influx

NOT_RUN = re.compile(r"(python|pip|docker|useradd|chown|mv|echo|cp|systemctl|/opt/\S+|\./run test)( |$)")
PACKAGES = {"mosquitto_pub": "mosquitto-clients", "curl": "curl"}


def runs(page):
    return [line for line in commands(page) if not NOT_RUN.match(line)]


class Terminal:
    """A server stays up until the page ends, as in a terminal of its own."""

    def __init__(self, folder, servers):
        self.folder, self.servers, self.printed = folder, servers, ""
        self.ports = {"8000": free_port(), "1883": free_port()}
        self.environment = {name: text for name, text in os.environ.items() if "BEARINGWATCH" not in name}
        self.environment |= {"PYTHONPATH": str(ROOT), "NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
        self.environment.pop("PYTHONDONTWRITEBYTECODE", None)  # as after an install
        shutil.copytree(ROOT / "examples", folder / "examples")
        (folder / "run").write_text(f'#!/bin/sh\nexec {shlex.join(PROGRAM)} "$@"\n')
        (folder / "run").chmod(0o755)

    def enter(self, line):
        program, command, *_ = words = line.split()
        if program != "./run":
            system_program(program, PACKAGES[program])
        if words[1:3] != ["grafana", "export"]:  # which only writes the address down
            assert set(re.findall(r"://([^:/ ]+)", line)) <= {"127.0.0.1"}, "it must stay on loopback"
            line = re.sub(r"(?<=127\.0\.0\.1:)\d+|(?<=-p )\d+", lambda usual: str(self.ports[usual[0]]), line)
        if command in ("serve", "demo"):
            broker = f" --mqtt-port {self.ports['1883']}" * (command == "serve")
            self.start(f"{line} --port {self.ports['8000']}{broker}")
        else:
            self.run(line + " --fail" * (program == "curl"))
        if program == "mosquitto_pub":  # which succeeds whatever becomes of its message
            wait_for(lambda: self.get("/api/v1/bearings").json()["items"][0]["readings"], "the reading")

    def get(self, path):
        return httpx.get(f"http://127.0.0.1:{self.ports['8000']}{path}", trust_env=False, timeout=60)

    def run(self, line):
        done = subprocess.run(
            line,
            shell=True,
            cwd=self.folder,
            env=self.environment,
            input="a long password\n",
            text=True,
            capture_output=True,
        )
        assert done.returncode == 0, f"{line}\n{done.stdout}{done.stderr}"
        self.printed += done.stdout

    def start(self, line):
        log = self.folder / "server.log"
        server = subprocess.Popen(
            f"exec {line} >{log.name} 2>&1", shell=True, cwd=self.folder, env=self.environment
        )
        self.servers.callback(server.wait, 60)
        self.servers.callback(server.terminate)

        def healthy():
            assert server.poll() is None, f"{line}\n{log.read_text()}"
            with suppress(httpx.TransportError):
                return self.get("/healthz").is_success

        wait_for(healthy, line)
        if line.startswith("./run demo"):  # its history takes most of a minute, and has a test of its own
            server.terminate()


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if runs(page)], ids=name_of)
def test_the_commands_run_as_printed(page, tmp_path):
    with ExitStack() as servers:
        terminal = Terminal(tmp_path, servers)
        if any("127.0.0.1:8086" in line for line in runs(page)):
            terminal.ports["8086"] = servers.enter_context(Influx(tmp_path)).port
        for line in runs(page):
            terminal.enter(line)
    for fault in re.findall(r"--fault (\w+)", " ".join(runs(page))):
        assert f"Damaged {fault.replace('_', ' ')}" in terminal.printed


def test_the_query_runs(tmp_path):
    (query,) = [block for page in PAGES for block in blocks(page, "sql")]
    with Influx(tmp_path) as influx:
        influx.series("CREATE DATABASE bearingwatch")
        point = 'alert,site=north,bearing={},rule=damage open={},title="Damaged",action="Replace it"'
        lines = "\n".join([point.format("de", "true"), point.format("nde", "false")])
        influx.http.post("/write?db=bearingwatch", content=lines).raise_for_status()
        assert [(row["bearing"], row["action"]) for row in influx.rows(query)] == [("de", "Replace it")]


@cache
def program():
    return typer.main.get_command(build_app())


def parse(arguments):
    command = program()
    while hasattr(command, "commands"):
        command = command.commands[arguments.pop(0)]
    command.make_context("bearingwatch", arguments)


class ParsedError(Exception):
    """Ends a script as soon as it has accepted its arguments."""


def start_script(words, monkeypatch):
    """Run it until it has parsed its arguments. One without a parser is only imported."""
    as_module = words[0] == "-m"
    name, *arguments = words[as_module:]
    path = ROOT / (name.replace(".", "/") if as_module else name)
    source = (path / "__main__.py" if path.is_dir() else path.with_suffix(".py")).read_text("utf-8")
    parse_args = ArgumentParser.parse_args

    def parse_and_stop(parser):
        raise ParsedError(parse_args(parser, arguments))

    monkeypatch.setattr(ArgumentParser, "parse_args", parse_and_stop)
    monkeypatch.syspath_prepend(ROOT if as_module else path.parent)
    start = partial(runpy.run_module, name) if as_module else partial(runpy.run_path, str(path))
    if "parse_args()" in source:
        with pytest.raises(ParsedError):
            start(run_name="__main__")
    elif 'if __name__ == "__main__":' in source:
        start()
    else:
        compile(source, name, "exec")


@pytest.mark.slow
@pytest.mark.parametrize(
    "line", sorted({line for page in PAGES for line in commands(page) if NOT_RUN.match(line)})
)
def test_what_is_not_run_is_well_formed(line, monkeypatch):
    """The shell can read it, what it names exists, and a script or the program accepts its arguments."""
    subprocess.run(["sh", "-n", "-c", line], check=True)
    words = shlex.split(line)
    for word in (word.removeprefix("/opt/bearingwatch/") for word in words):
        if word.startswith("../shared/"):
            shared(word.removeprefix("../shared/"))
        elif word.startswith(("tests/", "deploy/", "constraints")):
            assert (ROOT / word).exists()
    if words[0] == "python":
        start_script(words[1:], monkeypatch)
    elif words[:3] == ["docker", "compose", "exec"]:
        assert words[3] in yaml.safe_load((ROOT / "docker-compose.yml").read_bytes())["services"]
        parse(words[5:])
    elif words[0] == "/opt/bearingwatch/run":
        parse(words[1:])
