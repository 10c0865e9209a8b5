"""How to reach a server: its address, TLS and the token."""

import os
import re
import ssl
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import grpc

from bucketwheel.client.errors import InvalidInputError

DEFAULT_ADDRESS = "127.0.0.1:50051"
MAX_MESSAGE_BYTES = 32 * 2**20
PING_SECONDS, PING_TIMEOUT_SECONDS = 10.0, 20.0
"""The first release's server hangs up on pings that are less than 5 s apart."""

_MOST_ID_CHARACTERS = 64
_LOOPBACK = re.compile(r"(localhost|127(\.\d+){3}|\[::1\])(:\d+)?")

Metadata = tuple[tuple[str, str], ...]


@dataclass(frozen=True, kw_only=True)
class Tls:
    """Paths of PEM files. `Tls()` trusts the public certificate authorities."""

    ca: str | PathLike[str] | None = None
    """The authority that signed the server's certificate."""
    certificate: str | PathLike[str] | None = None
    """The client's own, with `key`, for mutual TLS."""
    key: str | PathLike[str] | None = None
    server_name: str | None = None
    """The name on the server's certificate, if it is not the host in the address."""


def check_address(address: str) -> None:
    """gRPC would look these up as host names, and blame the server."""
    if re.fullmatch(r"\s*:?\d*\s*|(https?|grpcs?|tcp)://.*", address, re.IGNORECASE):
        fault = f"expected HOST:PORT, such as {DEFAULT_ADDRESS}, not {address!r}"
        raise InvalidInputError.at("address", fault)


def credentials(tls: Tls) -> grpc.ChannelCredentials:
    if (tls.certificate is None) != (tls.key is None):
        raise InvalidInputError.at("tls", "mutual TLS needs both a certificate and its key")
    files = [_read(path) for path in (tls.ca, tls.key, tls.certificate)]
    # gRPC would report a bad file only later, as a server that cannot be reached.
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        if tls.ca is not None:
            context.load_verify_locations(tls.ca)
    except ssl.SSLError as error:
        raise InvalidInputError.at("tls.ca", f"{tls.ca} is not a PEM certificate") from error
    try:
        if tls.certificate is not None:
            context.load_cert_chain(tls.certificate, tls.key, password="")
    except ssl.SSLError as error:
        fault = f"{tls.certificate} and {tls.key} are not a PEM certificate and its unencrypted key"
        raise InvalidInputError.at("tls.certificate", fault) from error
    return grpc.ssl_channel_credentials(*files)


def _read(path: str | PathLike[str] | None) -> bytes | None:
    try:
        return None if path is None else Path(path).read_bytes()
    except OSError as error:
        raise InvalidInputError.at("tls", f"cannot read {path}: {error.strerror}") from error


def channel_options(
    address: str, tls: Tls | None, max_message_bytes: int
) -> list[tuple[str, int | str]]:
    options: list[tuple[str, int | str]] = [
        ("grpc.max_send_message_length", max_message_bytes),
        ("grpc.max_receive_message_length", max_message_bytes),
        ("grpc.max_metadata_size", 2**16),  # field violations travel as metadata
        # Pings keep a silent call alive in relays that forget idle flows, and show a cut link.
        ("grpc.keepalive_time_ms", round(1000 * PING_SECONDS)),
        ("grpc.keepalive_timeout_ms", round(1000 * PING_TIMEOUT_SECONDS)),
        ("grpc.http2.ping_timeout_ms", round(1000 * PING_TIMEOUT_SECONDS)),
        ("grpc.http2.max_pings_without_data", 0),  # or they would stop after two
        # The first release forbids pings between calls, so an unused connection is closed.
        ("grpc.client_idle_timeout_ms", 30_000),
        # A new channel must not inherit the wait that another's failures have built up.
        ("grpc.use_local_subchannel_pool", 1),
    ]
    if _LOOPBACK.fullmatch(address):
        options.append(("grpc.enable_http_proxy", 0))  # a proxy's loopback is not ours
    if tls and tls.server_name:
        options.append(("grpc.ssl_target_name_override", tls.server_name))
    return options


def token_metadata(token: str | None) -> Metadata:
    if token is None:
        token = os.environ.get("BUCKETWHEEL_TOKEN", "")
    token = token.strip()  # one read from a file ends in a line break
    if not (token.isascii() and token.isprintable()):
        raise InvalidInputError.at("token", "a token must be printable ASCII")
    return (("authorization", f"Bearer {token}"),) if token else ()


def request_metadata(request_id: str | None) -> Metadata:
    if request_id is None:
        return ()
    if not re.fullmatch(f"[ -~]{{1,{_MOST_ID_CHARACTERS}}}", request_id):
        fault = f"must be 1 to {_MOST_ID_CHARACTERS} characters of printable ASCII"
        raise InvalidInputError.at("request_id", fault)
    return (("x-request-id", request_id),)
