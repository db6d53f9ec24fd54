"""Why a change of the inputs leaves the same people doing the same things. It takes no further solve."""

from collections.abc import Iterator

from happviz.analysis.titles import title_of
from happviz.scenario.episodes import episodes
from happviz.scenario.model import Activity, Row
from happviz.scenario.plan import amount
from happviz.scenario.result import Result

_MOST_TOLD = 2
_NO_INPUTS = {"name", "description", "question", "author", "answer", "hand_out"}
_LIMITS = {"start", "end", "after", "depart", "home_by", "travel_budget", "seats", "horizon"}


def begin_steps(result: Result) -> dict[tuple[str, str], int]:
    """The step at which each performed activity begins, by its household's name and its own."""
    return {(p.name, str(e.activity)): e.start for p in result.households for e in episodes(p) if e.kind == "does"}


def _movements(result: Result) -> list[object]:
    """Who is where and when, without what it costs."""
    payers = [payer for plan in result.households for payer in plan.payers.values()]
    return [[(leg.kind, leg.start, leg.end, leg.destination) for leg in payer.legs] for payer in payers]


def _changed_keys(old: Row, new: Row) -> set[str]:
    return {key for key in type(new).model_fields if getattr(old, key) != getattr(new, key)}


def _about_activity(title: str, old: Activity, new: Activity, done: bool) -> str:
    """Why a change of one activity neither adds nor drops it; nothing if it is done and not just its benefit moved."""
    if _changed_keys(old, new) != {"benefit"}:
        return "" if done else f"{title} is still left out: no day that holds it is cheaper."
    raised, benefit = new.benefit > old.benefit, amount(new.benefit)
    if done and new.required and not new.group:
        return f"{title} is required, so its benefit changes only the cost."
    if done and raised:
        return f"{title} was already done, so a higher benefit only lowers the cost."
    if done:
        return f"Even at a benefit of {benefit}, no day without {title} is cheaper."
    if raised:
        return f"Even at a benefit of {benefit}, no day with {title} is cheaper."
    return f"{title} was already left out, so a lower benefit changes nothing."


def _reasons(before: Result, after: Result) -> Iterator[str]:
    """Why the very same movements are still the best, for each activity that was changed and then for all else."""
    keys = _changed_keys(before.scenario, after.scenario) - _NO_INPUTS - {"households"}
    several = len(after.households) > 1
    for old, new, plan in zip(before.scenario.households, after.scenario.households, after.households, strict=False):
        keys |= _changed_keys(old, new) & {"home"}
        for table in ("people", "vehicles", "activities"):
            was, now = ({row.name: row for row in getattr(each, table)} for each in (old, new))
            for name in (name for name in was | now if was.get(name) != now.get(name)):
                words = ""
                if table == "activities" and name in now:
                    title = title_of(after.scenario, f"{new.name}.{name}" if several else name)
                    if name in was:
                        words = _about_activity(title, was[name], now[name], name in plan.participants)
                    elif name not in plan.participants:
                        words = f"{title} is left out: no day that holds it is cheaper."
                if words:
                    yield words
                else:
                    keys |= _changed_keys(was[name], now[name]) if name in was and name in now else {table}
    if keys and keys <= _LIMITS:
        yield "The plan already keeps to the new limits, and they allow no cheaper one."
    elif keys and before.cost == after.cost:
        yield "On balance the change costs this plan nothing, and it makes no other plan cheaper than this."
    elif keys:
        yield "The change alters what this plan costs, but no other plan beats it."


def why_the_same(before: Result, after: Result) -> list[str]:
    """For two results with the same people at the same activities: what moved in time, or else why nothing did."""
    old, time = begin_steps(before), after.scenario.clock.time
    several = len(after.households) > 1
    moved = [(key, step) for key, step in begin_steps(after).items() if old.get(key, step) != step]
    if moved:
        said = [
            f"{title_of(after.scenario, '.'.join(key) if several else key[1])} now begins at {time(step)}, "
            f"not {time(old[key])}."
            for key, step in moved[:_MOST_TOLD]
        ]
        more = len(moved) - _MOST_TOLD
        return [*said, f"{more} more {'move' if more > 1 else 'moves'} too."] if more > 0 else said
    if _movements(before) != _movements(after):
        return ["Every activity begins as before, but a route or a time of travel differs."]
    proven = after.status == "optimal" and after.congestion != "equilibrium"
    return list(_reasons(before, after))[: _MOST_TOLD + 1] if proven else []
