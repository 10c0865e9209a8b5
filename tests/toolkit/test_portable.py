import json
import os
import subprocess
import sys

import pytest

RULES = """
from bucketwheel.toolkit.compilation import portable

def plain(values, index, twice):
    return values[index] * (2 if twice else 1)

pick = portable(plain)

@portable(inline=True)
def both(values):
    return pick(values, 0, True) + pick(values, 1, twice=False)

@portable
def factorial(n):
    return 1 if n < 2 else n * factorial(n - 1)

@portable
def same(values):
    return values
"""
CALLERS = """
import json, sys
import rules
from rules import both
facts = {"unchanged": rules.pick is rules.plain, "interpreted": both([3.0, 4.0])}
facts["numba loaded"] = "numba" in sys.modules

import numba, numpy as np
from numba.core import event
from bucketwheel.toolkit.compilation import allocation_free, compiled
values = np.array([3.0, 4.0])

with event.install_recorder("numba:compile") as compilations:
    facts["by numba's decorator"] = numba.njit(fastmath=True)(lambda v: both(v))(values)
    facts["counted"] = compiled(lambda v: both(v.copy()) + rules.pick(v, len(v) - 1, False))(values)
    facts["uncounted"] = allocation_free(lambda v: rules.both(v) + rules.factorial(4))(values)
begun = [each.data["dispatcher"] for _, each in compilations.buffer if each.is_start]
facts["compiled"] = [each.__name__ for each in begun]
(code,) = next(each for each in begun if each.__name__ == "plain").inspect_llvm().values()
facts["counts references"] = "NRT_" in code
try:
    compiled(lambda v: rules.same(v.copy())[0])(values)
except numba.TypingError as error:
    facts["refusal"] = str(error)
print(json.dumps(facts))
"""


@pytest.fixture(scope="module")
def facts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("portable")
    (folder / "rules.py").write_text(RULES)
    (folder / "callers.py").write_text(CALLERS)
    env = os.environ | {"XDG_CACHE_HOME": str(folder)}
    return json.loads(subprocess.check_output([sys.executable, folder / "callers.py"], env=env))


def test_python_gets_the_plain_function_and_no_numba(facts):
    assert (facts["unchanged"], facts["interpreted"], facts["numba loaded"]) == (True, 10, False)


def test_any_compiled_code_can_call_it(facts):
    assert (facts["by numba's decorator"], facts["counted"], facts["uncounted"]) == (10, 14, 34)


def test_it_is_compiled_once_whatever_the_literals_and_the_callers(facts):
    assert [facts["compiled"].count(name) for name in ("plain", "both", "factorial")] == [1, 1, 1]


def test_it_counts_no_references_and_so_may_not_return_an_array(facts):
    assert not facts["counts references"]
    assert "same is portable, so it may not return an array" in facts["refusal"]
