"""Reading users' files within a size limit, decoding their text, and writing files whole or not at all."""

import bz2
import codecs
import gzip
import io
import os
import re
import secrets
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from happviz.scenario.errors import InputError, LimitError

MAX_FILE_BYTES = 200_000_000
MAX_UPLOAD_BYTES = 50_000_000
# Any bytes pass for Windows-1252. These mark another alphabet, or UTF-8 with a stray byte.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]|\xef\xbb\xbf")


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


def read_unpacked(path: Path) -> bytes:
    """A file's content, unpacked if its name ends in .gz or .bz2."""
    data, suffix = read_bytes(path), path.suffix.lower()
    if suffix not in (".gz", ".bz2"):
        return data
    try:
        packed = gzip.GzipFile(fileobj=io.BytesIO(data)) if suffix == ".gz" else bz2.BZ2File(io.BytesIO(data))
        data = packed.read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path.name} cannot be unpacked: {error}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(f"{path.name} unpacks to more than the limit of {MAX_FILE_BYTES / 1e6:.0f} MB.")
    return data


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
        if encoding == "cp1252" and (odd := _NOT_WESTERN.search(data)):
            line = data.count(b"\n", 0, odd.start()) + 1
            raise InputError(f"{name}, line {line}: the text is in an unknown or mixed encoding. Save it as UTF-8.")
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    raise InputError(f"{name} is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def read_xml(path: Path) -> bytes:
    """An XML file as UTF-8, even if an editor saved it in another encoding than it declares."""
    return re.sub(r"^\s*<\?xml[^>]*>", "", decode(read_unpacked(path), path.name)).encode()


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Write files whole or not at all. None replaces an older one until all are on disk."""
    scratch = {path: path.parent / f".{path.name}.{secrets.token_hex(4)}.tmp" for path in contents}
    path = next(iter(contents))
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            scratch[path].write_bytes(content.encode() if isinstance(content, str) else content)
        for path in contents:
            os.replace(scratch[path], path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        for leftover in scratch.values():
            with suppress(OSError):
                leftover.unlink()


def write_file(path: Path, content: str | bytes) -> None:
    """Write one file whole or not at all."""
    write_files({path: content})
