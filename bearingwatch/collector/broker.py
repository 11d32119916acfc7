"""The embedded broker: a NATS server that speaks MQTT and keeps its queue on disk."""

import ipaddress
import json
import logging
import os
import shutil
import socket
import subprocess
import sys
import sysconfig
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from bearingwatch.collector.checks import MAX_PAYLOAD_BYTES
from bearingwatch.collector.connection import BrokerAddress
from bearingwatch.collector.turned_away import TurnedAway
from bearingwatch.errors import InputError
from bearingwatch.files.secrets import secret_from_environment
from bearingwatch.measurements import Refusal

_log = logging.getLogger(__name__)
_START_TIMEOUT_S = 120.0  # a long queue is checked at the start
_FOLLOW_EVERY_S = 0.25
_LONGEST_LOG_BYTES = 2**24
# On Linux the broker is told to end with us, even if we are killed, so that a restart finds its port free.
_DIE_WITH_PARENT = (
    "import ctypes, os, sys; ctypes.CDLL(None).prctl(1, 15); os.execv(sys.argv[1], sys.argv[1:])"
)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def bind(host: str, port: int, option: str) -> socket.socket:
    """Return a listening socket, or raise an error that names the option to change."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise InputError(f"cannot listen on {host}:{port}: {reason}; choose another with {option}") from None


class EmbeddedBroker:
    """Runs the broker, and starts it again if it dies. Port 0 takes a free one.

    `on_turned_away` hears of each gateway that the broker refuses or cuts off.
    """

    def __init__(self, folder: Path, host: str, port: int) -> None:
        password = secret_from_environment("BEARINGWATCH_MQTT_PASSWORD")
        if not password and not is_loopback(host):
            raise InputError(
                f"the embedded broker needs a password to listen on {host}: set BEARINGWATCH_MQTT_PASSWORD, "
                "or keep it on this machine with --mqtt-host 127.0.0.1"
            )
        username = (os.environ.get("BEARINGWATCH_MQTT_USERNAME") or "bearingwatch") if password else None
        self._folder, self._host = folder.resolve(), host
        reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        self.address = BrokerAddress(reachable, _free(host, port), False, username, password)
        self.on_turned_away: Callable[[Refusal], None] = lambda refusal: None
        self._turned_away = TurnedAway()
        self._process: subprocess.Popen[bytes] | None = None
        self._stopping = threading.Event()
        self._keeper = threading.Thread(target=self._keep_running, name="broker", daemon=True)

    def start(self) -> None:
        self._write_configuration()
        self._keeper.start()
        deadline_s = time.monotonic() + _START_TIMEOUT_S
        while not self._answers():
            if time.monotonic() > deadline_s or (self._process and self._process.returncode is not None):
                self.stop()
                log = self._folder / "broker.log"
                last_words = log.read_text(errors="replace").strip().splitlines()[-1:] if log.exists() else []
                raise InputError(f"the embedded broker did not start: {''.join(last_words)} (see {log})")
            time.sleep(0.02)

    def stop(self) -> None:
        self._stopping.set()
        deadline_s = time.monotonic() + 20
        while self._keeper.is_alive():
            if self._process is not None:
                (self._process.terminate if time.monotonic() < deadline_s else self._process.kill)()
            self._keeper.join(2)

    def _keep_running(self) -> None:
        command = [_program(), "--config", str(self._folder / "broker.conf")]
        if sys.platform == "linux":
            command = [sys.executable, "-I", "-S", "-c", _DIE_WITH_PARENT, *command]
        while not self._stopping.is_set():
            path = self._folder / "broker.log"
            path.write_bytes(b"")
            with path.open("ab") as log, path.open("rb") as written:
                # In its own session, so that Ctrl-C reaches us alone and we can drain first.
                self._process = subprocess.Popen(
                    command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True
                )
                code = self._follow(self._process, written, log)
            if not self._stopping.wait(0.5):
                _log.warning("the embedded broker ended with code %s; starting it again", code)

    def _follow(self, process: subprocess.Popen[bytes], written: BinaryIO, log: BinaryIO) -> int:
        """Read the broker's log until it ends. A pipe would stall the broker whenever we do."""
        unfinished = b""
        while True:
            with suppress(subprocess.TimeoutExpired):
                return process.wait(_FOLLOW_EVERY_S)
            *lines, unfinished = (unfinished + written.read()).split(b"\n")
            for line in lines:
                if refusal := self._turned_away.read(line.decode(errors="replace"), time.monotonic()):
                    _log.warning("%s", refusal.reason)
                    self.on_turned_away(refusal)
            if written.tell() > _LONGEST_LOG_BYTES:  # a refused gateway tries again for ever
                log.truncate(0)
                written.seek(0)

    def _answers(self) -> bool:
        try:
            socket.create_connection((self.address.host, self.address.port), timeout=1).close()
        except OSError:
            return False
        return True

    def _write_configuration(self) -> None:
        settings: dict[str, object] = {
            "server_name": "bearingwatch",
            "listen": "127.0.0.1:-1",  # its own protocol, which we do not use
            "max_payload": MAX_PAYLOAD_BYTES + 2**20,
            "max_pending": 8 * MAX_PAYLOAD_BYTES,
            "jetstream": {"store_dir": str(self._folder)},
            "mqtt": {"host": self._host, "port": self.address.port, "ack_wait": "15s"},
        }
        if self.address.password:
            settings["authorization"] = {"user": self.address.username, "password": self.address.password}
        self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        path = self._folder / "broker.conf"
        path.touch(mode=0o600)
        path.write_text(json.dumps(settings, indent=2, ensure_ascii=False), "utf-8")


def _free(host: str, port: int) -> int:
    """Return the port once it is free. The broker of a process that was just killed needs a moment to go."""
    deadline_s = time.monotonic() + 3
    while True:
        try:
            with bind(host, port, "--mqtt-port, or name the broker there with --broker") as probe:
                return int(probe.getsockname()[1])
        except InputError:
            if time.monotonic() > deadline_s:
                raise
            time.sleep(0.1)


def _program() -> str:
    folders = (
        sysconfig.get_path("scripts"),
        sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user")),
    )
    return (
        shutil.which("nats-server", path=os.pathsep.join(folders))
        or shutil.which("nats-server")
        or "nats-server"
    )
