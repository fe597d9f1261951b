"""A solve that a time limit, the user or a failure cuts short keeps its schedule and says why."""

from dataclasses import replace
from threading import Event, Timer

import highspy
import pytest

import sfuc
import sfuc.whatif
from benchmarks.fleets import synthetic
from sfuc.components.system import system_of
from sfuc.lp import model as lp_model
from sfuc.optimization.dispatch import dispatch_within
from sfuc.optimization.milp import CostObjective, UnitCommitmentModel, run, search, solve_models
from sfuc.runtime.control import Control, TimeUp

TEN = sfuc.load_case("ten_unit")


@pytest.fixture
def searches(monkeypatch):
    """The MILP searches that the test starts, in order."""
    started, real = [], run.MilpSearch

    def start_and_record(*arguments):
        started.append(real(*arguments))
        return started[-1]

    monkeypatch.setattr(run, "MilpSearch", start_and_record)
    return started


def hard_model():
    model = UnitCommitmentModel(system_of(synthetic(200, 48)))
    CostObjective(model, tangents=8)
    return model


def test_a_stop_kills_the_process_of_a_large_milp(searches):
    Timer(1.5, (stop := Event()).set).start()
    control = Control(stop=stop)
    assert not solve_models([hard_model()], control, "", gap=0.0)[0].finished
    assert searches[0].process.wait(30) != 0 and control.notices == []


def test_a_process_that_dies_is_reported_and_proves_nothing(searches):
    control = Control(progress=lambda _: searches[0].process and searches[0].process.kill())
    (outcome,) = solve_models([hard_model()], control, "", gap=0.0)
    assert not (outcome.finished or outcome.infeasible) and "memory" in control.notices[0]


def test_a_process_gives_what_a_thread_gives(monkeypatch):
    in_thread = sfuc.solve(TEN, "milp")
    monkeypatch.setattr(search, "_MAX_THREAD_UNIT_HOURS", 0)
    in_process = sfuc.solve(TEN, "milp")
    assert in_process.status == "optimal" and in_process.power.equals(in_thread.power)


@pytest.mark.parametrize("status", ["kSolveError", "kMemoryLimit", "kUnknown"])
def test_a_failure_of_highs_is_a_notice(monkeypatch, status):
    failure = getattr(highspy.HighsModelStatus, status)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: failure)
    result = sfuc.solve(TEN, "milp")
    assert result.status == "feasible" and result.notices[0].startswith("HiGHS failed")


def test_running_out_of_memory_keeps_the_best_so_far(monkeypatch):
    def full(*_):
        raise MemoryError

    monkeypatch.setattr(UnitCommitmentModel, "_add_reserve", full)
    result = sfuc.solve(TEN, "refined")
    assert round(result.total_cost) == 563_977
    assert result.notices == ("The search was cut short: Out of memory.",)


def test_a_long_dispatch_ends_at_the_time_limit(monkeypatch):
    result = sfuc.solve(case := synthetic(100, 24))
    last = result.stages[-1]
    assert last.solver == "linear_programme"
    for name in ("_QUICK_COLUMNS", "_SLOW_COLUMNS"):
        monkeypatch.setattr(lp_model, name, 0)
    with pytest.raises(TimeUp):
        dispatch_within(Control(0.0), case, last.commitment, last.blocks, exact=True)
    late = sfuc.solve(case, "refined", time_limit=0)
    assert late.total_cost == result.total_cost and "time limit" in late.notices[-1]


def test_a_case_with_ramps_beyond_the_limit_is_refused_with_a_size_that_fits(monkeypatch):
    monkeypatch.setattr("sfuc.solver.MAX_RAMPED_UNIT_HOURS", 239)
    slow = replace(TEN, units=[replace(TEN.units[0], ramp_up=200), *TEN.units[1:]])
    refused = sfuc.solve(slow)
    assert refused.status == "unknown" and "Cut the horizon to 23 hours" in refused.problems[0]
    assert sfuc.solve(sfuc.whatif.set_horizon(slow, 23)).verdict.passed
    assert sfuc.solve(TEN).verdict.passed
