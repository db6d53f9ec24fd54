"""The cheapest way to give each driver one tour or none, so that the tours fit together and meet what is required."""

import math
from collections.abc import Generator, Iterator, Sequence
from typing import Any, NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.solvers.outcome import run_to_end
from happviz.solvers.paper.travel import EPSILON
from happviz.spacetime.crews import Crew, Roster, union

_MAX_REMEMBERED = 500_000
_CHOICES_IN_A_STEP = 256
_PAIRS_IN_A_STEP = 1024


class Option(NamedTuple):
    """A tour, with the goals, people and vehicle that it takes up. `trace` is the engine's own record of its moves."""

    cost: float
    mask: int
    crew: Crew
    vehicle: str
    trace: Any


def with_vehicles(roster: Roster, crew: Crew, cost: float, mask: int, trace: Any) -> Iterator[Option]:
    """One tour as an option for each of the crew's vehicles."""
    for name, extra in crew.vehicles:
        yield Option(cost + extra, mask | roster.people[crew.driver] | roster.vehicles[name], crew, name, trace)


def bits(mask: int) -> Iterator[int]:
    """Each bit of a mask, lowest first."""
    while mask:
        yield (bit := mask & -mask)
        mask ^= bit


class _DriverOptions:
    """A driver's options by cost, with staying home among them, indexed by what they take up."""

    def __init__(self, options: list[Option]) -> None:
        self.options: list[Option | None] = sorted([None, *options], key=lambda option: option.cost if option else 0)
        self.cheapest = self.options[0].cost if self.options[0] else 0.0
        self.reach = 0
        for option in options:
            self.reach |= option.mask
        self._holding: dict[int, int] = {}

    def holding(self, bit: int) -> int:
        """The options that take up a bit, as a mask over their positions."""
        if bit not in self._holding:
            self._holding[bit] = int("".join(["1" if o and o.mask & bit else "0" for o in reversed(self.options)]), 2)
        return self._holding[bit]

    def fitting(self, taken: int, needed: int) -> Iterator[Option | None]:
        """The options that avoid all of `taken` and cover all of `needed`, cheapest first."""
        if len(self.options) < 30:
            return (o for o in self.options if (not o.mask & taken and not needed & ~o.mask if o else not needed))
        fits = (1 << len(self.options)) - 1
        for bit in bits(taken & self.reach):
            fits &= ~self.holding(bit)
        for bit in bits(needed):
            fits &= self.holding(bit)
        return (self.options[position.bit_length() - 1] for position in bits(fits))


def _by_driver(options: Sequence[Option]) -> list[_DriverOptions]:
    by_driver: dict[str, list[Option]] = {}
    for option in options:
        by_driver.setdefault(option.crew.driver, []).append(option)
    return [_DriverOptions(each) for each in by_driver.values()]


def combine(options: Sequence[Option], required: int, deadline: Deadline) -> list[Option] | None:
    """The best choice, by branch and bound over the drivers; None if no choice is feasible."""
    return run_to_end(combine_in_steps(options, required, deadline))


def combine_in_steps(
    options: Sequence[Option], required: int, deadline: Deadline
) -> Generator[None, None, list[Option] | None]:
    """As `combine`, with a pause after each step of work. Drivers choose in turn, and three rules end a branch.

    1. Bound: the later drivers cost at least the sum of their cheapest options, staying home among them.
    2. A required goal that no later driver has in any option must be met by now.
    3. Dominance: two partial choices that took the same of what later drivers could take have the same completions,
       since by rule 2 both have met all other required goals. The dearer one is dropped.

    They assume that costs add up, and that options fit together exactly when their masks do not overlap.
    """
    drivers = _by_driver(options)
    floors, reaches = [0.0], [0]  # the least cost of the drivers from each one on, and all that they could take
    for driver in reversed(drivers):
        floors.insert(0, floors[0] + driver.cheapest)
        reaches.insert(0, reaches[0] | driver.reach)
    seen: dict[tuple[int, int], float] = {}
    best: list[Option] | None = None
    limit, visits = math.inf, 0

    def visit(level: int, taken: int, cost: float, chosen: list[Option]) -> Iterator[None]:
        nonlocal best, limit, visits
        if level == len(drivers):
            best, limit = chosen, cost - EPSILON
            return
        visits += 1
        if visits % _CHOICES_IN_A_STEP == 0:
            deadline.check(f"combining tours: {visits:,} tried")
            yield None
        if seen.get(key := (level, taken & reaches[level]), math.inf) <= cost:
            return
        if level > 1 and len(seen) < _MAX_REMEMBERED:
            seen[key] = cost
        for option in drivers[level].fitting(taken, required & ~taken & ~reaches[level + 1]):
            total = cost + (option.cost if option else 0.0)
            if total + floors[level + 1] >= limit:
                break
            yield from visit(
                level + 1, taken | (option.mask if option else 0), total, [*chosen, option] if option else chosen
            )

    if not required & ~reaches[0]:
        yield from visit(0, 0, 0.0, [])
    return best


def combine_every_way(
    options: Sequence[Option], required: int, told_apart: int, deadline: Deadline
) -> Generator[None, None, dict[int, tuple[Option, ...]]]:
    """The cheapest choice for each set of the bits `told_apart` that some choice takes up, with pauses on the way.

    Of the rules above, the bound is of no use, since no choice is compared with one for another set. The second rule
    holds as it is. So does the third, among partial choices that also took the same of the bits `told_apart`.
    """
    drivers, tried = _by_driver(options), 0
    best: dict[int, tuple[float, tuple[Option, ...]]] = {0: (0.0, ())}
    for level, driver in enumerate(drivers):
        later = union(each.reach for each in drivers[level + 1 :])
        before, best, remembered = best, {}, told_apart | required | later
        for taken, (cost, chosen) in before.items():
            for option in driver.fitting(taken, required & ~taken & ~later):
                key = (taken | option.mask if option else taken) & remembered
                total = cost + option.cost if option else cost
                if key not in best or total < best[key][0] - EPSILON:
                    best[key] = total, (*chosen, option) if option else chosen
                if (tried := tried + 1) % _PAIRS_IN_A_STEP == 0:
                    deadline.check(f"combining tours: {tried:,} tried")
                    yield None
    return {taken: chosen for taken, (_, chosen) in best.items() if not required & ~taken}
