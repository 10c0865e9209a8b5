"""The container's health check: exits with 0 if the server in it is serving.

It finds out for itself whether the port speaks TLS, since flags may have turned that on.
"""

import asyncio
import contextlib
import os
import ssl
import sys

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

LOOPBACK = "127.0.0.1"
SECONDS = 5


async def is_serving(host: str, port: int) -> bool:
    try:
        async with asyncio.timeout(SECONDS):
            answer = await ask(host, port)
            return await ask_over_tls(host, port) if answer is None else answer
    except OSError:
        return False


async def ask(host: str, port: int) -> bool | None:
    """None if no gRPC comes back in plain text."""
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    async with grpc.aio.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        try:
            answer = await health_pb2_grpc.HealthStub(channel).Check(
                health_pb2.HealthCheckRequest()
            )
        except grpc.RpcError:
            return None
    return bool(answer.status == health_pb2.HealthCheckResponse.SERVING)


async def ask_over_tls(host: str, port: int) -> bool:
    """gRPC insists on verifying the certificate, which needs its authority: so go by a relay.

    No secret is sent. A server that wants a client certificate ends the connection after the
    handshake, and then the handshake has to do.
    """
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    context.set_alpn_protocols(["h2"])
    from_server, to_server = await asyncio.open_connection(host, port, ssl=context)

    async def relay(from_caller: asyncio.StreamReader, to_caller: asyncio.StreamWriter) -> None:
        with contextlib.suppress(asyncio.CancelledError):
            await asyncio.gather(copy(from_caller, to_server), copy(from_server, to_caller))

    async with await asyncio.start_server(relay, LOOPBACK, 0) as entrance:
        return await ask(*entrance.sockets[0].getsockname()) is not False


async def copy(source: asyncio.StreamReader, goal: asyncio.StreamWriter) -> None:
    with contextlib.closing(goal), contextlib.suppress(OSError):
        while data := await source.read(4096):
            goal.write(data)


def own_address() -> tuple[str, int]:
    host = os.environ.get("BUCKETWHEEL_HOST", "").strip("[]")
    port = os.environ.get("BUCKETWHEEL_PORT", "")  # Kubernetes may put a Service's URL there
    wildcards = {"": LOOPBACK, "0.0.0.0": LOOPBACK, "::": "::1"}
    return wildcards.get(host, host), int(port) if port.isdecimal() else 50051


if __name__ == "__main__":
    sys.exit(0 if asyncio.run(is_serving(*own_address())) else 1)
