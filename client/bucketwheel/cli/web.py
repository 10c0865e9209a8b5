"""The command `web`."""

import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated
from urllib.parse import urlencode

import typer

from bucketwheel.cli.connecting import ServerOptions
from bucketwheel.cli.flag_groups import takes_flags
from bucketwheel.cli.following import signals_as_ctrl_c
from bucketwheel.cli.installation import require_server
from bucketwheel.cli.own_service import own_service
from bucketwheel.cli.printing import say
from bucketwheel.client import Client, InvalidInputError
from bucketwheel.client.extras import require_extra


@takes_flags("server_options", ServerOptions)
def web(
    folder: Annotated[
        Path,
        typer.Argument(metavar="FOLDER", file_okay=False, help="Holds the yards and their plans."),
    ] = Path(),
    *,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")
    ] = 8750,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Beyond loopback, it needs --page-token.")
    ] = "127.0.0.1",
    page_token: Annotated[
        str | None,
        typer.Option(
            metavar="TEXT", envvar="BUCKETWHEEL_PAGE_TOKEN", help="Browsers must then give it."
        ),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
    server_options: ServerOptions,
) -> None:
    """Plan in a browser: drop a workbook, watch the plan form, drag it, and replan."""
    require_extra("web")
    from bucketwheel.web.serving import listen, opened, serve

    if server_options.server is None:
        require_server("without --server, this command")
    with (
        suppress(KeyboardInterrupt),
        signals_as_ctrl_c(),
        listen(host, port, page_token) as listener,
        opened(folder) as (files, history),
        _connected(server_options, files.private("jobs.sqlite")) as client,
    ):
        address = _address(host, listener.getsockname()[1])
        advice = ["Add /?token=… to that address, once for each browser."] * bool(page_token)
        say([f"Planning in {files.root} at {address}", *advice, "Ctrl-C stops it."])
        if browser:  # on a thread, since a browser in the terminal does not return
            query = f"/?{urlencode({'token': page_token})}" if page_token else ""
            threading.Thread(target=webbrowser.open, args=(address + query,), daemon=True).start()
        serve(listener, files, history, client, page_token)


@contextmanager
def _connected(options: ServerOptions, job_store: Path) -> Iterator[Client]:
    if options.server is not None:
        with options.connect() as client:
            client.list_solvers()  # a wrong address or token is told now
            yield client
        return
    if replace(options, token=None, token_file=None, plugin_dir=None) != ServerOptions():
        raise InvalidInputError("the TLS flags need --server")
    with own_service(job_store, options.plugin_dir) as client:
        yield client


def _address(host: str, port: int) -> str:
    name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"
