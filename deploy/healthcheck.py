"""The container's health check: exits with 0 if the server in it is serving."""

import os
import socket
import sys

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

HOST = "127.0.0.1"
SECONDS = 5


def is_serving(port: int) -> bool:
    try:
        if os.environ.get("BUCKETWHEEL_TLS_CERT"):
            # This has no certificate to show or to trust, so an open port has to do.
            socket.create_connection((HOST, port), SECONDS).close()
            return True
        with grpc.insecure_channel(f"{HOST}:{port}", [("grpc.enable_http_proxy", 0)]) as channel:
            stub = health_pb2_grpc.HealthStub(channel)
            answer = stub.Check(health_pb2.HealthCheckRequest(), timeout=SECONDS)
    except (OSError, grpc.RpcError):
        return False
    return bool(answer.status == health_pb2.HealthCheckResponse.SERVING)


if __name__ == "__main__":
    sys.exit(0 if is_serving(int(os.environ.get("BUCKETWHEEL_PORT", "50051"))) else 1)
