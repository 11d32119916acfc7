"""Where a broker is, and a paho client set up for it."""

import os
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from bearingwatch.errors import InputError
from bearingwatch.files.secrets import secret_from_environment

_DEFAULT_PORTS = {"mqtt": 1883, "tcp": 1883, "mqtts": 8883, "ssl": 8883}


@dataclass(frozen=True)
class BrokerAddress:
    host: str
    port: int
    tls: bool = False
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    ca_file: Path | None = None
    certificate_file: Path | None = None  # this client's certificate and key, as PEM

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"


def parse_broker(url: str, ca_file: Path | None = None) -> BrokerAddress:
    """Read mqtt[s]://[user[:password]@]host[:port]. The environment supplies what the URL leaves out."""
    expected = "--broker takes mqtt://[user@]host[:port], or mqtts:// for TLS"
    try:
        parts = urlsplit(url if "://" in url else f"mqtt://{url}")
        port = parts.port
    except ValueError:
        raise InputError(expected) from None
    if parts.scheme not in _DEFAULT_PORTS or not parts.hostname:
        raise InputError(expected)
    tls = _DEFAULT_PORTS[parts.scheme] == 8883
    if ca_file and not tls:
        raise InputError("a CA file is given, but the broker's address does not start with mqtts://")
    return BrokerAddress(
        parts.hostname,
        port or _DEFAULT_PORTS[parts.scheme],
        tls,
        unquote(parts.username) if parts.username else os.environ.get("BEARINGWATCH_MQTT_USERNAME") or None,
        unquote(parts.password) if parts.password else secret_from_environment("BEARINGWATCH_MQTT_PASSWORD"),
        ca_file or _path_from_environment("BEARINGWATCH_MQTT_CA_FILE"),
        _path_from_environment("BEARINGWATCH_MQTT_CERTIFICATE_FILE"),
    )


def make_client(address: BrokerAddress, client_id: str = "") -> Client:
    """Return a client that is not yet connected. With an id, the broker keeps its session."""
    client = Client(CallbackAPIVersion.VERSION2, client_id, clean_session=not client_id)
    set_up(client, address)
    return client


def set_up(client: Client, address: BrokerAddress) -> None:
    """Give the client the address's login and TLS settings."""
    client.reconnect_delay_set(1, 10)
    if address.username:
        client.username_pw_set(address.username, address.password)
    if address.tls:
        try:
            context = ssl.create_default_context(cafile=address.ca_file)
            if address.certificate_file:
                context.load_cert_chain(address.certificate_file)
        except OSError as error:
            names = " or ".join(str(path) for path in (address.ca_file, address.certificate_file) if path)
            raise InputError(f"cannot use {names} for TLS: {error}") from None
        client.tls_set_context(context)


def _path_from_environment(name: str) -> Path | None:
    return Path(value) if (value := os.environ.get(name)) else None
