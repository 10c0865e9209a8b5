"""Real Envoy with the deployed configuration, in which only the addresses are replaced."""

import json
import os
import subprocess
import sys
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import yaml

from tests.support.servers import wait_until

DEPLOY = Path(__file__).parents[2] / "deploy"
HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def loopback(port):
    return {"socket_address": {"address": "127.0.0.1", "port_value": port}}


class Envoy:
    def __init__(self, admin):
        self._admin = admin

    @property
    def address(self):
        (listener,) = self._ask("listeners")["listener_statuses"]
        return f"127.0.0.1:{listener['local_address']['socket_address']['port_value']}"

    def statistic(self, name):
        found = self._ask("stats")["stats"]
        return sum(each["value"] for each in found if each.get("name") == name)

    def await_healthy(self, replicas):
        wait_until(lambda: self.statistic("listener_manager.workers_started"))
        wait_until(lambda: self.statistic("cluster.replicas.membership_healthy") == replicas)

    def _ask(self, page):
        with HTTP.open(f"http://{self._admin}/{page}?format=json") as answer:
            return json.load(answer)


@contextmanager
def running_envoy(folder, servers, ping_seconds=None):
    config = yaml.safe_load((DEPLOY / "envoy.yaml").read_text())
    (listener,), (cluster,) = (config["static_resources"][k] for k in ("listeners", "clusters"))
    listener["address"] = loopback(0)
    if ping_seconds:
        manager = listener["filter_chains"][0]["filters"][0]["typed_config"]
        options = manager["http2_protocol_options"]
        pings = options["connection_keepalive"] | {"interval": f"{ping_seconds}s"}
        options["connection_keepalive"] = pings  # a copy, since the cluster shares it
    cluster["load_assignment"]["endpoints"] = [
        {"lb_endpoints": [{"endpoint": {"address": loopback(each.port)}} for each in servers]}
    ]
    config["admin"] = {"address": loopback(0)}  # To learn the port, and to watch.
    (folder / "envoy.json").write_text(json.dumps(config))
    admin = folder / "admin"
    command = [
        Path(sys.executable).with_name("envoy"),
        *("--config-path", folder / "envoy.json", "--admin-address-path", admin),
        *("--concurrency", "1", "--log-level", "error", "--disable-hot-restart"),
    ]
    with subprocess.Popen(list(map(os.fspath, command)), cwd=DEPLOY) as process:
        try:
            wait_until(lambda: process.poll() is not None or (admin.exists() and admin.read_text()))
            assert process.poll() is None, "Envoy did not start"
            envoy = Envoy(admin.read_text())
            envoy.await_healthy(len(servers))
            yield envoy
        finally:
            process.kill()
