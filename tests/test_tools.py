"""The set-up of `make test`, on machines that are made to lack programs by a PATH of their own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
COMPOSE_TEST = (
    "tests/deploy/test_containers.py::test_compose_accepts_the_file_but_only_with_a_token"
)


@pytest.fixture
def machine(tmp_path):
    """Runs Python where the only programs are the given shell scripts."""

    def run(programs, *arguments, ci=""):
        for name, script in programs.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)
        env = os.environ | {"PATH": str(tmp_path), "CI": ci}
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(("ci", "code"), [("", 0), ("true", 1)])
def test_docker_without_compose_is_a_named_skip_but_a_failure_in_ci(machine, ci, code):
    ended = machine({"docker": "exit 1"}, "-m", "pytest", COMPOSE_TEST, ci=ci)
    advice = "Docker Compose. To get it: sudo apt-get install docker-compose"
    assert ended.returncode == code, ended.stdout
    assert advice in ended.stdout
    assert ci or f"1 test needs {advice}" in ended.stdout.splitlines()[-3:]


def test_only_what_is_missing_is_installed_and_one_refusal_stops_nothing(machine, tmp_path):
    apt = f'for last; do :; done; echo $last >> {tmp_path}/asked; [ "${{last#chromium}}" = $last ]'
    sudo = 'while [ $# -gt 0 ] && [ "$1" != apt-get ]; do shift; done; "$@"'
    programs = {"apt-get": apt, "sudo": sudo, "docker": "exit 1", "npm": "", "postgres": ""}
    writer_alone = {"soffice": "", "soffice.bin": ""}
    assert machine(programs | writer_alone, "scripts/tools.py").returncode == 0
    asked = (tmp_path / "asked").read_text().split()
    assert asked == ["update", "chromium", "chromium-browser", "docker-compose", "libreoffice-calc"]


def test_a_machine_without_apt_goes_on_to_the_tests(machine):
    ended = machine({}, "scripts/tools.py")
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "", "")
