import networkx as nx

import happviz


def solved(mode, **settings):
    """A motorway of 1 km from a to b, and a street of 2 km that is one-way from a to b, with 3 km back."""
    graph = nx.MultiDiGraph()
    graph.add_edge("a", "b", length=1000, highway="motorway")
    graph.add_edge("b", "a", length=1000, highway="motorway")
    graph.add_edge("a", "b", length=2000, highway="residential")
    graph.add_edge("b", "a", length=3000, highway="residential")
    household = {
        "name": "h",
        "home": "a",
        "people": [{"name": "p", "modes": [mode]}],
        "activities": [{"name": "x", "at": "b"}],
    }
    document = {"rules": "everyday", "horizon": 200, "households": [household], **settings}
    return [
        leg.end - leg.start
        for leg in happviz.solve(happviz.load(document, graph=graph)).households[0].people[0].legs
        if leg.mode
    ]


def test_walkers_keep_off_motorways_and_ignore_one_way_streets():
    assert solved("walk") == [25, 25]


def test_cyclists_follow_one_way_streets_at_their_own_speed():
    assert solved("bike") == [8, 12]
    assert solved("bike", modes=[{"name": "bike", "speed": 30}]) == [4, 6]


def test_a_taxi_takes_the_cars_route_and_a_bus_line_stands_beside_the_streets():
    assert solved("taxi", modes=[{"name": "taxi", "factor": 2}]) == [2, 2]
    assert solved("bus", links=[{"from": "a", "to": "b", "time": 7, "mode": "bus"}]) == [7, 7]
