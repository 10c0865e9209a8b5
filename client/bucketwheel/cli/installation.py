"""The commands come with the whole of Bucketwheel, and with the light client that has no server."""

from importlib.util import find_spec

from bucketwheel.client.extras import MissingPartError

_WHOLE, _LIGHT = "bucketwheel", "bucketwheel-client"


def versions() -> dict[str, str]:
    """Of the distributions that are installed."""
    from importlib.metadata import distributions  # slow to import

    return {name: each.version for name in (_WHOLE, _LIGHT) for each in distributions(name=name)}


def require_server(purpose: str) -> None:
    server = find_spec("bucketwheel.server")
    if server is None or server.origin is None:  # an empty folder may have been left behind
        raise MissingPartError(
            f"{purpose} needs the solvers, which {_LIGHT} leaves out. To get them, on Linux,"
            " run `pip install .` at the root of a clone of Bucketwheel"
        )
    installed = versions()
    if len(set(installed.values())) > 1:
        raise MissingPartError(
            f"{_WHOLE} {installed[_WHOLE]} and {_LIGHT} {installed[_LIGHT]} have overwritten each"
            f" other's files. Uninstall both, then install {_WHOLE}, which includes the client"
        )
