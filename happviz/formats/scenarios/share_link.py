"""A scenario in the fragment of an address, which a browser sends to no server: TOML, deflated, in URL-safe base 64."""

import base64
import re
import zlib
from urllib.parse import unquote

from happviz.formats.resolve import Resolver, portable
from happviz.formats.scenarios.toml import read_toml, write_toml
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.model import Scenario

MARK = "#day="
MOST_LETTERS = 8_000  # longer addresses are cut by some mail programs and course sites
_MOST_BYTES = 500_000
# Mail programs encode "#" and "=", or put "*" for "#" inside an address of their own. "=3D" is quoted-printable.
_MARKED = re.compile(r"[#*]day=(?:3D)?")
_MOST_ENCODINGS = 4  # each program that wraps an address encodes it once more
_FILE = "Ask for the scenario as a file."
_DAMAGED = "This link is damaged or cut short. Copy the whole of it, or ask for the scenario as a file."


def write_link(scenario: Scenario) -> str:
    """The fragment that hands out a scenario, without its author's name and answer."""
    toml = write_toml(portable(scenario).model_copy(update={"author": "", "answer": ""})).encode()
    letters = base64.urlsafe_b64encode(zlib.compress(toml, 9)).decode().rstrip("=")
    if len(letters) > MOST_LETTERS or len(toml) > _MOST_BYTES:
        raise LimitError(
            f"This scenario is too large for a link: it needs {len(letters):,} characters for {len(toml) / 1000:,.0f} "
            f"kB, and the limits are {MOST_LETTERS:,} and {_MOST_BYTES // 1000} kB. Hand out the Scenario file instead."
        )
    return MARK + letters


def _after_mark(address: str) -> str | None:
    """What follows the mark in an address that mail programs have encoded or wrapped; None if it has no mark."""
    for _ in range(_MOST_ENCODINGS):
        address = unquote(address)
    mark = _MARKED.search(address := re.sub(r"=\r?\n|\s", "", address))
    return address[mark.end() :] if mark else None


def is_link(text: str) -> bool:
    """Whether a text is meant as a link to a day, however damaged."""
    return _after_mark(text) is not None


def _unpacked(address: str) -> str:
    """The TOML in an address. Line breaks and quoting marks are passed over, and so is all that follows its end."""
    letters = re.sub(r"[^A-Za-z0-9_+/-]", "", _after_mark(address) or "")
    padded = letters[:MOST_LETTERS] + "AAA"
    inflater = zlib.decompressobj()
    try:
        toml = inflater.decompress(base64.urlsafe_b64decode(padded[: len(padded) // 4 * 4]), _MOST_BYTES + 1)
        if len(toml) > _MOST_BYTES:
            raise LimitError(f"This link is too large: it unpacks past the limit of {_MOST_BYTES // 1000} kB. {_FILE}")
        if inflater.eof:
            return toml.decode()
    except (ValueError, zlib.error):
        pass
    if len(letters) > MOST_LETTERS:
        raise LimitError(
            f"This link is too large: it holds {len(letters):,} characters, over the limit of {MOST_LETTERS:,}. {_FILE}"
        )
    raise InputError(_DAMAGED)


def read_link(address: str) -> Scenario:
    """The scenario in an address. It comes from a stranger, so it reads no file but a sample, and downloads nothing."""
    toml = _unpacked(address)
    document = read_toml(toml, "The link")
    if isinstance(network := document.get("network"), dict) and network.keys() & {"place", "bbox"}:
        raise InputError("This link asks for streets to be downloaded, which a link may not. Ask for the file.")
    return Resolver()(document)
