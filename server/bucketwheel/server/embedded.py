"""The service inside the calling process, for commands that are given no server."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from bucketwheel.server.assembly import Assembly
from bucketwheel.server.settings import Settings
from bucketwheel.server.telemetry import Telemetry

_MOST_SOCKET_PATH_BYTES = 100
_SOCKET_NAME_BYTES = 30


@contextmanager
def embedded_server(plugin_dir: Path | None = None) -> Iterator[str]:
    """Yields the address of a socket that only this user can reach. Raises SettingError."""
    settings = Settings(plugin_dir=Path(plugin_dir) if plugin_dir else None)
    assembly = Assembly(settings, Telemetry(None), prepare_ahead=False)
    with tempfile.TemporaryDirectory(
        prefix="bucketwheel-", dir=_short_temporary_folder()
    ) as folder:
        address = f"unix:{quote(os.fsencode(folder))}/socket"  # gRPC reads it as a URI
        assembly.server.add_insecure_port(address)
        try:
            assembly.start()
            yield address
        finally:
            assembly.stop(grace=0)


def _short_temporary_folder() -> str:
    usual = tempfile.gettempdir()
    fits = len(os.fsencode(usual)) + _SOCKET_NAME_BYTES <= _MOST_SOCKET_PATH_BYTES
    return usual if fits else "/tmp"
