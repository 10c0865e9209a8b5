"""Puts registry, engine and gRPC together. `serve` and the embedded server both use it."""

from concurrent.futures import ThreadPoolExecutor

import grpc

from bucketwheel.server.engine import Engine
from bucketwheel.server.registry import Registry
from bucketwheel.server.registry.watching import Watcher
from bucketwheel.server.service.security import TokenGate
from bucketwheel.server.service.servicer import Servicer
from bucketwheel.server.settings import SettingError, Settings
from bucketwheel.server.telemetry import Telemetry

_SPARE_THREADS = 64
"""For Check, health and refusals, when solves fill both lanes and their queues."""
_START_UP_SECONDS = 10.0
"""A plugin that takes longer to admit joins a server that is already running."""


class Assembly:
    def __init__(
        self,
        settings: Settings,
        telemetry: Telemetry,
        *,
        prepare_ahead: bool,
        more_threads: int = 0,
    ) -> None:
        if settings.plugin_dir and not settings.plugin_dir.is_dir():
            raise SettingError(f"the plugin folder {settings.plugin_dir} is not a folder")
        self.registry = Registry(settings, telemetry, prepare_ahead=prepare_ahead)
        self.watcher = Watcher(self.registry, settings.plugin_dir)
        self.engine = Engine(self.registry, settings, telemetry)
        token = settings.security.token
        threads = self.engine.most_calls + _SPARE_THREADS + more_threads
        self.server = grpc.server(
            ThreadPoolExecutor(threads, thread_name_prefix="call"),
            interceptors=[] if token is None else [TokenGate(token, telemetry)],
            maximum_concurrent_rpcs=threads,
            options=[
                ("grpc.so_reuseport", 0),  # or a second server would share the port silently
                ("grpc.max_receive_message_length", settings.limits.message_bytes),
                # Notice a caller that vanished, and let one that waits on a long solve ping.
                ("grpc.keepalive_time_ms", 60_000),
                ("grpc.http2.min_ping_interval_without_data_ms", 1_000),
                ("grpc.keepalive_permit_without_calls", 1),  # Envoy pings between calls too
            ],
        )
        Servicer(self.engine, settings.limits, telemetry).add_to(self.server)

    def start(self) -> None:
        self.watcher.reload_installed()
        self.registry.await_trials(_START_UP_SECONDS)
        self.server.start()

    def stop(self, grace: float) -> None:
        self.engine.shut_down()
        self.server.stop(grace).wait()
        self.registry.close()
