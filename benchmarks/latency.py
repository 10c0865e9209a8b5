"""A warm, small call beside a bare gRPC echo of the same request, each to another process."""

import multiprocessing
import statistics
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection

import grpc
from google.protobuf.json_format import ParseDict

from benchmarks import generators
from benchmarks.measuring import median_seconds, table, warm_server
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.solver_service_pb2 import SolveRequest

ROUNDS, CALLS = 10, 200


def serve_echo(parent: Connection) -> None:
    server = grpc.server(ThreadPoolExecutor(4))
    echo: grpc.RpcMethodHandler[bytes, bytes] = grpc.unary_unary_rpc_method_handler(
        lambda request, _: request
    )
    server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler("Echo", {"Echo": echo})])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    parent.send(port)
    parent.poll(None)
    server.stop(None)


def run() -> None:
    instance = ParseDict(generators.yard(20, 1, reclaimers=1), Instance())
    payload = SolveRequest(instance=instance).SerializeToString()
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=serve_echo, args=(theirs,), daemon=True)
    process.start()
    with warm_server() as (_, client), grpc.insecure_channel(f"127.0.0.1:{ours.recv()}") as channel:
        call: grpc.UnaryUnaryMultiCallable[bytes, bytes] = channel.unary_unary("/Echo/Echo")
        # Taking turns spreads any drift of the machine over both.
        rounds = [
            (
                median_seconds(lambda: call(payload), CALLS),
                median_seconds(lambda: client.solve(instance), CALLS),
            )
            for _ in range(ROUNDS)
        ]
    ours.close()
    process.join()
    echo, solve = map(statistics.median, zip(*rounds, strict=True))
    row = [f"{1e3 * echo:.2f}", f"{1e3 * solve:.2f}", f"{solve / echo:.1f}"]
    print(table(["echo ms", "Solve ms, one reclaimer, 20 stockpiles", "ratio"], [row]))
