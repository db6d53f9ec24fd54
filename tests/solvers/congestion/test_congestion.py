import json
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import happviz
from happviz.analysis.crowding import price_of_anarchy, responses
from happviz.analysis.patterns import forget_patterns
from happviz.cli import main
from happviz.runtime.deadline import Deadline
from happviz.scenario.checker import check
from happviz.scenario.edit import replaced
from happviz.scenario.errors import PlanError
from happviz.solvers import engines
from happviz.solvers.congestion import grid
from happviz.solvers.congestion.planner import Planner
from happviz.solvers.programs.mip import solve_mip
from happviz.spacetime.capacity import Cells
from tests.builders import CASES, assert_optimum, document, expected_costs, random_document

seeds = st.integers(0, 10**6)
CONGESTED = {name: cost for name, cost in expected_costs(CASES).items() if name.startswith("capacity")}


def crowded(seed):
    """Three copies of a random household, on roads with random limits."""
    day, rng = random_document(seed, horizon=18, most_activities=2), random.Random(seed)
    day["households"] = [day["households"][0] | {"name": f"h{n}"} for n in range(3)]
    for link in day["links"]:
        link |= rng.choice([{}, {"capacity": 1}, {"capacity": 1.5}, {"storage": 1}, {"capacity": 1, "storage": 2}])
    return happviz.load(day | {"capacity_period": rng.choice([1, 3, 20])})


@pytest.mark.parametrize(
    ("words", "cost", "status"),
    [
        (["--congestion", "ignore"], 12, "optimal"),
        ([], 18, "optimal"),
        (["--engine", "highs"], 18, "optimal"),
        (["--congestion", "equilibrium"], 20, "feasible"),
        (["--congestion", "equilibrium", "--set", "3-2.capacity=0"], 18, "feasible"),
    ],
)
def test_example_c(capsys, words, cost, status):
    assert main(["solve", "case_c", "--json", *words]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["cost"], answer["status"]) == (cost, status)


def test_the_order_decides_who_gets_the_shortcut():
    free, optimum = happviz.solve("case_c", congestion="ignore"), happviz.solve("case_c")
    settled = happviz.solve("case_c", congestion="equilibrium", order=["H2"])
    assert [plan.cost for plan in settled.households] == [14, 6]
    assert next(each.kind for each in responses(free, settled)) == "reroutes"
    assert price_of_anarchy(free, optimum, settled) == pytest.approx(20 / 18)


def test_the_checker_and_the_dp_engine_both_know_when_capacity_binds():
    with pytest.raises(PlanError, match="over its capacity"):
        check(happviz.load("case_c"), happviz.solve("case_c", congestion="ignore").households)
    with pytest.raises(happviz.InputError, match="Capacity binds"):
        happviz.solve("case_c", "dp")


@pytest.mark.parametrize("name", CONGESTED)
def test_capacity_cases_and_the_bounds_around_them(name):
    cost, relaxed = CONGESTED[name], happviz.solve(CASES / name, "lagrangian")
    for engine in ("auto", "highs"):
        assert_optimum(happviz.solve(CASES / name, engine), cost)
    assert relaxed.status == "infeasible" if cost is None else relaxed.bound - 1e-6 <= cost <= relaxed.cost + 1e-6


@pytest.mark.parametrize("engine", ["cbc", "lagrangian"])
def test_a_car_that_waits_at_a_links_end_holds_up_the_next(engine):
    """Both leave at 0 for a stop from 9 to 11. Each drives 10 steps and waits 4, if the last link holds both."""

    def two_cars(storage):
        driver = [{"name": "p", "drives": ["car"], "depart": [0, 0]}]
        links = [{"from": "home", "to": "mid", "time": 2}, {"from": "mid", "to": "shop", "time": 3, "storage": storage}]
        day = document([{"name": "a", "at": "shop", "start": [9, 11]}], driver, links=links, waiting_cost=0.1)
        day["households"].append(day["households"][0] | {"name": "next door"})
        return happviz.load(day)

    roomy = happviz.solve(two_cars(2), engine)
    assert roomy.cost == pytest.approx(20.8)
    with pytest.raises(PlanError, match="over its storage"):
        check(two_cars(1), roomy.households)
    # The first is on the link until its stop at 9, so the second arrives at 12: too late.
    blocked = happviz.solve(two_cars(1), engine)
    assert blocked.status == "infeasible"
    assert "h and next door do not fit with mid-shop.storage = 1" in blocked.reasons[1]
    assert blocked.repair == {"mid-shop.storage": 2}


