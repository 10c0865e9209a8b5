"""Opens the folder and the port, and serves until a signal comes."""

import gc
import os
import socket
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import uvicorn

from bucketwheel.client import Client, InvalidInputError
from bucketwheel.web.app import application
from bucketwheel.web.guard import is_loopback
from bucketwheel.web.planning.desk import Desk
from bucketwheel.web.store.folder import Folder
from bucketwheel.web.store.history import History

_SHORTEST_TOKEN = 16


def listen(host: str, port: int, token: str | None) -> socket.socket:
    if token is None and not is_loopback(host):
        raise InvalidInputError(
            f"on {host} other machines could reach the page, so it needs a token: "
            "set BUCKETWHEEL_PAGE_TOKEN"
        )
    if token is not None and len(token) < _SHORTEST_TOKEN:
        raise InvalidInputError(f"the page's token needs at least {_SHORTEST_TOKEN} characters")
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        cause = (
            os.strerror(number).lower() if (number := error.errno or 0) > 0 else "no such address"
        )
        raise InvalidInputError(
            f"cannot listen on {host}:{port}: {cause}; choose another --host or --port"
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or small answers wait 40 ms
    return listener


@contextmanager
def opened(root: Path) -> Iterator[tuple[Folder, History]]:
    folder = Folder(root)
    with closing(History(folder.private("history.sqlite"))) as history:
        yield folder, history


def serve(
    listener: socket.socket, folder: Folder, history: History, client: Client, token: str | None
) -> None:
    desk = Desk(folder, history, client)
    config = uvicorn.Config(
        application(desk, token),
        ws="none",
        lifespan="off",
        log_level="error",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=5,
    )
    desk.searches.follow_all()
    # A large plan is many small tuples, and looking for cycles among them would delay a verdict.
    gc.freeze()
    gc.set_threshold(50_000)
    try:
        uvicorn.Server(config).run([listener])
    finally:
        desk.searches.close()
        desk.sync.close()
