"""A ride on a line, which a plan holds as one leg, taken apart at the stops in between so that it can be drawn."""

from itertools import combinations, pairwise

from happviz.scenario.model import Scenario
from happviz.scenario.plan import Leg
from happviz.spacetime.timetables import line_services


def _calls(scenario: Scenario, ride: Leg) -> list[tuple[str, int]]:
    """Each stop of a ride, with the step at which it is there. The timetable tells which way round a loop it goes."""
    line = next(line for line in scenario.lines if line.name == ride.line)
    for service in line_services(scenario, line):
        for board, alight in combinations(range(len(service.stops)), 2):
            if (service.stops[board], service.stops[alight]) != (ride.origin, ride.destination):
                continue
            start = ride.start - service.boards[board]
            if start in service.starts and start + service.alights[alight] == ride.end:
                passed = [(service.stops[i], start + service.boards[i]) for i in range(board, alight)]
                return [*passed, (ride.destination, ride.end)]
    raise ValueError(f"Line {line.name} has no ride from {ride.origin} to {ride.destination} at step {ride.start}.")


def stop_by_stop(scenario: Scenario, leg: Leg) -> list[Leg]:
    """A ride on a line as a leg from each stop to the next, of which only times and places hold. Others stay whole."""
    if leg.line is None:
        return [leg]
    return [
        leg._replace(origin=origin, start=start, destination=destination, end=end)
        for (origin, start), (destination, end) in pairwise(_calls(scenario, leg))
    ]
