"""Each process here compiles a tiny function, or finds it in a cache of the test's own."""

import ctypes
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from bucketwheel.toolkit.compilation import folders
from bucketwheel.toolkit.compilation.fingerprints import fingerprint
from tests.support.servers import BUCKETWHEEL
from tests.support.stage import plugin_source, staged

ROOT = Path(__file__).parents[2]
KERNEL = """
from bucketwheel.core.bounds import constants
from bucketwheel.toolkit.compilation import compiled, portable

@portable
def padded(minutes):
    return minutes + constants.SLACK

@compiled
def total(minutes):
    return 2 * padded(minutes)
"""
RUN = """
import json
from tiny.kernel import total
print(json.dumps([total(10.0), "cached" if total.stats.cache_hits else "compiled"]))
"""
CLOSURES = """
from bucketwheel.toolkit.compilation import compiled, portable

def adder(minutes, decorator):
    @decorator
    def add(start):
        return start + minutes
    return add

def caller(add):
    return compiled(lambda start: add(start))

ADDERS = [adder(minutes, {decorator}) for minutes in (1, 100)]
CALLERS = [caller(add) for add in ADDERS]
"""
IN_A_FORK = """
import os
from tiny.closures import CALLERS
for call in CALLERS:
    if not os.fork():
        call(0)
        os._exit(0)
    assert os.wait()[1] == 0
"""
BOTH_CLOSURES = """
import json
from tiny.closures import ADDERS, CALLERS, compiled
first, second = ADDERS
both = compiled(lambda start: (first(start), second(start)))
alone = [call(0) for call in CALLERS]
print(json.dumps([alone, both(0), all(call.stats.cache_hits for call in CALLERS)]))
"""
ANOTHER_CPU = """
import llvmlite.binding as llvm
llvm.get_host_cpu_name = lambda: "generic"
llvm.get_host_cpu_features = llvm.FeatureMap
"""
PREPARE = """
def prepare():
    from bucketwheel.toolkit.compilation import compiled
    double = compiled(lambda x: 2 * x)
    double(1)
    print("double was", "cached" if double.stats.cache_hits else "compiled")
"""


def obey_permissions():
    """Root would write to a read-only folder, so give up that capability."""
    drop_capability, override_permissions = 24, 1
    ctypes.CDLL(None).prctl(drop_capability, override_permissions, 0, 0, 0)


class Machine:
    """A copy of core and the toolkit that may be edited, a plugin, and a cache."""

    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"

    def write(self, name, text):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text)

    def run(self, before="", code=RUN, **variables):
        places = {"XDG_CACHE_HOME": str(self.cache), "PYTHONPATH": str(self.folder)}
        env = os.environ | places | variables
        command = [sys.executable, "-B", "-c", before + code]
        return tuple(
            json.loads(subprocess.check_output(command, env=env, preexec_fn=obey_permissions))
        )

    def entries(self):
        return sorted(self.cache.glob("bucketwheel/*/*"))


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    machine = Machine(tmp_path_factory.mktemp("filled"))
    for package in ("core", "toolkit"):
        shutil.copytree(
            ROOT / "server/bucketwheel" / package, machine.folder / "bucketwheel" / package
        )
    machine.write("bucketwheel/core/bounds/constants.py", "SLACK = 1.0")
    machine.write("tiny/__init__.py", "")
    machine.write("tiny/kernel.py", KERNEL)
    assert machine.run() == (22, "compiled")
    return machine


@pytest.fixture
def machine(filled, tmp_path):
    """It lies elsewhere than where its cache was filled."""
    return Machine(shutil.copytree(filled.folder, tmp_path / "machine"))


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize("damage", [lambda content: b"", flip_a_bit], ids=["emptied", "flipped"])
def test_a_damaged_cache_heals_itself(machine, damage):
    for entry in machine.entries():
        entry.write_bytes(damage(entry.read_bytes()))
    assert [machine.run(), machine.run()] == [(22, "compiled"), (22, "cached")]


def test_a_read_only_cache_is_used_and_what_it_lacks_is_compiled(machine):
    for path in machine.cache.rglob("*"):
        path.chmod(0o555)
    before = [entry.read_bytes() for entry in machine.entries()]
    assert machine.run() == (22, "cached")
    machine.write("bucketwheel/core/bounds/constants.py", "SLACK = 2.0")
    assert machine.run() == (24, "compiled")
    assert [entry.read_bytes() for entry in machine.entries()] == before


def test_a_constant_counts_as_it_was_imported_from_whatever_file(machine):
    file = machine.folder / "bucketwheel/core/bounds/constants.py"
    file.write_text("SLACK = 2.0")
    edit_while_running = f"import tiny.kernel; open({str(file)!r}, 'w').write('SLACK = 3.0')"
    assert [machine.run(edit_while_running), machine.run()] == [(24, "compiled"), (26, "compiled")]


@pytest.mark.parametrize(
    ("files", "outcome"),
    [
        (["tiny/overloads/more.py"], "compiled"),
        (["bucketwheel/toolkit/more.py"], "compiled"),
        (["bucketwheel/core/checker/more.py", "bucketwheel/core/bounds/more.py"], "cached"),
    ],
)
def test_only_files_that_can_be_compiled_in_count(machine, files, outcome):
    for file in files:
        machine.write(file, "MORE = 1")
    assert machine.run() == (22, outcome)


