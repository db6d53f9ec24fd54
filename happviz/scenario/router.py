"""Fastest routes that keep out of zones and make no banned turn.

The search runs over states. Each node is one. A zone has a second, with no way out, on which its links end. Each
beginning of a banned run of links has one too: with (4, 7) banned, link 4 ends on a copy of its node that lacks link 7.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

Run = tuple[int, ...]
_STATES_KEPT = 4_500_000  # in all the trees together


def _fastest(pairs: Any, links: Any, seconds: Any) -> tuple[Any, Any]:
    """The distinct pairs of states in order, and the fastest link of each, or the first of several."""
    order = np.argsort(pairs)
    pairs, links = pairs[order], links[order]
    firsts, times = np.flatnonzero(np.diff(pairs, prepend=-1)), seconds[links]
    slower = times > np.repeat(np.minimum.reduceat(times, firsts), np.diff(firsts, append=len(pairs)))
    return pairs[firsts], np.minimum.reduceat(np.where(slower, len(seconds), links), firsts)


class Router:
    """Searches on the links from `tail` to `head`. Their trees are kept."""

    def __init__(self, tail: Any, head: Any, seconds: Any, through: Any, bans: Sequence[Run]) -> None:
        self.count, self._tail, self._head = len(through), tail, head
        zones = np.flatnonzero(~through)
        entered = np.arange(self.count)
        entered[zones] = self.count + np.arange(len(zones))
        ends = entered[head]
        banned = {*bans, *self._u_turns_round_bans(bans)}
        runs = sorted({ban[:n] for ban in banned for n in range(1, len(ban)) if through[head[ban[n - 1]]]})
        states = {run: self.count + len(zones) + number for number, run in enumerate(runs)}
        for first in (run[0] for run in runs if len(run) == 1):
            ends[first] = states[first,]
        onward = []
        for run, state in states.items():
            for link in self._out(head[run[-1]]):
                lasts = [(*run[n:], link) for n in range(len(run))]
                if banned.isdisjoint(lasts):
                    onward.append((state, next((states[last] for last in lasts if last in states), ends[link]), link))
        more = np.array(onward, dtype=np.int64).reshape(-1, 3).T
        self._node = np.concatenate([np.arange(self.count), zones, head[[run[-1] for run in runs]]])
        size, links = len(self._node), np.concatenate([np.arange(len(tail)), more[2]])
        pairs = np.concatenate([tail, more[0]]) * size + np.concatenate([ends, more[1]])
        self._pairs, self._links = _fastest(pairs, links, seconds)
        cells = (self._pairs % size).astype(np.int32), np.searchsorted(self._pairs, np.arange(size + 1) * size)
        weights = seconds[self._links] + 1e-9  # a plain 0 means no link
        self._matrix = csr_array((weights, cells[0], cells[1].astype(np.int32)), shape=(size, size))
        self._trees: dict[tuple[int, bool], tuple[Any, Any]] = {}

    @cached_property
    def _by_tail(self) -> tuple[Any, Any]:
        order = np.argsort(self._tail, kind="stable")
        return order, np.searchsorted(self._tail[order], np.arange(self.count + 1))

    def _out(self, node: int) -> list[int]:
        order, firsts = self._by_tail
        links: list[int] = order[firsts[node] : firsts[node + 1]].tolist()
        return links

    def _u_turns_round_bans(self, bans: Sequence[Run]) -> Iterator[Run]:
        """The U-turns in mid-street by which a driver would get round a ban."""
        tail, head, seen = self._tail, self._head, set()
        waiting = [link for node in {int(head[link]) for ban in bans for link in ban[:-1]} for link in self._out(node)]
        while waiting:
            seen.add(link := waiting.pop())
            out = self._out(head[link])
            ahead = [each for each in out if head[each] != tail[link]]
            if len(ahead) == 1:
                yield from ((link, back) for back in out if back not in ahead)
                if ahead[0] not in seen and len(out) > 1:
                    waiting += ahead

    def _states(self, node: int) -> Any:
        return np.append(node, self.count + np.flatnonzero(self._node[self.count :] == node))

    def _tree(self, node: int, inward: bool) -> tuple[Any, Any]:
        if (tree := self._trees.get((node, inward))) is None:
            matrix, roots = (self._matrix.T, self._states(node)) if inward else (self._matrix, [node])
            found: Any = dijkstra(matrix, indices=roots, return_predecessors=True, min_only=True)
            if len(self._trees) * len(self._node) > _STATES_KEPT:
                self._trees.clear()
            tree = self._trees[node, inward] = found[0], found[1]
        return tree

    def seconds(self, node: int, inward: bool) -> Any:
        """The least time from a node to every other, or with `inward` from every other to it."""
        reached = self._tree(node, inward)[0]
        times = reached[: self.count].copy()
        if not inward:
            np.minimum.at(times, self._node[self.count :], reached[self.count :])
        return times

    def route(self, origin: int, destination: int) -> list[int]:
        """The links of the fastest route."""
        (times, before), ends = self._tree(origin, False), self._states(destination)
        state, pairs = int(ends[times[ends].argmin()]), []
        while before[state] >= 0:
            pairs.append(int(before[state]) * len(self._node) + state)
            state = int(before[state])
        links: list[int] = self._links[np.searchsorted(self._pairs, pairs[::-1])].tolist()
        return links
