from collections import Counter
from types import SimpleNamespace

import psutil

from benchmarks import terminals
from bucketwheel.client import Client
from bucketwheel.server.engine.shares import Shares
from tests.support.servers import running_server, wait_until
from tests.support.stage import LONG


class Search:
    def __init__(self, name, parallel=False):
        self.name, self.solver = name, SimpleNamespace(parallel=parallel)


PROVER, FINDER, SPARE = Search("prover"), Search("finder", parallel=True), Search("spare")


def cores_of(paying, cores=2):
    """The mean cores of each, once those that do not pay have had their chance."""
    gains, dealt = Counter(), Counter()
    shares = Shares(cores, 10, gains)
    for turn in range(300):
        gains.update(search.name for search in paying)
        threads = shares.deal([PROVER, FINDER, SPARE])
        assert sum(threads.values()) == cores
        assert max(threads[PROVER], threads[SPARE]) <= 1
        dealt.update(threads if turn >= 100 else {})
    return [dealt[search] / 200 for search in (PROVER, FINDER, SPARE)]


def test_two_that_pay_get_a_core_each():
    prover, finder, _ = cores_of([PROVER, FINDER])
    assert min(prover, finder) > 0.9


def test_a_stalled_bound_lends_most_of_its_core_to_the_search_but_not_all():
    prover, finder, _ = cores_of([FINDER])
    assert 0.1 < prover < 0.5 < 1.5 < finder


def test_a_stalled_search_gives_way_to_a_lesser_one_that_pays():
    prover, finder, spare = cores_of([PROVER, SPARE])
    assert prover == 1
    assert spare > finder > 0


def test_further_cores_go_to_the_search_that_can_use_them():
    assert cores_of([PROVER, FINDER], cores=8)[1] > 6


def test_a_search_is_paused_for_another_and_none_stays_so_after_the_call():
    def paused():
        return [each for each in server.descendants() if each.status() == psutil.STATUS_STOPPED]

    with running_server("--workers", 2) as server, Client(server.address) as client:
        server.await_prepared("rebuild", "delay-bound", "cp-sat")
        job = client.solve_stream(terminals.cycle(22, 4, pad_length=700), time_limit=LONG)
        assert next(job).schedule.routes
        wait_until(paused)
        job.close()
        wait_until(lambda: not paused())
        assert client.solve(terminals.cycle(3, 1), time_limit=LONG).gap < 1e-6
