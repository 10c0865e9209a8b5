"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from bucketwheel.client.files.conventions import StrPath
from bucketwheel.client.files.errors import FileError, naming_file


def check_writable(path: StrPath) -> None:
    """Raise the FileError that writing to `path` would, without touching it."""
    with naming_file(path):
        draft = _draft_beside(_target(path))
        draft.touch(exist_ok=False)
        draft.unlink()


def write_atomically(path: StrPath, data: bytes) -> None:
    """Replace the file at `path` with `data`. If that fails, the file is as it was."""
    with naming_file(path):
        target = _target(path)
        draft = _draft_beside(target)
        try:
            with draft.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _target(path: StrPath) -> Path:
    target = Path(os.path.realpath(path))  # A link stays a link, to the new content.
    if not target.parent.is_dir():
        raise FileError(f"there is no folder {target.parent}")
    if target.is_dir():
        raise FileError("this is a folder; give the name of a file")
    if target.exists() and not target.is_file():
        raise FileError("this is not a regular file")
    if target.exists() and not os.access(target, os.W_OK):
        raise FileError("the file is read-only")
    return target


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".bucketwheel-{secrets.token_hex(8)}.tmp")
