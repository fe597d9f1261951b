"""Solve unit commitment MILPs, with progress reports, a time limit and a prompt stop.

A model holds only the flow limits that are expected to bind. If its solution overloads another
line, that limit is added and the model is solved again.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.lp.model import values_of
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp.model import LoadChange, UnitCommitmentModel
from sfuc.optimization.milp.search import MilpSearch
from sfuc.records import Resources
from sfuc.runtime.control import Control

_POLL_SECONDS = 0.2
_GRACE_POLLS = 2  # for HiGHS to notice that time is up, and to give its last bound
_OVERLOAD_MW = 1e-3  # the checker's tolerance


@dataclass(frozen=True, eq=False)
class Outcome:
    """What solving a MILP gave. If it found no solution, the tables of MW are all zeros."""

    finished: bool  # the solution is within the gap that was asked for
    infeasible: bool  # it is proved that there is no solution
    commitment: Bools | None  # (units, hours)
    power: Floats  # MW, (units, hours)
    load_change: LoadChange  # zeros unless the model is elastic
    bound: float  # $; minus infinity if there is no valid lower bound
    resources: Resources | None

    @property
    def overloaded(self) -> bool:
        """Whether the solution violates a flow limit, as it may if the search was cut short."""
        return self.resources is not None and bool((self.resources.overload > _OVERLOAD_MW).any())


def solve_models(
    models: Sequence[UnitCommitmentModel],
    control: Control,
    step: str,
    *,
    gap: float,
    start: Incumbent | None = None,
    nodes: float = math.inf,
) -> list[Outcome]:
    """Solve ``models`` in parallel, and return an outcome for each.

    Args:
        models: The MILPs, with their objectives.
        control: The time limit, and the listener for progress. A failure of HiGHS is added to its
            notices.
        step: The name under which progress is reported.
        gap: The relative gap between cost and bound at which a search ends.
        start: The best schedule so far, as a warm start. The flow limits that had to be added are
            noted in its ``critical_flow_limits``.
        nodes: Once it has a solution, a search ends after this many nodes.
    """
    # Time must be left to dispatch what is found.
    control = control.within(control.remaining - (start.dispatch_seconds if start else 0.0))
    outcomes: dict[UnitCommitmentModel, Outcome] = {}
    waiting = list(models)
    while waiting:
        for model in waiting:
            model.lp.set_options(mip_rel_gap=gap, time_limit=control.remaining)
            if start is not None:
                _warm_start(model, start)
        searches = [MilpSearch(model, control, nodes) for model in waiting]
        _run_in_parallel(searches, control, step, start)
        waiting = []
        for search in searches:
            outcome = _combined(outcomes.get(search.model), _outcome_of(search))
            if _add_violated_flow_limits(search, start):
                outcome = replace(outcome, finished=False)
                if control.remaining:
                    waiting.append(search.model)
            outcomes[search.model] = outcome
    return [outcomes[model] for model in models]


def _warm_start(model: UnitCommitmentModel, start: Incumbent) -> None:
    if model.balance:
        model.balance.flow_limits.add(start.critical_flow_limits)
    model.set_warm_start(start.best.commitment)


def _run_in_parallel(
    searches: list[MilpSearch], control: Control, step: str, start: Incumbent | None
) -> None:
    late_polls = 0
    try:
        if control.remaining:
            for search in searches:
                search.start()
        for search in searches:
            while search.is_alive() and late_polls < _GRACE_POLLS:
                search.join(_POLL_SECONDS)
                if not control.remaining:
                    late_polls += 1
                _report_progress(search, step, start)
    finally:
        for search in searches:
            search.cancel()


def _outcome_of(search: MilpSearch) -> Outcome:
    if search.failure:
        search.control.notices.append(
            f"HiGHS failed, and the MILP was cut short: {search.failure}."
        )
    model, found = search.model, search.values
    values = np.zeros(model.lp.column_count) if found is None else found
    on, power = model.schedule(values)
    return Outcome(
        finished=search.reached_gap,
        infeasible=search.proved_infeasible,
        commitment=None if found is None else on,
        power=power,
        load_change=LoadChange._make(values_of(model.slack, values)),
        bound=search.bound,
        resources=model.resources(values),
    )


def _combined(previous: Outcome | None, latest: Outcome) -> Outcome:
    """The latest solution of a model that was solved twice, with the better of the two bounds."""
    if previous is None or latest.infeasible:
        return latest
    kept = previous if latest.commitment is None else latest
    return replace(kept, bound=max(previous.bound, latest.bound))


def _add_violated_flow_limits(search: MilpSearch, start: Incumbent | None) -> bool:
    """Add the flow limits that the solution violates, and say whether there were any."""
    model, values = search.model, search.values
    if model.balance is None or values is None:
        return False
    flow_limits = model.balance.flow_limits
    if not flow_limits.add_violated(values):
        return False
    # Solving a MILP again is slow, so the lines that may be violated next are added too.
    flow_limits.add(model.system.network.nearly_full(flow_limits.flows(values)))
    if start is not None:
        start.critical_flow_limits |= flow_limits.in_model
    return True


def _report_progress(search: MilpSearch, step: str, start: Incumbent | None) -> None:
    """Report the true cost of the best schedule. HiGHS's own objective lies a little below it."""
    if start is None or search.control.progress is None:
        search.control.report(step)
        return
    cost, values = start.least_cost, search.values
    if values is not None:
        resources = search.model.resources(values)
        if resources is None or not resources.overload.any():
            on, power = search.model.schedule(values)
            cost = min(cost, start.system.total_cost(on, power, resources))
    bound = min(max(start.bound, search.bound), cost)
    search.control.report(step, cost, bound if math.isfinite(bound) else None)
