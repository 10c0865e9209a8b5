"""Runs inside the image: starts it as a container engine would, and solves the month as a job.

Its arguments are the month's file, and the image's configuration as JSON.
"""

import json
import os
import secrets
import socket
import subprocess
import sys
import time
from pathlib import Path

from bucketwheel.client import Client, read_instance

STARTING_SECONDS, SEARCH_SECONDS, WAITING_SECONDS = 120, 10, 120


def expect(holds: object, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def becomes_healthy(server: "subprocess.Popen[bytes]", health_check: list[str]) -> bool:
    give_up = time.monotonic() + STARTING_SECONDS
    while server.poll() is None and time.monotonic() < give_up:
        if subprocess.run(health_check).returncode == 0:
            return True
        time.sleep(1)
    return False


def solve(month: Path, address: str) -> None:
    instance = read_instance(month)
    with Client(address) as client:
        job = client.submit_job(instance, time_limit=SEARCH_SECONDS)
        response = client.wait_job(job.id, timeout=WAITING_SECONDS).response
        expect(response.final and response.HasField("schedule"), "a job solves the month")
        verdict = client.check(instance, response.schedule)
    expect(verdict.feasible, f"the checker passes {response.solver}'s {response.objective:,.0f}")


def compiled_code() -> dict[Path, int]:
    files = Path(os.environ["XDG_CACHE_HOME"]).glob("bucketwheel/*/*")
    return {file: file.stat().st_mtime_ns for file in files}


def main() -> None:
    month, config = Path(sys.argv[1]), json.loads(sys.argv[2])
    expect(0 != os.getuid() == int(config["User"]), f"it runs as user {config['User']}")
    # A chroot shares the machine's network, so the server keeps to loopback.
    host, port = "127.0.0.1", str(free_port())
    token = secrets.token_hex()
    os.environ.update(BUCKETWHEEL_HOST=host, BUCKETWHEEL_PORT=port, BUCKETWHEEL_TOKEN=token)
    built = compiled_code()
    with subprocess.Popen([*config["Entrypoint"], *config["Cmd"]]) as server:
        try:
            health_check = config["Healthcheck"]["Test"][1:]
            expect(becomes_healthy(server, health_check), "its health check passes")
            solve(month, f"{host}:{port}")
        finally:
            server.terminate()
    expect(server.returncode == 0, "it stops cleanly")
    subprocess.run([*config["Entrypoint"], "plugin", "prepare"], check=True)  # any it had left
    expect(built and compiled_code() == built, "it has compiled nothing since it was built")


if __name__ == "__main__":
    main()
