"""The programs that tests need and pip cannot install. Run it to get the missing ones from apt.

It never fails: a test that lacks its program says so itself.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple


class Tool(NamedTuple):
    title: str
    find: Callable[[], str | list[str] | None]
    packages: tuple[str, ...]
    """Debian's name for it, then those of other releases and of Ubuntu."""


def _on_path(*names: str) -> str | None:
    return next(filter(None, map(shutil.which, names)), None)


def _compose() -> list[str] | None:
    """`docker` may well come without its Compose plugin, so only an answer counts."""
    for command in (["docker", "compose"], ["docker-compose"]):
        if shutil.which(command[0]) and _succeeds(*command, "version", quietly=True):
            return command
    return None


def _postgres() -> str | None:
    """Debian keeps the server off PATH."""
    found = _on_path("postgres") or max(
        Path("/usr/lib/postgresql").glob("*/bin/postgres"), default=""
    )
    return str(Path(found).resolve()) if found else None


def _soffice() -> str | None:
    """Every part of LibreOffice brings `soffice`, but only Calc opens spreadsheets."""
    if (path := _on_path("soffice", "libreoffice")) is None:
        return None
    folder = Path(path).resolve().parent
    return None if (folder / "soffice.bin").exists() and not (folder / "scalc").exists() else path


TOOLS = {
    "chromium": Tool(
        "Chromium",
        partial(_on_path, "chromium", "chromium-browser", "google-chrome"),
        ("chromium", "chromium-browser"),
    ),
    "compose": Tool("Docker Compose", _compose, ("docker-compose", "docker-compose-v2")),
    "npm": Tool("npm", partial(_on_path, "npm"), ("npm",)),
    "postgres": Tool("the Postgres server", _postgres, ("postgresql",)),
    "soffice": Tool("LibreOffice Calc", _soffice, ("libreoffice-calc",)),
}


def install_missing() -> None:
    missing = [tool for tool in TOOLS.values() if not tool.find()]
    if not missing or not (apt := _apt()):
        return
    print(f"Installing for the tests: {', '.join(tool.title for tool in missing)}", flush=True)
    _succeeds(*apt, "update")
    for tool in missing:  # one by one, so that a package that is not to be had stops no other
        for package in tool.packages:
            if _succeeds(*apt, "install", "--no-install-recommends", "--no-remove", package):
                break


def _apt() -> list[str] | None:
    """The command, if this machine has apt and this user may run it."""
    if not shutil.which("apt-get"):
        return None
    apt = ["apt-get", "-qq", "--yes", "-o", "Dpkg::Use-Pty=0", "-o", "DPkg::Lock::Timeout=120"]
    if os.geteuid() == 0:
        return apt
    sudo = ["sudo"] if sys.stdin.isatty() else ["sudo", "--non-interactive"]
    asking = ["--prompt", "Password of %p, to install what the tests need: ", "true"]
    allowed = shutil.which("sudo") and _succeeds(*sudo, *asking)
    return [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", *apt] if allowed else None


def _succeeds(*command: str, quietly: bool = False) -> bool:
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    errors = subprocess.DEVNULL if quietly else None
    try:
        ended = subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, stderr=errors)
    except OSError:
        return False
    return ended.returncode == 0


if __name__ == "__main__":
    install_missing()
