"""The `bucketwheel` command, and the one place where an error becomes an exit code."""

import os
import sys
import warnings
from importlib.util import find_spec

_BAD_INPUT, _INTERRUPTED = 2, 130


def main() -> None:
    if not (find_spec("typer") and find_spec("rich")):  # pip installs the command all the same
        advice = "the commands need an extra: pip install 'bucketwheel-client[cli]'"
        print(f"Error: {advice}", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    # gRPC's own log lines would come on top of our messages. It reads this as it is imported.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    try:
        _run()
    except KeyboardInterrupt:  # Typer handles it too, but only once the imports are done
        sys.exit(_INTERRUPTED)


def _run() -> None:
    from bucketwheel.cli.app import app
    from bucketwheel.cli.exits import ExitCode, exit_code
    from bucketwheel.cli.printing import complain
    from bucketwheel.client import BucketwheelError

    warnings.showwarning = lambda message, *_, **__: complain("Warning", message)
    try:
        app(prog_name="bucketwheel")
    except BucketwheelError as error:
        complain("Error", error)
        sys.exit(exit_code(error))
    except Exception as error:
        if os.environ.get("BUCKETWHEEL_TRACEBACK"):
            raise
        complain("Error", f"{type(error).__name__}: {error} (BUCKETWHEEL_TRACEBACK=1 shows where)")
        sys.exit(ExitCode.FAILURE)
