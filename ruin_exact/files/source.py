"""From a path or standard input to text, whatever it was saved as."""

import codecs
import os
import sys
from pathlib import Path

from ruin_exact.errors import InputError

Source = str | os.PathLike[str]

MAX_FILE_BYTES = 300_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def source_name(source: Source) -> str:
    return "standard input" if source == "-" else os.fspath(source)


def read_bytes(source: Source) -> bytes:
    """The content of a file, or of standard input for "-"."""
    if not isinstance(source, (str, os.PathLike)):
        raise InputError(f"the file must be given as a path, not {type(source).__name__}")
    try:
        if source == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with Path(source).expanduser().open("rb") as file:
                size = os.fstat(file.fileno()).st_size
                data = file.read(min(size + 1, MAX_FILE_BYTES + 1) if size else MAX_FILE_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {source_name(source)}: {cause}; check the path") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"{source_name(source)} is over {MAX_FILE_BYTES // 10**6} MB; keep only the columns needed"
        )
    return data


def _guesses(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4:
        return ["utf-16-be" if even > odd else "utf-16-le"]
    # Digits and separators are the same in every Windows code page.
    return ["utf-8", "cp1252", "latin-1"]


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text with plain line ends."""
    for attempt in [encoding] if encoding else _guesses(data):
        try:
            text = data.decode(attempt)
        except UnicodeError:
            continue
        except (LookupError, ValueError):
            raise InputError(f"--encoding {encoding!r} is not known; try utf-8, utf-16 or cp1252") from None
        if "\0" not in text:
            return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise InputError(f"{name} is not text that can be read; save it as CSV or xlsx, or give --encoding")
