"""Regenerate the code made from the protos; with --check, fail if the committed code is stale."""

import sys
import tempfile
from importlib import resources
from pathlib import Path

from grpc_tools import protoc

ROOT = Path(__file__).resolve().parent.parent
PROTOS = ROOT / "protos"
MESSAGES = ("instance", "schedule")
SERVICE = "solver_service"


def run_protoc(names: tuple[str, ...], *flags: str) -> None:
    includes = [f"-I{PROTOS}", f"-I{resources.files('grpc_tools') / '_proto'}"]
    files = [f"bucketwheel/v1/{name}.proto" for name in names]
    if protoc.main(["protoc", *includes, *flags, *files]):
        sys.exit("protoc failed")


def generate(root: Path) -> None:
    out = root / "protos"
    out.mkdir()
    tools = Path(sys.executable).parent
    run_protoc(
        (*MESSAGES, SERVICE),
        f"--plugin={tools / 'protoc-gen-mypy'}",
        f"--python_out={out}",
        f"--mypy_out=quiet:{out}",
    )
    run_protoc(
        (SERVICE,),
        f"--plugin={tools / 'protoc-gen-mypy_grpc'}",
        f"--grpc_python_out={out}",
        f"--mypy_grpc_out=quiet:{out}",
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        fresh = Path(folder)
        generate(fresh)
        made = {p.relative_to(fresh): p.read_bytes() for p in fresh.rglob("*") if p.is_file()}
    stale = [p for p in made if not (ROOT / p).exists() or (ROOT / p).read_bytes() != made[p]]
    if stale and "--check" in sys.argv:
        sys.exit(f"Stale generated files; run `make generate`: {', '.join(map(str, stale))}")
    for path in stale:
        (ROOT / path).write_bytes(made[path])


if __name__ == "__main__":
    main()
