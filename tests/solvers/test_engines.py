import pytest

import happviz
from happviz.runtime.child_process import run_solver
from happviz.runtime.deadline import Deadline
from happviz.solvers.programs import mip
from tests.builders import CASES, assert_optimum, document, expected_costs, tiny

EXACT = ["cbc", "highs", "dp", "appendix"]
UNCONGESTED = {name: cost for name, cost in expected_costs(CASES).items() if not name.startswith("capacity")}


@pytest.mark.parametrize("engine", EXACT)
@pytest.mark.parametrize(
    ("sample", "changes", "cost", "performed"),
    [
        ("case_a", {}, 24, ["a1", "a2"]),
        ("case_a", {"a3.benefit": 17, "a4.benefit": 23}, 22, ["a1", "a3", "a4"]),
        ("case_b", {}, 40, ["a1", "a2", "a4"]),
        ("case_b", {"a3.benefit": 20}, 37, ["a1", "a2", "a3", "a4"]),
    ],
)
def test_the_papers_results(engine, sample, changes, cost, performed):
    result = happviz.solve(happviz.load(sample, changes), engine)
    assert (result.status, result.cost, result.bound, result.performed) == ("optimal", cost, cost, performed)


@pytest.mark.parametrize("engine", ["cbc", "dp"])
@pytest.mark.parametrize("name", UNCONGESTED)
def test_costs_match_an_independent_solver(name, engine):
    assert_optimum(happviz.solve(CASES / name, engine), UNCONGESTED[name])


@pytest.mark.parametrize("engine", EXACT)
class TestRulesWorkedOutOnPaper:
    def test_instant_stops_are_not_performed_from_afar(self, engine):
        errands = [{"name": f"a{i}", "at": "shop", "benefit": 1, "required": False} for i in range(7)]
        assert_optimum(happviz.solve(tiny(errands, horizon=12), engine), 0)

    def test_the_optimum_drives_around_when_that_is_cheaper_than_waiting(self, engine):
        driver = [{"name": "p", "drives": ["car"], "depart": [0, 0]}]
        links = [
            {"from": "home", "to": "shop", "time": 5, "cost": 9},
            {"from": "shop", "to": "ring", "time": 2, "cost": 0},
        ]
        assert_optimum(
            happviz.solve(tiny([{"name": "a", "at": "shop", "start": [13, 13]}], driver, links=links), engine), 18
        )

    def test_waiting_at_home_is_free_only_after_a_first_link(self, engine):
        driver = [{"name": "p", "drives": ["car"], "depart": [0, 0]}]
        assert_optimum(happviz.solve(tiny([{"name": "a", "at": "shop", "start": [8, 8]}], driver), engine), 13)
        assert_optimum(happviz.solve(tiny([{"name": "a", "at": "shop", "start": [30, 30]}], driver), engine), 20)

    def test_a_passenger_stays_the_whole_duration(self, engine):
        people = [{"name": "p", "drives": ["car"]}, {"name": "kid", "rides_with": ["p"]}]
        assert_optimum(
            happviz.solve(tiny([{"name": "a", "at": "shop", "who": ["kid"], "duration": 7}], people), engine), 17
        )

    def test_a_large_network_keeps_the_loop_that_frees_waiting_at_home(self, engine):
        links = [
            {"from": "home", "to": "shop", "time": 5},
            *({"from": "home", "to": f"x{i}", "time": 1} for i in range(20)),
        ]
        driver = [{"name": "p", "drives": ["car"], "depart": [0, 0]}]
        assert_optimum(
            happviz.solve(tiny([{"name": "a", "at": "shop", "start": [30, 30]}], driver, links=links), engine), 12
        )

    def test_a_window_past_the_horizon_is_infeasible_not_an_error(self, engine):
        result = happviz.solve(tiny([{"name": "a", "at": "shop", "start": [50, 60]}]), engine)
        assert result.status == "infeasible"
        assert result.reasons

    def test_nothing_to_do_costs_nothing(self, engine):
        assert_optimum(happviz.solve(tiny(), engine), 0)

    def test_households_add_up(self, engine):
        both = document([{"name": "a", "at": "shop", "benefit": 3}])
        both["households"].append({**both["households"][0], "name": "next door"})
        assert [plan.cost for plan in happviz.solve(both, engine).households] == [7, 7]


def test_ties_go_to_waiting_not_to_needless_driving():
    (tour,) = happviz.solve("case_b", "cbc").households[0].tours
    assert tour.breakdown == {"travel": 80, "waiting": 5, "vehicle": 0, "benefit": -45}


def test_highs_stands_in_where_cbc_cannot_run(monkeypatch):
    monkeypatch.setattr(mip.pulp.PULP_CBC_CMD, "pulp_cbc_path", "no-such-program")
    result = happviz.solve("case_a", "cbc")
    assert result.cost == 24
    assert "HiGHS stood in" in result.notes[0]


def test_a_timed_out_plan_is_not_called_optimal(monkeypatch):
    def cut_short(command, folder, deadline, name):
        log, _ = run_solver(command, folder, deadline, name)
        solution = folder / "model.sol"
        solution.write_text(solution.read_text().replace("Optimal", "Stopped on time"))
        return log + "\nLower bound:  20.500\n", False

    monkeypatch.setattr(mip, "run_solver", cut_short)
    result = happviz.solve("case_a", "cbc")
    assert (result.status, result.cost) == ("feasible", 24)
    assert 20 < result.bound < 20.5


def test_a_solver_that_overruns_its_limit_is_killed(tmp_path):
    import sys

    _, stopped = run_solver([sys.executable, "-c", "import time; time.sleep(600)"], tmp_path, Deadline(-10), "sleeper")
    assert stopped


def test_the_lp_file_holds_the_same_problem(tmp_path):
    import highspy

    (tmp_path / "model.lp").write_text(mip.lp_text(happviz.load("case_b")))
    highs = highspy.Highs()
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(40)
