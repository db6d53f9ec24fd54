"""The one place where bytes come from and go to disk."""

import codecs
import os
import secrets
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from happviz.scenario.errors import InputError, LimitError

MAX_FILE_BYTES = 200_000_000
MAX_UPLOAD_BYTES = 50_000_000


def check_size(size: int, name: str) -> None:
    """Refuse a file over the limit before any of it is parsed."""
    if size > MAX_FILE_BYTES:
        raise LimitError(f"{name} holds {size / 1e6:,.0f} MB, over the limit of {MAX_FILE_BYTES / 1e6:.0f} MB.")


def read_bytes(path: Path) -> bytes:
    """A file's content, or an error that names it."""
    try:
        check_size(path.stat().st_size, path.name)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def decode(data: bytes, name: str) -> str:
    """Text from UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark, with plain line ends."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:200]:
        encodings = ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    raise InputError(f"{name} is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def write_files(contents: Mapping[Path, str | bytes], make_folder: bool = False) -> None:
    """Write files whole or not at all. None replaces an older one until all are on disk."""
    scratch = {path: path.parent / f".{path.name}.{secrets.token_hex(4)}.tmp" for path in contents}
    path = next(iter(contents))
    try:
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            scratch[path].write_bytes(content.encode() if isinstance(content, str) else content)
        for path in contents:
            os.replace(scratch[path], path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        for leftover in scratch.values():
            with suppress(OSError):
                leftover.unlink()


def write_file(path: Path, content: str | bytes, make_folder: bool = False) -> None:
    """Write one file whole or not at all."""
    write_files({path: content}, make_folder)
