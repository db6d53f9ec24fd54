"""The compiled dynamic program of one crew on priced roads.

Prices differ on every link in every period and change between one household and the next, so travel tables would
never be reused. This sweeps the live (state, step, vertex) grid instead.

A vertex is a place; or home before the tour is under way (`places`); or the end of a way with limited storage or
into a zone (`places + 1 + slot`), where a waiting car is still on the way.
"""

from typing import Any

import numpy as np

from happviz.runtime.compiled import compiled

TAIL, HEAD, SLOT, ENTRY, STAY, ZONE = range(6)  # columns of `ways`
BEFORE, AFTER, PLACE, FIRST, LAST, TIME, NOT_BEFORE = range(7)  # columns of `stops`
LOW, HIGH, OFFSET = range(3)  # columns of `spans`: a state's live steps, and where its labels begin
WAIT = -1  # an action; a way is its index, and stop number k is -2 - k
NUDGE = 1e-11  # a step, so that ties go against needless driving


@compiled
def sweep(
    ways: Any,
    out: Any,
    ends: Any,
    times: Any,
    costs: Any,
    prices: Any,
    period: int,
    waiting: float,
    spans: Any,
    stops: Any,
    stop_costs: Any,
    home: int,
    latest_start: int,
    layers: int,
) -> Any:
    """The least cost of each vertex, the vertex before it and the action between them.

    `out` indexes `ways` by place, and `ends` lists each slot's way. With a budget, `layers` counts the steps driven.
    """
    places = len(out) - 1
    width = places + 1 + len(ends)
    size = (spans[-1, OFFSET] + spans[-1, HIGH] - spans[-1, LOW] + 1) * layers * width
    label, before, action = np.full(size, np.inf), np.empty(size, np.int32), np.empty(size, np.int32)
    for step in range(spans[0, LOW], min(latest_start, spans[0, HIGH]) + 1):
        here = (step - spans[0, LOW]) * layers * width + places
        label[here], before[here] = 0.0, -1
    stop = 0
    for state in range(len(spans)):
        low, high, base = spans[state, LOW], spans[state, HIGH], spans[state, OFFSET] - spans[state, LOW]
        for step in range(low, high):
            for driven in range(layers):
                row = ((base + step) * layers + driven) * width
                for vertex in range(width):
                    cost = label[row + vertex]
                    if cost == np.inf:
                        continue
                    place, idle, may_drive = vertex, waiting, True
                    if vertex > places:
                        on = ends[vertex - places - 1]
                        place, may_drive = ways[on, HEAD], ways[on, ZONE] == 0
                        idle += prices[ways[on, STAY] + step] if ways[on, STAY] >= 0 else 0.0
                    elif vertex == places:
                        place = home
                    elif vertex == home:
                        idle = 0.0
                    there = row + layers * width + vertex
                    if cost + idle < label[there]:
                        label[there], before[there], action[there] = cost + idle, row + vertex, WAIT
                    for way in range(out[place], out[place + 1] if may_drive else 0):
                        time = times[way, step]
                        used = driven + time if layers > 1 else 0
                        if step + time > high or used >= layers:
                            continue
                        total = cost + costs[way, step] + NUDGE * time
                        if ways[way, ENTRY] >= 0:
                            total += prices[ways[way, ENTRY] + step // period]
                        if ways[way, STAY] >= 0:
                            for later in range(step, step + time):
                                total += prices[ways[way, STAY] + later]
                        head = ways[way, HEAD]
                        if head != home and ways[way, SLOT] >= 0:
                            head = places + 1 + ways[way, SLOT]
                        there = ((base + step + time) * layers + used) * width + head
                        if total < label[there]:
                            label[there], before[there], action[there] = total, row + vertex, way
        while stop < len(stops) and stops[stop, BEFORE] == state:
            after, place = stops[stop, AFTER], stops[stop, PLACE]
            for vertex in range(width):
                at = vertex if vertex < places else home if vertex == places else ways[ends[vertex - places - 1], HEAD]
                for step in range(max(low, stops[stop, FIRST]), min(high, stops[stop, LAST]) + 1 if at == place else 0):
                    end = max(step + stops[stop, TIME], stops[stop, NOT_BEFORE])
                    for driven in range(layers if spans[after, LOW] <= end <= spans[after, HIGH] else 0):
                        here = ((base + step) * layers + driven) * width + vertex
                        total = label[here] + stop_costs[stop] + waiting * (end - step - stops[stop, TIME])
                        there = ((spans[after, OFFSET] + end - spans[after, LOW]) * layers + driven) * width + place
                        if total < label[there]:
                            label[there], before[there], action[there] = total, here, -2 - stop
            stop += 1
    return label, before, action


@compiled
def trace(
    ways: Any,
    ends: Any,
    times: Any,
    period: int,
    spans: Any,
    layers: int,
    width: int,
    before: Any,
    action: Any,
    vertex: int,
) -> Any:
    """The path to a vertex: its first step, its moves as rows (step, action), and the cells that it takes."""
    horizon = times.shape[1]
    moves, cells = np.empty((horizon + len(spans), 2), np.int32), np.empty(2 * horizon, np.int64)
    moved = taken = 0
    state, first_end = len(spans) - 1, width - len(ends)
    while True:
        did, previous = action[vertex], before[vertex]
        row = (vertex if previous < 0 else previous) // (layers * width)
        while spans[state, OFFSET] > row:
            state -= 1
        step = row - spans[state, OFFSET] + spans[state, LOW]
        if previous < 0:
            return step, moves[:moved][::-1].copy(), cells[:taken].copy()
        way, lasts = did, 1
        if did == WAIT:
            way = ends[previous % width - first_end] if previous % width >= first_end else -1
        else:
            moves[moved, 0], moves[moved, 1] = step, did
            moved += 1
        if did >= 0:
            lasts = times[way, step]
            if ways[way, ENTRY] >= 0:
                cells[taken] = ways[way, ENTRY] + step // period
                taken += 1
        if way >= 0 and ways[way, STAY] >= 0:
            for later in range(step, step + lasts):
                cells[taken] = ways[way, STAY] + later
                taken += 1
        vertex = previous
