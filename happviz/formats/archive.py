"""Unpacks strangers' .zip files, within limits and inside one folder."""

import re
import shutil
import zipfile
import zlib
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from happviz.formats.files import check_size
from happviz.scenario.errors import InputError, LimitError

MAX_UNPACKED_BYTES = 1_000_000_000
MAX_MEMBERS = 20_000
_MAX_DEPTH = 30  # folders
_ENCRYPTED, _UTF_8 = 0x1, 0x800  # flags of a member
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError)


def _parts(member: zipfile.ZipInfo) -> list[str]:
    """The folders and name of a member, with nothing that leads upward or that some system forbids in a name."""
    name = member.filename
    if not member.flag_bits & _UTF_8:
        with suppress(UnicodeError):  # many tools write UTF-8 without saying so
            name = name.encode("cp437").decode()
    parts = (re.sub(r'[\x00-\x1f<>:"|?*]', "_", part).rstrip(". ") for part in re.split(r"[/\\]", name))
    return [part for part in parts if part]


def _write(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path) -> None:
    """Write a member as a plain file, even if it is a link. One whose name is taken gets a number."""
    check_size(member.file_size, path.name)
    if member.flag_bits & _ENCRYPTED:
        raise InputError("It is locked with a password.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack with no bound on memory
        raise InputError("It is packed in an unusual way. Unpack the archive yourself.")
    path.parent.mkdir(parents=True, exist_ok=True)
    names = chain([path], (path.with_stem(f"{path.stem} ({number})") for number in count(2)))
    path = next(name for name in names if not name.exists())
    try:
        with archive.open(member) as packed, path.open("xb") as file:
            shutil.copyfileobj(packed, file)
    except _DAMAGE as error:
        path.unlink(missing_ok=True)
        raise InputError(f"It is damaged in its archive: {error}.") from None


class Unpacker:
    """The limits hold for all the archives that one unpacker is given, so archives within archives gain nothing."""

    def __init__(self) -> None:
        self._bytes = self._members = 0

    def unpack(self, path: Path, folder: Path) -> dict[str, str]:
        """Unpack an archive into a folder. Returns the members that could not be, each with the reason.

        The limits are checked first, against the sizes that the archive states. No member is read beyond its own.
        """
        try:
            archive = zipfile.ZipFile(path)
        except (OSError, *_DAMAGE):
            raise InputError(f"{path.name} is not a .zip file, or is cut short.") from None
        failures = {}
        with archive:
            self._count(archive.infolist(), path.name)
            for member in archive.infolist():
                parts = _parts(member) or ["unnamed"]
                try:
                    if len(parts) > _MAX_DEPTH:
                        raise InputError(f"It lies over {_MAX_DEPTH} folders deep.")
                    if member.filename.endswith(("/", "\\")):
                        folder.joinpath(*_parts(member)).mkdir(parents=True, exist_ok=True)
                    else:
                        _write(archive, member, folder.joinpath(*parts))
                except (InputError, LimitError) as error:
                    failures["/".join(parts)] = str(error)
                except OSError as error:
                    failures["/".join(parts)] = f"It cannot be unpacked: {error.strerror}."
        return failures

    def _count(self, members: list[zipfile.ZipInfo], name: str) -> None:
        size, files = self._bytes + sum(member.file_size for member in members), self._members + len(members)
        if size > MAX_UNPACKED_BYTES or files > MAX_MEMBERS:
            raise LimitError(
                f"{name} is too large: with it, {size / 1e6:,.0f} MB in {files:,} files would be unpacked, "
                f"and the limit is {MAX_UNPACKED_BYTES / 1e6:,.0f} MB or {MAX_MEMBERS:,} files. "
                "Unpack what you need, and name the folder."
            )
        self._bytes, self._members = size, files
