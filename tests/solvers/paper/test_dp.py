import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import happviz
from benchmarks.families import family
from happviz.analysis.effort import states_needed
from happviz.analysis.limits import limits_of
from happviz.lessons.released_notebooks import table_9
from happviz.runtime.deadline import Deadline
from happviz.scenario.edit import replaced
from happviz.solvers.engines import run_engine
from happviz.solvers.paper import appendix_a, search
from happviz.solvers.paper import engine as dp
from happviz.solvers.paper.travel import TravelTables, forget_tables
from happviz.solvers.routing import cp_sat
from happviz.solvers.rule_sets import build_program
from happviz.spacetime.roads import build_roads
from tests.builders import assert_optimum, expected_costs, random_document, tiny

seeds = st.integers(0, 10**6)


def cost_of(scenario):
    cost = run_engine(scenario, "dp").cost
    return math.inf if cost is None else cost


@pytest.mark.parametrize("folder", ["data/phoenix", "dumas"])
def test_published_optima(outside, folder):
    for name, cost in expected_costs(outside / folder).items():
        assert_optimum(run_engine(happviz.load(outside / folder / name), "dp"), cost)


def test_phoenix_reaches_the_0_1_program_in_reduced_form(outside):
    scenario = happviz.load(outside / "data/phoenix")
    flows = build_program(scenario).flows["household"]
    assert {arc.tail[0].place for flow in flows for _, arc in flow.arcs} == {"13", "23", "24", "25", "26"}
    assert_optimum(happviz.solve(scenario, "cbc"), -494.276667)


@pytest.mark.parametrize(
    ("activities", "home_by", "cost"),
    [(4, 121, -494.276667), (6, 121, None), (6, 123, -784.203333), (7, 131, -911.733333)],
)
def test_the_shipped_table_9_has_the_optima_of_the_whole_network(activities, home_by, cost):
    assert_optimum(happviz.solve(table_9(activities, home_by)), cost)


@settings(max_examples=70)
@given(seeds)
def test_dp_appendix_a_and_cbc_agree(seed):
    scenario = happviz.load(random_document(seed))
    cost = run_engine(scenario, "dp").cost
    assert_optimum(run_engine(scenario, "appendix"), cost)
    assert_optimum(run_engine(scenario, "cbc"), cost)


@settings(max_examples=80)
@given(seeds)
def test_lagrangian_bounds_enclose_the_optimum(seed):
    scenario = happviz.load(random_document(seed, most_activities=5))
    cost, result = cost_of(scenario), run_engine(scenario, "lagrangian")
    assert (result.status == "infeasible") == (cost == math.inf)
    for step in result.history:
        assert step.relaxed <= step.lower <= cost + 1e-6
        assert step.upper is None or step.upper >= cost - 1e-6
    if result.cost is not None:
        assert result.bound - 1e-6 <= cost <= result.cost + 1e-6
        assert result.status == "feasible" or result.cost == pytest.approx(cost)


@given(seeds, st.integers(1, 6))
def test_a_wider_window_or_a_higher_benefit_never_raises_the_cost(seed, more):
    scenario = happviz.load(random_document(seed))
    cost = cost_of(scenario)
    for limit in limits_of(scenario, 0):
        if limit.is_time:
            assert cost_of(limit.eased(scenario, min(more, limit.most_ease(scenario)))) <= cost + 1e-9
    benefit = scenario.households[0].activities[0].benefit
    assert cost_of(happviz.load(scenario, {"a0.benefit": benefit + more})) <= cost + 1e-9


@settings(max_examples=40)
@given(seeds)
def test_prices_per_link_and_step_are_exact(seed):

    rng, scenario = random.Random(seed), happviz.load(random_document(seed, most_activities=3))
    ends = [(i, end) for i, link in enumerate(scenario.links) for end in (link.origin, link.destination)]
    prices = {end: [rng.choice([0, 0, 1.5, 6, math.inf]) for _ in range(scenario.horizon + 1)] for end in ends}
    quick = dp.solve_dp(scenario, scenario.households[0], Deadline(), TravelTables(scenario, prices))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(appendix_a, "build_roads", lambda each: build_roads(each, prices))
        plain = appendix_a.solve_appendix_a(scenario, scenario.households[0], Deadline())
    assert quick.gap_closed and plain.gap_closed
    assert quick.cost == pytest.approx(plain.cost)


def test_an_edit_searches_only_the_driver_it_concerns(monkeypatch):
    forget_tables()
    happviz.solve("case_a")
    searched, run = [], search.CrewSearch.steps
    monkeypatch.setattr(search.CrewSearch, "steps", lambda self: searched.append(self.indexed.crew.driver) or run(self))
    assert happviz.solve(happviz.load("case_a", {"a3.benefit": 17})).cost == 23
    assert searched == ["p2"]


def test_kept_tables_do_not_outlive_an_edit_of_the_network():
    scenario = tiny([{"name": "a", "at": "shop"}])
    assert [cost_of(scenario), cost_of(replaced(scenario, ("links", 0, "time"), 7)), cost_of(scenario)] == [10, 14, 10]


def test_far_fewer_states_than_table_2():
    assert states_needed(table_9(7, 131)) < 3**7 / 5


def test_past_the_memory_limit_the_best_plan_comes_with_its_gap(monkeypatch):
    scenario = happviz.load(family(2, "mixed", activities=9))
    optimum = cost_of(scenario)
    forget_tables()
    monkeypatch.setattr(search, "MAX_LABELS", 400)
    monkeypatch.setattr(cp_sat, "MOST_STOPS", 0)  # or CP-SAT would prove it
    result = happviz.solve(scenario)
    assert result.status == "feasible"
    assert result.bound <= optimum <= result.cost
    assert "Narrow the windows" in result.notes[0]


def test_a_solve_can_be_interrupted_through_its_progress():
    def stop(_message):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        happviz.solve(family(0, "open", activities=24, open_ends=True), progress=stop)


@pytest.mark.parametrize("engine", ["cbc", "appendix"])
def test_a_problem_too_large_for_an_engine_is_refused(engine, monkeypatch):
    monkeypatch.setattr(appendix_a.sweep, "__defaults__", (5000,))
    with pytest.raises(happviz.LimitError, match=r"[Uu]se the dp"):
        happviz.solve(family(0, "open"), engine)
