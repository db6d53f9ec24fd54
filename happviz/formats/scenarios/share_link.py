"""A scenario in the fragment of an address, which a browser sends to no server: TOML, deflated, in URL-safe base 64."""

import base64
import zlib

from happviz.formats.resolve import Resolver, portable
from happviz.formats.scenarios.toml import read_toml, write_toml
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.model import Scenario

MARK = "#day="
MOST_LETTERS = 8_000  # longer addresses are cut by some mail programs and course sites
_MOST_BYTES = 500_000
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


def read_link(address: str) -> Scenario:
    """The scenario in an address. It comes from a stranger, so it reads no file but a sample, and downloads nothing."""
    letters = address.partition(MARK)[2].strip()
    if len(letters) > MOST_LETTERS:
        raise LimitError(f"This link holds {len(letters):,} characters, over the limit of {MOST_LETTERS:,}.")
    inflater = zlib.decompressobj()
    try:
        toml = inflater.decompress(base64.urlsafe_b64decode(letters + "=="), _MOST_BYTES + 1).decode()
    except (ValueError, zlib.error):
        raise InputError(_DAMAGED) from None
    if not inflater.eof:
        raise InputError(_DAMAGED)
    document = read_toml(toml, "The link")
    if isinstance(network := document.get("network"), dict) and network.keys() & {"place", "bbox"}:
        raise InputError("This link asks for streets to be downloaded, which a link may not. Ask for the file.")
    return Resolver()(document)
