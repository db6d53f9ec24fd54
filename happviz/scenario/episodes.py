"""Each person's day as a few episodes, such as one whole trip or one activity, under either set of rules."""

from typing import Literal, NamedTuple

from happviz.scenario.days import days_of
from happviz.scenario.plan import MOVES, Day, HouseholdPlan, Leg

EpisodeKind = Literal["drives", "rides", "travels", "goes to the door", "waits", "is at home", "does"]
_KINDS: dict[str, EpisodeKind] = {
    "drive": "drives",
    "ride": "rides",
    "travel": "travels",
    "access": "goes to the door",
    "activity": "does",
}


class Episode(NamedTuple):
    """A stretch of one person's day. `company` is the others in the vehicle, or at a joint activity."""

    person: str
    kind: EpisodeKind
    legs: tuple[Leg, ...]
    company: tuple[str, ...] = ()

    @property
    def start(self) -> int:
        """Its first step."""
        return self.legs[0].start

    @property
    def end(self) -> int:
        """Its last step."""
        return self.legs[-1].end

    @property
    def origin(self) -> str:
        """Where it begins."""
        return self.legs[0].origin

    @property
    def destination(self) -> str:
        """Where it ends."""
        return self.legs[-1].destination

    @property
    def activity(self) -> str | None:
        """What is done, or stayed on at."""
        return self.legs[0].activity

    @property
    def moving(self) -> bool:
        """Whether it is spent on links."""
        return self.legs[0].kind in MOVES


def episodes(plan: HouseholdPlan) -> list[Episode]:
    """Everyone's episodes, person by person. The links of a trip are joined while mode and company stay the same."""
    days = days_of(plan)
    sharing: dict[object, list[str]] = {}
    for day in days:
        for leg in day.legs:
            sharing.setdefault(_shared_by(leg), []).append(day.name)
    return [episode for day in days for episode in _of_day(day, sharing)]


def _shared_by(leg: Leg) -> object:
    """A value that is equal for the legs of people at one activity or in one moving vehicle; None for other legs."""
    if leg.kind == "activity":
        return leg.activity
    return (leg.vehicle, leg.start) if leg.kind in MOVES and leg.vehicle else None


def _of_day(day: Day, sharing: dict[object, list[str]]) -> list[Episode]:
    found: list[Episode] = []
    for leg in (leg for leg in day.legs if leg.end > leg.start or leg.kind == "activity"):
        company = tuple(name for name in sharing[_shared_by(leg)] if name != day.name) if _shared_by(leg) else ()
        episode, last = Episode(day.name, _KINDS.get(leg.kind, "waits"), (leg,), company), found[-1] if found else None
        if last and last.end < leg.start:
            found.append(
                Episode(day.name, "is at home", (Leg("wait", last.end, leg.start, leg.origin, leg.origin, 0.0),))
            )
        elif last and episode.kind != "does" and _manner(last) == _manner(episode):
            found[-1] = last._replace(legs=(*last.legs, leg))
            continue
        found.append(episode)
    return found


def _manner(episode: Episode) -> object:
    """A value that is equal for two episodes that are joined if one follows the other. Rides on lines never are."""
    leg = episode.legs[0]
    return episode.kind, episode.company, leg.mode, leg.vehicle, leg.driver, leg.activity, leg.line and leg.start
