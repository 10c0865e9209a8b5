"""Following a search to its end, or until the user or the system stops it."""

import signal
import time
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager

from bucketwheel.cli.printing import complain
from bucketwheel.cli.progress import live_bar
from bucketwheel.client import ServerError, UnavailableError
from bucketwheel.v1 import solver_service_pb2 as pb


@contextmanager
def signals_as_ctrl_c() -> Iterator[None]:
    """The first SIGTERM or SIGHUP raises KeyboardInterrupt. One that is ignored stays so."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    interrupted = False

    def interrupt(*_: object) -> None:
        # A closing terminal and `timeout` both signal twice, which must not cut the writing short.
        nonlocal interrupted
        if not interrupted:
            interrupted = True
            raise KeyboardInterrupt

    for number in numbers:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_IGN if interrupted else signal.SIG_DFL)


def follow(stream: Generator[pb.SolveResponse, None, None], time_limit: float) -> pb.SolveResponse:
    """The last response. It is not final only if the server was lost after it had sent a plan."""
    began = time.monotonic()
    latest = pb.SolveResponse(status=pb.STATUS_UNKNOWN)
    try:
        with closing(stream), live_bar(time_limit) as show:
            for latest in stream:
                show(latest)
    except KeyboardInterrupt:
        if not latest.final:
            latest.final, latest.stop_reason = True, pb.STOP_REASON_CANCELLED
            latest.elapsed.FromNanoseconds(round((time.monotonic() - began) * 1e9))
        if not latest.HasField("schedule") and not latest.explanation:
            latest.explanation = "The search was stopped before it found a schedule."
    except (UnavailableError, ServerError) as error:
        if not latest.HasField("schedule"):
            raise
        complain("Error", f"{error}; this is the best plan that had arrived")
    return latest
