"""A generated town for the simulation lesson."""

import networkx as nx


def grid_town(side: int = 14) -> "nx.Graph[str]":
    """A grid of streets with an avenue on every fourth, cut by a river that only the avenues cross."""
    town: nx.Graph[str] = nx.Graph()
    for (ax, ay), (bx, by) in nx.grid_2d_graph(side, side * 2 // 3).edges:
        avenue, bridge = (ay if ay == by else ax) % 4 == 0, ax < side // 2 <= bx
        for x, y in ((ax, ay), (bx, by)):
            town.add_node(f"{chr(65 + x)}{y + 1}", x=x + (0.6 if x >= side // 2 else 0.0), y=y)
        if avenue or not bridge:
            seconds, capacity = (36, 1500) if avenue else (60, 600)
            town.add_edge(
                f"{chr(65 + ax)}{ay + 1}",
                f"{chr(65 + bx)}{by + 1}",
                travel_time=seconds,
                capacity=capacity,
                length=500,
                lanes=4 if avenue else 2,
            )
    return town