def test_code_for_another_cpu_or_numba_is_not_used(machine):
    assert machine.run(ANOTHER_CPU) == (22, "compiled")
    assert machine.run("import numba; numba.__version__ += '.1'") == (22, "compiled")


@pytest.mark.parametrize(("decorator", "forks"), [("compiled", False), ("portable", True)])
def test_closures_that_were_compiled_in_two_processes_keep_their_own_code(
    machine, decorator, forks
):
    machine.write("tiny/closures.py", CLOSURES.format(decorator=decorator))
    afresh = [f"from tiny.closures import CALLERS; CALLERS[{each}](0)\n" for each in (0, 1)]
    for compiling in [IN_A_FORK] if forks else afresh:
        machine.run(compiling, code="print([])", PYTHONHASHSEED="0")  # flags are named in set order
    assert machine.run(code=BOTH_CLOSURES) == ([1, 100], [1, 100], True)


def test_the_cache_of_the_image_serves_another_cpu(machine):
    settings = (ROOT / "Dockerfile").read_text().partition("RUN bucketwheel plugin prepare")[0]
    image = dict(re.findall(r"(NUMBA_\w+)=(\S+)", settings))
    machine.run(**image)
    assert machine.run(ANOTHER_CPU, **image) == (22, "cached")


@pytest.mark.parametrize(
    "source",
    [
        "X = {}\ndef f(): return X",
        "X = (1, ({},))\ndef f(): return [X for _ in 'a']",
        "import numpy\nX = numpy.zeros(5000)\nX[2500] = {}\ndef f(): return X",
        "import types\nm = types.ModuleType('m')\nm.m, m.X = m, {}\ndef f(): return m.m.X",
        "import enum\nclass E(enum.Enum): A = {}\ndef f(): return E.A",
        "import collections\nT = collections.namedtuple('T', 'a{}')\ndef f(): return T(0)",
        "def g(x={}): return f()\ndef f(): return g()",
        "f = (lambda x: lambda: x)({})",
    ],
)
def test_a_fingerprint_follows_each_way_that_a_constant_gets_in(source):
    def taken(value):
        exec(source.format(value), scope := {"__name__": "plugin", "unused": object()})
        return fingerprint(scope["f"])

    assert taken(1) == taken(1) != taken(2)


def test_folders_that_are_long_unused_or_far_behind_are_removed(tmp_path, monkeypatch):
    def folder(name, days):
        path = tmp_path / "bucketwheel" / name
        path.mkdir(parents=True)
        (path / "entry").touch()
        os.utime(path, (time.time() - days * 86400,) * 2)
        return path

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    versions = [folder(f"busy-{age:016x}", age) for age in range(14)]
    unused, used = folder(f"unused-{0:016x}", 31), folder(f"used-{0:016x}", 31)
    foreign = folder("notes", 99)
    folders.read(used / "entry")
    folders.write(new := folders.folder_for("new") / "entry", b"")
    assert set(unused.parent.iterdir()) == {*versions[:12], used, foreign, new.parent}


def compiling_plugin():
    return PREPARE + plugin_source("'tiny', prepare=prepare")


def test_a_plugin_from_the_folder_finds_its_cache_after_a_restart(tmp_path):
    (tmp_path / "plugins/renamed").mkdir(parents=True)
    (tmp_path / "plugins/renamed/__init__.py").write_text(compiling_plugin())
    env = {"XDG_CACHE_HOME": str(tmp_path)}
    for first_news in ("compiled", "cached"):
        with staged(tmp_path / "plugins", source=None, env=env) as (server, _):
            server.await_prepared("tiny")
            assert re.findall(r"double was (\w+)", server.log)[0] == first_news


def test_a_cache_that_cannot_be_written_is_a_warning_to_a_server(tmp_path):
    (tmp_path / "file").touch()
    env = {"XDG_CACHE_HOME": str(tmp_path / "file")}
    with staged(tmp_path, source=compiling_plugin(), env=env) as (server, _):
        server.await_prepared("tiny")
        (warning,) = server.events("compiled code not saved", solver="tiny")
        assert str(tmp_path / "file") in warning["reason"]


def test_a_cache_that_cannot_be_written_fails_plugin_prepare(tmp_path):
    # This distribution hides the real one, whose solvers would take a minute to compile.
    about = tmp_path / "bucketwheel-0.dist-info"
    about.mkdir()
    (about / "METADATA").write_text("Name: bucketwheel\nVersion: 0\n")
    (about / "entry_points.txt").write_text("[bucketwheel]\ntiny = tiny\n")
    (tmp_path / "tiny.py").write_text(compiling_plugin())
    (tmp_path / "cache").mkdir(0o555)
    env = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
    command = [BUCKETWHEEL, "plugin", "prepare"]
    ended = subprocess.run(
        command, env=env, capture_output=True, text=True, preexec_fn=obey_permissions
    )
    assert ended.returncode == 3
    assert re.match(r"tiny: compiled, but not saved .*Permission denied.*cache", ended.stdout)
