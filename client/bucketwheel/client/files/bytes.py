"""Stage 1: a file's bytes within the size limit, its format by its content, and its text."""

import codecs
import os
import re
from pathlib import Path

from bucketwheel.client.files.conventions import Conventions, StrPath
from bucketwheel.client.files.errors import FileError, Findings, quote

CHUNK_BYTES = 2**16
SAVE_AGAIN = "save it as .xlsx or .csv"
HAS_PASSWORD = "the workbook has a password; save a copy without one"
MOST_COLUMNS = 16_384
ZIP_SIGNATURE, XLS_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
FOREIGN_FORMATS = {
    b"%PDF": "a PDF, not a table",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
WESTERN = "cp1252"
CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]
# Other scripts, read as Western, give runs of accented letters or symbols inside words.
NOT_WESTERN = re.compile(r"[À-ÿ]{3}|[¡-³¶-¿†-‰ƒ][^\W\d]|[^\W\d][£¥¹¼-¿]")
FOREIGN_WORD = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")
SAMPLE_BYTES = 20_000


def read_bytes(path: StrPath, conventions: Conventions) -> bytes:
    with Path(path).open("rb") as file:
        conventions.check_size(os.fstat(file.fileno()).st_size)
        data = bytearray()
        while chunk := file.read(CHUNK_BYTES):  # A pipe declares no size.
            data += chunk
            conventions.check_size(len(data))
    for signature, what in FOREIGN_FORMATS.items():
        if data.startswith(signature):
            raise FileError(f"this is {what}")
    return bytes(data)


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_SIGNATURE, XLS_SIGNATURE))


def is_json(text: str, path: StrPath) -> bool:
    return text.lstrip().startswith("{") or Path(path).suffix.lower() == ".json"


def decode(data: bytes, encoding: str | None, findings: Findings) -> str:
    """By a byte-order mark, the user's word, UTF-8, or a Windows code page."""
    marked = next((name for mark, name in MARKS.items() if data.startswith(mark)), None)
    if known := marked or encoding or _unmarked_utf16(data):
        text = _decode_as(data, known)
    elif b"\0" in data or _is_meant_as_utf8(data):
        text = _decode_as(data, "utf-8")
    else:
        text = _decode_code_page(data, findings)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise FileError("this is neither text nor a workbook")
    if not text.strip():
        raise FileError("the file is empty")
    return text


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise FileError(f"--encoding: {quote(encoding)} is unknown; try one like cp1252") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise FileError(
            f"line {line}: this is not {encoding} text; "
            "save the file as UTF-8, or name its encoding with --encoding"
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators leave a zero in every other byte."""
    head = data[:SAMPLE_BYTES]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) * 8 <= len(head):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_meant_as_utf8(data: bytes) -> bool:
    """True of damaged UTF-8 too, which a code page would turn to nonsense without complaint."""
    fields = _foreign_fields(data)
    sound = sum(field.decode("utf-8", "ignore").encode() == field for field in fields)
    return 2 * sound >= len(fields)


def _foreign_fields(data: bytes) -> list[bytes]:
    if data.isascii():
        return []
    return list(dict.fromkeys(f for f in re.split(rb"[,;\s]", data) if not f.isascii()))


def _decode_code_page(data: bytes, findings: Findings) -> str:
    page = _likeliest_code_page(data)
    text = _decode_as(data, page)
    example = FOREIGN_WORD.search(text)
    findings.warn(
        f"not UTF-8, so read as {page}; if {quote(example[0] if example else text)} is misspelt, "
        "name the code page with --encoding"
    )
    return text


def _likeliest_code_page(data: bytes) -> str:
    sample = b" ".join(_foreign_fields(data))
    western = sample.decode(WESTERN, "replace")
    # A few accented names are too little for statistics, and Western is by far the commonest.
    if "\ufffd" not in western and not NOT_WESTERN.search(western):
        return WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[codecs.lookup(p).name for p in CODE_PAGES]).best()
    return best.encoding if best else WESTERN
