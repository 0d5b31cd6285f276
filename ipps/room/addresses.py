"""The addresses under which students can reach this server."""

import ipaddress
import socket
from typing import NamedTuple
from urllib.parse import urlsplit

from ipps.room.limits import Refused

EVERY_INTERFACE = ("0.0.0.0", "::")
# Adapters of containers, virtual machines and tunnels, which a phone in the hall cannot reach.
_VIRTUAL = (
    "docker",
    "br-",
    "veth",
    "virbr",
    "vmnet",
    "vmware",
    "vbox",
    "virtualbox",
    "tun",
    "utun",
)
_LONGEST = 200


class Listening(NamedTuple):
    """Where the server listens. `path` is Streamlit's base path, such as '/ipps', or empty."""

    host: str
    port: int
    path: str = ""
    scheme: str = "http"


def network_addresses() -> list[str]:
    """This computer's IPv4 addresses on networks that are up, the likeliest first."""
    import psutil

    up = {name for name, adapter in psutil.net_if_stats().items() if adapter.isup}
    found = [
        (name.lower().startswith(_VIRTUAL), entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET
    ]
    return [
        a
        for _, a in sorted(found, key=lambda one: one[0])
        if not a.startswith(("127.", "169.254."))
    ]


def offered(page: str, listening: Listening) -> list[str]:
    """The dashboard's addresses, the likeliest first. `page` is the one that the lecturer uses.

    Unless that is this computer's own, it also leads through any proxy, and so stands first.
    """
    hosts = network_addresses() if listening.host in EVERY_INTERFACE else [listening.host]
    direct = [
        f"{listening.scheme}://{f'[{host}]' if ':' in host else host}:{listening.port}"
        f"{listening.path}/"
        for host in hosts
    ]
    reachable = [address for address in [page, *direct] if not is_local(address)]
    return list(dict.fromkeys(reachable)) or [page]


def is_local(address: str) -> bool:
    """Whether only this computer can open it."""
    host = urlsplit(address).hostname or ""
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return number.is_loopback or number.is_unspecified


def typed(text: str) -> str:
    """A dashboard's address as someone wrote it, in full and with a slash at its end."""
    text = text.strip()
    try:
        parts = urlsplit(text if "://" in text else f"http://{text}")
        is_address = parts.hostname and parts.port != 0 and parts.scheme in ("http", "https")
    except ValueError:
        is_address = False
    if not is_address or len(text) > _LONGEST or any(map(str.isspace, text)):
        raise Refused("Give the dashboard's address in full, such as https://example.edu/ipps.")
    return f"{parts.scheme}://{parts.netloc}{parts.path.rstrip('/').removesuffix('/room')}/"
