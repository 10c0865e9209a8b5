"""Installs outside the checkout: chiefly the light client, with the newest of its dependencies."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest

from tests.support.planning_page import running_site

ROOT = Path(__file__).parents[2]
ZIGZAG = ROOT / "examples" / "zigzag.json"
PROGRAM = """
import sys
from bucketwheel.client import BucketwheelError, Client, read_instance, write_result
from bucketwheel.client.charts import Chart
from bucketwheel.client.report import render_report

instance = read_instance(sys.argv[2])
with Client(sys.argv[1]) as client:
    response = client.solve(instance, time_limit=60)
write_result("work.csv", instance, response)
print(round(response.objective, 6), "</html>" in render_report(instance, response))
chart = Chart(instance, response.schedule)
for lacking in (chart.svg, lambda: write_result("work.xlsx", instance, response)):
    try:
        lacking()
    except BucketwheelError as error:
        print(error)
"""


def run(*command, cwd=None, check=True):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    ended = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert not check or ended.returncode == 0, ended.stderr
    return ended


class Environment:
    def __init__(self, folder, *installing):
        self.folder = folder
        venv.create(folder, symlinks=True)
        run(sys.executable, "-m", "pip", "--python", folder, "install", *installing)

    def run(self, program, *arguments, check=True):
        return run(self.folder / "bin" / program, *arguments, cwd=self.folder, check=check)

    def refusal(self, *arguments):
        ended = self.run("bucketwheel", *arguments, check=False)
        assert (ended.returncode, ended.stdout) == (2, ""), ended.stderr
        return ended.stderr


def build(source, folder, *flags):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, *flags, source)
    (wheel,) = folder.glob("*.whl")
    return wheel


def files_in(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "dist-info" not in name}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from the sdist."""
    return build(ROOT / "client", tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="module")
def bare(tmp_path_factory, wheel):
    return Environment(tmp_path_factory.mktemp("bare"), wheel)


@pytest.fixture(scope="module")
def commands(tmp_path_factory, wheel):
    return Environment(tmp_path_factory.mktemp("commands"), "--no-compile", f"{wheel}[cli]")


def test_it_is_under_60_mb(bare):
    assert 5e6 < sum(path.lstat().st_size for path in bare.folder.rglob("*")) < 60e6


def test_it_solves_against_a_server_and_names_the_extras_that_it_lacks(bare, server):
    solved, chart, sheet = bare.run(
        "python", "-c", PROGRAM, server.address, ZIGZAG
    ).stdout.splitlines()
    assert solved == "14.4 True"
    assert "pip install 'bucketwheel-client[charts]'" in chart
    assert "pip install 'bucketwheel-client[sheets]'" in sheet
    assert "pip install 'bucketwheel-client[cli]'" in bare.refusal("--help")


def test_its_commands_call_a_server(commands, server):
    solved = commands.run("bucketwheel", "solve", ZIGZAG, "--server", server.address, "--json")
    assert json.loads(solved.stdout)["objective"] == pytest.approx(14.4)
    assert commands.run("bucketwheel", "--version").stdout.startswith("bucketwheel-client ")


@pytest.mark.parametrize(
    "command", [["serve", "--port", "0"], ["plugin", "prepare"], ["solve", ZIGZAG]]
)
def test_what_needs_the_solvers_says_how_to_get_them(commands, command):
    assert "run `pip install .` at the root" in commands.refusal(*command)


@pytest.mark.parametrize(("file", "extra"), [("plan.png", "charts"), ("plan.xlsx", "sheets")])
def test_a_missing_extra_is_named_before_the_solve(commands, server, file, extra):
    refusal = commands.refusal("solve", ZIGZAG, "--server", server.address, "--out", file)
    assert f"pip install 'bucketwheel-client[{extra}]'" in refusal


@pytest.fixture(scope="module")
def git_url(tmp_path_factory):
    clone = tmp_path_factory.mktemp("clone")
    for folder in ("client", "plugins", "protos", "server"):
        shutil.copytree(ROOT / folder, clone / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in (".gitignore", "README.md", "pyproject.toml"):
        shutil.copy(ROOT / file, clone)
    settings = ("user.name=test", "user.email=test@localhost", "commit.gpgsign=false")
    git = ["git", *(word for setting in settings for word in ("-c", setting))]
    for step in (["init"], ["add", "."], ["commit", "--no-verify", "-m", "All"]):
        run(*git, *step, cwd=clone)
    return f"git+{clone.as_uri()}"


def plan_an_example(environment, folder, *flags):
    with running_site(folder, *flags, command=environment.folder / "bin" / "bucketwheel") as site:
        index = site.request("GET", "/").body.decode()
        for file in [*re.findall(r'(?:href|src)="(.+?)"', index), "licences.txt"]:
            assert site.request("GET", f"/{file}").status == 200
        yard = site.command("example", terminal="yard")["yard"]
        return site.cut_short(site.command("solve", yard=yard, seconds=120)["plan"])


def test_the_page_works_from_the_wheel_with_its_extra(wheel, commands, server, tmp_path):
    assert "pip install 'bucketwheel-client[web]'" in commands.refusal("web", "--no-browser")
    environment = Environment(tmp_path / "web", "--no-compile", f"{wheel}[web]")
    assert plan_an_example(environment, tmp_path, "--server", server.address)["drawing"]


def test_the_page_works_from_a_git_url_of_the_whole(git_url, tmp_path):
    """It borrows the dependencies, which are large, but nothing of the checkout."""
    run(
        sys.executable,
        "-m",
        "pip",
        "wheel",
        "--no-deps",
        "--no-build-isolation",
        git_url,
        cwd=tmp_path,
    )
    environment = Environment(
        tmp_path / "whole", "--no-deps", "--no-compile", *tmp_path.glob("*.whl")
    )
    (packages,) = environment.folder.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    found = environment.run("python", "-c", "import bucketwheel; print(*bucketwheel.__path__)")
    assert found.stdout.strip() == str(packages / "bucketwheel")
    assert plan_an_example(environment, tmp_path)["drawing"]


def test_a_git_url_and_the_root_give_the_same_files(wheel, git_url, tmp_path):
    url = f"{git_url}#subdirectory=client"
    run(
        sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", url, cwd=tmp_path
    )
    light = files_in(wheel)
    assert files_in(*tmp_path.glob("*.whl")) == light
    assert {name.split("/")[1] for name in light} == {"cli", "client", "v1", "web"}
    assert light.items() < files_in(build(ROOT, tmp_path / "whole", "--wheel")).items()


def test_the_root_has_the_same_version_and_needs_all_that_the_client_does():
    whole, light = (
        tomllib.loads((folder / "pyproject.toml").read_text())["project"]
        for folder in (ROOT, ROOT / "client")
    )
    needs = set(light["dependencies"]).union(*light["optional-dependencies"].values())
    (protobuf,) = {need for need in needs if "bucketwheel" not in need} - set(whole["dependencies"])
    assert protobuf.startswith("protobuf>=")
    assert "<" not in protobuf
    assert whole["version"] == light["version"]
    assert not [need for need in whole["dependencies"] if "bucketwheel" in need]


def test_a_client_of_another_version_beside_the_server_is_explained(tmp_path):
    (about := tmp_path / "bucketwheel_client-9.dist-info").mkdir()
    (about / "METADATA").write_text("Name: bucketwheel-client\nVersion: 9\n")
    ended = run(sys.executable, "-m", "bucketwheel.cli", "solvers", cwd=tmp_path, check=False)
    assert ended.returncode == 2
    assert "bucketwheel-client 9 have overwritten each other's files" in ended.stderr
