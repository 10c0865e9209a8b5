"""A plugin's files as they were when it was admitted, whatever has happened to them since."""

import contextlib
import os
import shutil
import stat
import tempfile
import threading
import weakref
import zipfile
from pathlib import Path


class PrivateCopy:
    """It lies among the temporary files, which systems clean away by age.

    So it is also kept as an archive in an open file with no name, from which it can be restored.
    """

    def __init__(self, original: Path) -> None:
        """Raises OSError if the files cannot be copied."""
        self._lock = threading.Lock()
        with contextlib.ExitStack() as undo:
            self._folder = Path(tempfile.mkdtemp(prefix="bucketwheel-"))
            undo.callback(shutil.rmtree, self._folder, ignore_errors=True)
            self.path = self._folder / original.name
            _copy(original, self.path)
            self._spare = undo.enter_context(tempfile.TemporaryFile())
            self._modes = {path: path.stat().st_mode for path in sorted(self._folder.rglob("*"))}
            with zipfile.ZipFile(self._spare, "w", strict_timestamps=False) as archive:
                for number, path in enumerate(self._modes):
                    archive.write(path, str(number))
            self._remove = weakref.finalize(self, undo.pop_all().close)

    def restore(self) -> bool:
        """Put back what is missing. False if another user has taken the folder's name meanwhile."""
        with self._lock:
            if self._spare.closed:
                return True
            with contextlib.suppress(OSError):  # an import that needs a lost file will say so
                self._folder.mkdir(0o700, parents=True, exist_ok=True)
                if self._folder.lstat().st_uid != os.geteuid():
                    return False
                for number, path in enumerate(self._modes):
                    if not path.exists():
                        self._put_back(number, path)
            return True

    def remove(self) -> None:
        with self._lock:
            self._remove()

    def _put_back(self, number: int, path: Path) -> None:
        if stat.S_ISDIR(self._modes[path]):
            path.mkdir()
            return
        with zipfile.ZipFile(self._spare) as archive:
            draft = Path(archive.extract(str(number), self._folder / ".drafts"))
        draft.chmod(self._modes[path])
        draft.replace(path)  # a worker never sees half of it


def _copy(original: Path, copy: Path) -> None:
    """The copies are dated now, or a cleaner would take them for old at once."""
    if not original.is_dir():
        shutil.copyfile(original, copy)
        return
    unwanted = shutil.ignore_patterns("__pycache__", ".*")
    shutil.copytree(original, copy, ignore=unwanted, copy_function=shutil.copy)
    for folder, _, _ in os.walk(copy):
        Path(folder).chmod(0o700)  # the original may be read-only