@settings(max_examples=30)
@given(seeds)
def test_lagrangian_bounds_enclose_the_optimum_of_the_0_1_program(seed):
    scenario = crowded(seed)
    exact, relaxed = engines.run_engine(scenario, "cbc"), engines.run_engine(scenario, "lagrangian")
    assert (exact.cost is None) == (relaxed.cost is None)
    if exact.cost is not None:
        assert all(step.lower <= exact.cost + 1e-6 for step in relaxed.history)
        assert relaxed.cost >= exact.cost - 1e-6


@settings(max_examples=20)
@given(seeds)
def test_no_household_can_improve_on_the_equilibrium(seed):
    scenario = crowded(seed)
    result, cells = engines.run_engine(scenario, congestion="equilibrium"), Cells(scenario)
    assert bool(result.households) == bool(engines.run_engine(scenario, "cbc").households)
    for household, plan in zip(scenario.households, result.households, strict=False):
        room = list(cells.room)
        for tour in (tour for other in result.households if other is not plan for tour in other.tours):
            for cell in cells.taken_by(tour):
                room[cell] -= 1
        assert solve_mip(
            replaced(scenario, ("households",), (household,)), "cbc", Deadline(), room
        ).cost == pytest.approx(plan.cost)


@settings(max_examples=60)
@given(seeds)
def test_the_compiled_sweep_agrees_with_the_dp_engine_at_any_prices(seed):
    day = random_document(seed)
    scenario = happviz.load(day | {"links": [link | {"capacity": 1} for link in day["links"]], "capacity_period": 2})
    roads = grid.RoadGrid(scenario)
    prices = np.random.default_rng(seed).choice([0, 0, 2.5, np.inf], len(roads.cells.room))
    planner = Planner(roads, scenario.households[0])
    swept = planner.best(roads, prices, Deadline())
    if swept:
        plan = planner.plan(roads, swept)
        assert check(roads.scenario.model_copy(update={"households": scenario.households}), [plan]) == pytest.approx(
            swept.cost, abs=1e-6
        )
        assert sorted(swept.cells) == sorted(Planner.day_of(roads, plan).cells)
    planner.crews = None
    tabled = planner.best(roads, prices, Deadline())
    assert (swept and swept.priced) == (tabled and pytest.approx(tabled.priced, abs=1e-6))


def test_hourly_capacity_is_kept_over_the_hour(outside):
    changes = {"horizon": 59, "capacity_period": 1, "network.capacity_scale": 0.001}
    scenario = happviz.generate(outside / "data/tntp/SiouxFalls_net.tntp", 3, changes=changes)
    assert sum(Cells(scenario).room[:60]) == 25  # 25,900 vehicles an hour; rounding up each step would give 60


def test_the_generator_is_seeded_and_the_town_gets_tolls_and_a_small_gap():
    assert happviz.generate("town", 36, seed=3) == happviz.load("town") != happviz.generate("town", 36, seed=4)
    result = happviz.solve("town")
    assert (result.engine, result.gap <= 0.02) == ("lagrangian", True)
    assert {max(result.tolls, key=lambda toll: toll.price).origin} <= {"bridge", "centre"}
    assert len(happviz.figures.link_loads(result).layout.annotations) > 5


def test_a_dask_cluster_gives_the_same_results(capsys):
    from distributed import LocalCluster

    def answers(*more):
        found = []
        for words in (
            ["solve", "town", "--congestion", "ignore"],
            ["solve", "case_c", "--engine", "lagrangian"],
            ["sensitivity", "case_b", "a1.duration", "--range", "60", "68"],
            ["chances", "town", "--congestion", "ignore", "--scale", "3"],
        ):
            forget_patterns()
            assert main([*words, "--json", *more]) == 0
            found.append(json.loads(capsys.readouterr().out) | {"seconds": 0})
        return found

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        assert answers("--scheduler", cluster.scheduler_address) == answers()


@pytest.mark.parametrize("executor", [None, ThreadPoolExecutor(1)])
def test_one_households_failure_is_named_and_loses_no_other(monkeypatch, executor):
    whole, solve = happviz.solve("town", congestion="ignore"), engines.solve_household
    monkeypatch.setattr(engines, "solve_household", lambda s, h, *more: 1 / 0 if h.name == "H7" else solve(s, h, *more))
    result = happviz.solve("town", congestion="ignore", executor=executor)
    assert (result.status, result.cost, result.failures) == ("unknown", None, ("H7",))
    assert "H7 has no plan. ZeroDivisionError" in result.summary()
    assert (
        result.to_dict()["households"]
        == replace(whole, households=whole.households[:6] + whole.households[7:]).to_dict()["households"]
    )
