"""The optional tables of a GMNS folder: who may use a link, which turns exist, and what is not read."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Set
from pathlib import Path

from happviz.formats.delimited import Record, read_delimited
from happviz.formats.networks.builder import MAX_LINKS, GraphBuilder
from happviz.scenario.errors import InputError
from happviz.scenario.fields import plain_id
from happviz.scenario.model import CAR, ON_FOOT

_USES: dict[str, Set[str]] = {
    CAR: {"all", "auto", "autos", "car", "cars", "sov", "vehicle", "motor", "motorcar", "drive", "da", "a", "c", "p"},
    **dict.fromkeys(ON_FOOT, frozenset(("all", "walk", "foot", "ped", "pedestrian", "w"))),
    "bike": {"all", "bike", "bicycle", "cycle"},
}
_NOT_READ = re.compile(r"\w+_tod|segment(_lane)?|lane|signal_\w+|curb_seg")


class Folder:
    """The tables of a folder, whatever the letter case of their names."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.files = {file.stem.lower(): file for file in sorted(path.iterdir()) if file.suffix.lower() == ".csv"}
        self._groups = {
            row.get("use_group").lower(): row.get("uses") for row in self.rows("use_group", ["use_group", "uses"])
        }
        self._modes: dict[str, frozenset[str]] = {}

    def rows(self, table: str, needed: Collection[str], most: int = MAX_LINKS) -> list[Record]:
        """A table's rows; none if an optional one is absent."""
        if table not in self.files and table in ("node", "link"):
            raise InputError(f"{self.path} is not a GMNS folder: it has no {table}.csv.")
        return read_delimited(self.files[table], needed, most) if table in self.files else []

    def modes(self, uses: str) -> frozenset[str]:
        """The modes that some `allowed_uses` admit. Groups may hold groups. A car holds one person."""
        if uses not in self._modes:
            waiting, found = [uses], set[str]()
            while waiting:
                new = set(re.findall(r"""[^,;|\s\[\]'"]+""", waiting.pop().lower())) - found
                found |= new
                waiting += [self._groups[name] for name in new if name in self._groups]
            self._modes[uses] = frozenset(mode for mode, names in _USES.items() if not found or found & names)
        return self._modes[uses]

    def unread(self) -> list[str]:
        """A note on the tables that would change travel, were they read."""
        names = [file.name for table, file in self.files.items() if _NOT_READ.fullmatch(table)]
        if not names:
            return []
        verb = "is" if len(names) == 1 else "are"
        return [f"{', '.join(names)} {verb} not read: each link keeps its values from link.csv all day."]

    def ban_turns(self, builder: GraphBuilder, links: Mapping[str, range]) -> None:
        """A link that movement.csv leads out of at a node has only the turns that it lists there."""
        turns: dict[int, set[int]] = defaultdict(set)
        rows = self.rows("movement", ["node_id", "ib_link_id", "ob_link_id"])
        for row in rows:
            node = builder.index.get(row.id("node_id"))
            inbound, outbound = (links.get(plain_id(row.get(column)), ()) for column in ("ib_link_id", "ob_link_id"))
            for link in (link for link in inbound if builder.links[link][1] == node):
                turns[link].update(outbound if CAR in self.modes(row.get("allowed_uses")) else ())
        out: dict[int, list[int]] = defaultdict(list)
        for number, (tail, *_) in enumerate(builder.links if turns else ()):
            out[tail].append(number)
        builder.bans += [(a, b) for a, listed in turns.items() for b in out[builder.links[a][1]] if b not in listed]
        if rows and not turns:
            builder.notes.append("movement.csv names no link that a car may use, so every turn is allowed.")
        if any(row.get(column).strip("0.") for row in rows for column in ("penalty", "capacity")):
            builder.notes.append("the penalties and capacities of turns in movement.csv are not read.")
