"""A real `bucketwheel web` on a free loopback port, and calls to it as its page makes them."""

import json
import os
import re
import secrets
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

from tests.support.servers import BUCKETWHEEL, wait_until

QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


class Answer(NamedTuple):
    status: int
    headers: dict[str, str]
    body: bytes


class RefusedError(Exception):
    pass


class Site:
    def __init__(self, folder: Path, process: "subprocess.Popen[str]") -> None:
        assert process.stdout
        line = process.stdout.readline()
        found = re.search(r"http://127.0.0.1:(\d+)$", line)
        assert found, line
        self.folder, self.process, self.port = folder, process, int(found[1])
        self.address = f"http://127.0.0.1:{self.port}"

    def link(self, **route: str) -> str:
        return f"{self.address}/#{urlencode(route)}"

    def request(
        self,
        method: str,
        path: str,
        body: Any = None,
        headers: Mapping[str, str] | None = None,
    ) -> Answer:
        own = {"Origin": self.address} if headers is None else dict(headers)
        with closing(HTTPConnection("127.0.0.1", self.port)) as connection:
            connection.request(method, path, body, own)
            answer = connection.getresponse()
            return Answer(
                answer.status, {k.lower(): v for k, v in answer.getheaders()}, answer.read()
            )

    def ask(self, what: str, *names: str, **more: str) -> bytes:
        query = urlencode([*(("name", name) for name in names), *more.items()])
        return _body(self.request("GET", f"/api/{what}?{query}"))

    def view(self, what: str, *names: str) -> Any:
        return json.loads(self.ask(what, *names))

    def upload(self, name: str, data: bytes) -> None:
        _body(self.request("PUT", f"/api/file?{urlencode({'name': name})}", data))

    def command(self, kind: str, **fields: Any) -> Any:
        command = {"id": secrets.token_hex(8), "kind": kind, **fields}
        return json.loads(_body(self.request("POST", "/api/command", json.dumps(command))))

    def act(self, view: Mapping[str, Any], kind: str, **fields: Any) -> Any:
        """On a plan as that view shows it. Returns the view that comes of it."""
        return self.command(kind, plan=view["name"], base=view["step"], **fields)["view"]

    def finished(self, name: str) -> Any:
        """The plan's view, once its search has ended."""

        def has_ended() -> bool:
            return not any(
                x["isSolving"] for x in self.view("folder")["plans"] if x["name"] == name
            )

        wait_until(has_ended)
        self.view("folder")  # by now its file is written too
        return self.view("plan", name)

    def cut_short(self, name: str) -> Any:
        """Likewise, but it is stopped as soon as it has a plan."""
        wait_until(lambda: (view := self.view("plan", name))["drawing"] or not view["isSolving"])
        self.command("stop", plan=name, base="")
        return self.finished(name)


def _body(answer: Answer) -> bytes:
    if answer.status != 200:
        raise RefusedError(f"{answer.status}: {json.loads(answer.body)['error']}")
    return answer.body


@contextmanager
def running_site(folder: Path, *flags: object, command: str | Path = BUCKETWHEEL) -> Iterator[Site]:
    """Later flags win, so a test may name a port of its own."""
    with subprocess.Popen(
        [command, "web", folder, "--no-browser", "--port", "0", *map(str, flags)],
        cwd=folder,
        stdout=subprocess.PIPE,
        text=True,
        env={
            k: v for k, v in os.environ.items() if not k.startswith(("BUCKETWHEEL_", "PYTHONPATH"))
        },
    ) as process:
        try:
            yield Site(folder, process)
        finally:
            process.terminate()
            try:
                process.wait(40)
            finally:
                process.kill()
