"""The flags that say which server to call. Without one, a server runs inside the command."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from bucketwheel.cli.installation import require_server
from bucketwheel.client import Client, InvalidInputError, Tls


def _flag(name: str, metavar: str | None, help_text: str, **more: Any) -> Any:
    return typer.Option(name, metavar=metavar, help=help_text, rich_help_panel="Server", **more)


@dataclass(frozen=True, kw_only=True)
class ServerOptions:
    server: Annotated[
        str | None, _flag("--server", "HOST:PORT", "Call this server instead of working here.")
    ] = None
    token: Annotated[
        str | None, _flag("--token", "TEXT", "Its bearer token.", envvar="BUCKETWHEEL_TOKEN")
    ] = None
    token_file: Annotated[
        Path | None, _flag("--token-file", "FILE", "A file that holds the token.")
    ] = None
    tls: Annotated[bool, _flag("--tls", None, "Use TLS; the next four flags imply it.")] = False
    tls_ca: Annotated[
        Path | None,
        _flag("--tls-ca", "FILE", "The authority that signed the server's certificate."),
    ] = None
    tls_cert: Annotated[
        Path | None, _flag("--tls-cert", "FILE", "Your certificate, for mutual TLS.")
    ] = None
    tls_key: Annotated[Path | None, _flag("--tls-key", "FILE", "Your certificate's key.")] = None
    tls_server_name: Annotated[
        str | None, _flag("--tls-server-name", "NAME", "The name on the server's certificate.")
    ] = None
    plugin_dir: Annotated[
        Path | None,
        _flag(
            "--plugin-dir",
            "DIR",
            "Without --server, also load the plugins in this folder.",
            exists=True,
            file_okay=False,
        ),
    ] = None

    @contextmanager
    def connect(self) -> Iterator[Client]:
        if self.server is None:
            if self._tls():
                raise InvalidInputError("the TLS flags need --server")
            require_server("without --server, this command")
            from bucketwheel.server.embedded import embedded_server

            with embedded_server(self.plugin_dir) as address, Client(address, token="") as client:
                yield client
            return
        if self.plugin_dir:
            raise InvalidInputError(
                "--plugin-dir cannot go with --server, which has its own plugins"
            )
        with Client(self.server, token=self._token(), tls=self._tls()) as client:
            yield client

    def _token(self) -> str | None:
        if self.token_file is None:
            return self.token
        try:
            return self.token_file.read_text(encoding="utf-8-sig", errors="replace")
        except OSError as error:
            raise InvalidInputError(f"{self.token_file}: {error.strerror}") from error

    def _tls(self) -> Tls | None:
        tls = Tls(
            ca=self.tls_ca,
            certificate=self.tls_cert,
            key=self.tls_key,
            server_name=self.tls_server_name,
        )
        return tls if self.tls or tls != Tls() else None
