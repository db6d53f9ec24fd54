"""Fetches the pinned packages once, checks their hashes, and reads their files from the cache."""

import hashlib
import os
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

import platformdirs

from happviz.formats.files import write_file
from happviz.runtime.deadline import Progress
from happviz.scenario.errors import HappvizError
from happviz.web import pins, programs
from happviz.web.pins import Pin

Files = dict[str, bytes]  # contents by path, with forward slashes


def cache_folder() -> Path:
    """Where the packages, and what is made of them, are kept."""
    return Path(os.environ.get("HAPPVIZ_CACHE") or platformdirs.user_cache_dir("happviz")) / "web"


def _path(pin: Pin) -> Path:
    return cache_folder() / "packages" / pin.file_name


def is_cached(pin: Pin) -> bool:
    """Whether a package is in the cache, with the right hash."""
    try:
        return hashlib.sha256(_path(pin).read_bytes()).hexdigest() == pin.sha256
    except OSError:
        return False


def _command(platform: str, wanted: Sequence[Pin]) -> list[str]:
    """The command that puts some packages of one platform in the working folder, and runs none of their code."""
    if platform == pins.NPM:
        names = [f"{pin.name}@{pin.version}" for pin in wanted]
        return [*programs.npm_command(), "pack", "--ignore-scripts", "--fetch-retries=0", "--loglevel=error", *names]
    target = ["--platform", platform, "--python-version", pins.PYTHON_VERSION, "--only-binary", ":all:"]
    names = [f"{pin.name}=={pin.version}" for pin in wanted]
    return [*programs.pip_command(), "download", "--quiet", "--retries", "2", "--no-deps", *target, *names]


def _download(platform: str, wanted: Sequence[Pin]) -> None:
    program = "npm" if platform == pins.NPM else "pip"
    with tempfile.TemporaryDirectory() as folder:
        try:
            programs.run(_command(platform, wanted), Path(folder))
        except programs.ProgramError as error:
            raise HappvizError(
                f"The browser's runtime could not be fetched. It is needed once, and is then kept in {cache_folder()}. "
                f"Connect to the network, or check {program}'s settings, and try again. {program} said:\n{error}"
            ) from None
        for pin in wanted:
            arrived = [path for path in Path(folder).iterdir() if path.name.lower().startswith(f"{pin.name}-")]
            content = arrived[0].read_bytes() if arrived else b""
            if (found := hashlib.sha256(content).hexdigest()) != pin.sha256:
                raise HappvizError(
                    f"{program} fetched a {pin.name} {pin.version} with the hash {found}, but happviz expects "
                    f"{pin.sha256}. It was not used. Check which registry {program}'s settings name."
                )
            write_file(_path(pin), content)


def fetch(progress: Progress, wanted: Sequence[Pin] = pins.ALL) -> None:
    """Bring whatever is missing or damaged into the cache. With everything there, no network is needed."""
    programs.node_command()  # without the extra, say so before any download
    missing = [pin for pin in wanted if not is_cached(pin)]
    for platform in dict.fromkeys(pin.platform for pin in missing):
        progress("fetching the browser's runtime, which happens once")
        _download(platform, [pin for pin in missing if pin.platform == platform])


def files_of(pin: Pin, is_wanted: Callable[[str], object] = bool) -> Files:
    """The files of a fetched package whose path `is_wanted`."""
    if pin.platform == pins.NPM:
        with tarfile.open(_path(pin)) as package:
            members = ((member.name.removeprefix("package/"), package.extractfile(member)) for member in package)
            return {path: file.read() for path, file in members if file and is_wanted(path)}
    with zipfile.ZipFile(_path(pin)) as wheel:
        return {path: wheel.read(path) for path in wheel.namelist() if not path.endswith("/") and is_wanted(path)}
