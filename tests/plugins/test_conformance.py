from importlib.metadata import distribution

import pytest

from bucketwheel.server.conformance import examine
from tests.support.sampling import solver_named

BUILT_IN = sorted(distribution("bucketwheel").entry_points.select(group="bucketwheel").names)


@pytest.mark.parametrize("name", BUILT_IN)
def test_built_in_solver_passes_the_whole_conformance_suite(name):
    solver = solver_named(name)
    assert solver.name == name
    assert examine(solver, quick=False) == []
