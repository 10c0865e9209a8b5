"""Starts a server on a free loopback port, solves the example month through it, and stops."""

import json
import os
import subprocess
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Thread

from bucketwheel.cli.plan import plan_lines
from bucketwheel.client import Client, read_instance


@contextmanager
def own_server() -> Iterator[str]:
    command = [sys.executable, "-m", "bucketwheel.cli", "serve", "--host=127.0.0.1", "--port=0"]
    # Settings meant for a real server, such as its token, are not for this one.
    env = {name: text for name, text in os.environ.items() if not name.startswith("BUCKETWHEEL_")}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=env) as server:
        assert server.stderr
        try:
            address = _address_in(server.stderr)
            # A server whose log nobody reads would stall once the pipe is full.
            Thread(target=deque, args=(server.stderr, 0), daemon=True).start()
            yield address
        finally:
            server.terminate()
            server.wait()


def _address_in(log: Iterator[str]) -> str:
    earlier = []
    for line in log:
        if line.startswith("{") and (entry := json.loads(line))["event"] == "serving":
            return str(entry["address"])
        earlier.append(line)
    sys.exit(f"The server did not start:\n{''.join(earlier)}")


def main() -> None:
    instance = read_instance(Path(__file__).with_name("month.json"))
    with own_server() as address, Client(address) as client:
        print(f"Solving on {address}, for up to 10 s\n", flush=True)
        response = client.solve(instance)
    print(*plan_lines(instance, response), sep="\n")
    sys.exit(0 if response.HasField("schedule") else 1)


if __name__ == "__main__":
    main()
