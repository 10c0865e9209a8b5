"""The zip archive of an xlsx or ods workbook, and the XML in it."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.errors import FileError, spreadsheet_extra

with spreadsheet_extra():
    from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]


class Archive:
    """Finds a part whatever the case of its name, and whichever way its slashes lean."""

    def __init__(self, data: bytes, conventions: Conventions) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {_key(part.filename): part for part in self._zip.infolist()}
        self.comment = self._zip.comment
        # zipfile never unpacks more than a part declares, so the declared sizes bind.
        unpacked = sum(part.file_size for part in self._zip.infolist())
        conventions.check_size(unpacked, "the workbook, unpacked,")

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._parts

    def head(self, name: str, size: int = 4096) -> bytes:
        with self._zip.open(self._parts[_key(name)]) as part:
            return part.read(size)

    def elements(self, name: str) -> Iterator[Element]:
        """Each element as it ends. Tags lose their namespace, which differs between writers."""
        with self._zip.open(self._parts[_key(name)]) as part:
            for _, element in iterparse(part):
                element.tag = local_name(element.tag)
                yield element

    def root(self, name: str) -> Element:
        *_, root = self.elements(name)
        return root


@lru_cache(maxsize=1024)
def local_name(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local_name(name): value for name, value in element.items()}


@contextmanager
def advising_on_damage() -> Iterator[None]:
    try:
        yield
    except FileError:
        raise
    except Exception as error:  # Damage surfaces as any error of zip, zlib, XML or xlrd.
        raise FileError(
            "the workbook is damaged, or was cut short; get a new copy, or open it in a "
            "spreadsheet, let that repair it, and save it as .xlsx"
        ) from error


def _key(name: str) -> str:
    return unquote(name).replace("\\", "/").lstrip("/").casefold()
