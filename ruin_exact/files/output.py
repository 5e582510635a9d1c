"""Writing a file whole or not at all."""

import os
from pathlib import Path

from ruin_exact.errors import InputError
from ruin_exact.files.source import Source


def require_writable(path: Source) -> Path:
    """Checked before long work, so that its result is not lost."""
    target = Path(path).expanduser()
    if target.is_dir() or not target.parent.is_dir():
        raise InputError(f"cannot write {path}: give a file name in a folder that exists")
    return target


def write_whole(path: Source, content: bytes) -> None:
    target = require_writable(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # a pipe or a device must not be replaced
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            draft.write_bytes(content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another place") from None
