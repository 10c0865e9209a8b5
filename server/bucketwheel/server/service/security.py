"""Who may call: TLS, client certificates and the bearer token."""

import hmac
import ipaddress
import socket
import ssl
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import grpc

from bucketwheel.server.service.visit import Visit
from bucketwheel.server.settings import Security, SettingError
from bucketwheel.server.telemetry import Telemetry

_HEALTH = "/grpc.health.v1.Health/"
_WRONG_KEY = "its key must be RSA, or ECDSA on P-256 or P-384 (not Ed25519 or P-521)"


class TokenGate(grpc.ServerInterceptor):
    """Health is left open, so that a proxy or an orchestrator can probe it."""

    def __init__(self, token: str, telemetry: Telemetry) -> None:
        if not (token and token.isascii() and token.isprintable()):
            raise SettingError("the token must be printable ASCII, and not empty")
        self._token = token.encode()
        self._telemetry = telemetry
        # It stands in for any kind of method, and never reads the request.
        self._refusal: grpc.RpcMethodHandler[Any, Any] = grpc.stream_unary_rpc_method_handler(
            self._refuse
        )

    def intercept_service(
        self,
        continuation: Callable[[grpc.HandlerCallDetails], "grpc.RpcMethodHandler[Any, Any] | None"],
        handler_call_details: grpc.HandlerCallDetails,
    ) -> "grpc.RpcMethodHandler[Any, Any] | None":
        header = dict(handler_call_details.invocation_metadata).get("authorization", "")
        scheme, _, token = str(header).partition(" ")
        known = hmac.compare_digest(token.strip().encode(errors="replace"), self._token)
        if (known and scheme.lower() == "bearer") or handler_call_details.method.startswith(
            _HEALTH
        ):
            return continuation(handler_call_details)
        return self._refusal

    def _refuse(self, _requests: object, context: grpc.ServicerContext) -> None:
        visit = Visit("refused", context, self._telemetry)
        visit.code, visit.facts["peer"] = grpc.StatusCode.UNAUTHENTICATED, context.peer()
        visit.record()
        context.abort(visit.code, "the bearer token is missing or wrong")


def is_loopback(host: str) -> bool:
    try:
        found = socket.getaddrinfo(host, None)
    except (OSError, UnicodeError) as error:
        raise SettingError(f"cannot resolve --host {host!r}: {error}") from error
    return all(ipaddress.ip_address(address[0]).is_loopback for *_, address in found)


def refuse_open_door(host: str, security: Security) -> None:
    guarded = security.token is not None or security.tls_client_ca is not None
    if not (is_loopback(host) or guarded or security.allow_unauthenticated):
        raise SettingError(
            f"--host {host} is open to other machines: set a token (--token-file or"
            " BUCKETWHEEL_TOKEN), require client certificates (--tls-client-ca), or pass"
            " --allow-unauthenticated"
        )


def server_credentials(security: Security) -> grpc.ServerCredentials | None:
    certificate, key, authority = security.tls_cert, security.tls_key, security.tls_client_ca
    if not (certificate or key or authority):
        return None
    if not (certificate and key):
        raise SettingError("TLS needs both --tls-cert and --tls-key")
    pair = (read_secret(key), read_secret(certificate))
    roots = read_secret(authority) if authority else None
    # gRPC would report a bad file only as a port that it cannot bind.
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    fault = f"{certificate} and {key} are not a PEM certificate and its unencrypted key"
    try:
        context.load_cert_chain(certificate, key, password="")
        if authority:
            fault = f"{authority} is not a PEM certificate"
            context.load_verify_locations(authority)
    except ssl.SSLError as error:
        raise SettingError(fault) from error
    if unusable := _why_unusable(pair[1]):
        raise SettingError(f"clients could not connect with {certificate}: {unusable}")
    return grpc.ssl_server_credentials([pair], roots, require_client_auth=authority is not None)


def _why_unusable(chain: bytes) -> str | None:
    """gRPC's TLS library can sign with more kinds of key than it accepts from a peer."""
    from cryptography import exceptions, x509  # only a server with TLS pays for importing it

    try:
        certificate = x509.load_pem_x509_certificate(chain)
        curve = getattr(certificate.public_key(), "curve", None)
    except exceptions.UnsupportedAlgorithm:
        return _WRONG_KEY
    except ValueError:  # this parser is stricter than gRPC's
        return None
    is_rsa = certificate.public_key_algorithm_oid == x509.PublicKeyAlgorithmOID.RSAES_PKCS1_v1_5
    if not (is_rsa or (curve and curve.name in ("secp256r1", "secp384r1"))):
        return _WRONG_KEY
    if certificate.not_valid_after_utc < datetime.now(UTC):
        return f"it expired on {certificate.not_valid_after_utc:%Y-%m-%d}"
    return None


def read_secret(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise SettingError(f"cannot read {path}: {error.strerror}") from error
