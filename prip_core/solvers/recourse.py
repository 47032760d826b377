"""Keep a plan's production and vans, and choose the couriers anew."""

from collections.abc import Callable

import numpy as np

from ..model.case import Case
from ..model.errors import InfeasibleError, OutOfTimeError
from ..model.plan import Plan
from ..model.replay import replay
from .bound import supply_bound
from .draft import schedule_of
from .finish import finish
from .flow import FlowModel
from .linear import NoSolution
from .race import HARD_LIMITS, Race
from .runner import run_tasks, stamped, start_race

# Rules that other transfers might mend.
_MENDABLE = HARD_LIMITS | {"capacity_at_delivery", "capacity_overnight"}


def replan_transfers(
    case: Case, plan: Plan, *, time_limit: float = 5.0, should_stop: Callable[[], bool] | None = None
) -> Plan:
    """The plan's production and routes, with the best transfers found for `case` under the plan's options.

    Raises `InfeasibleError`, naming the broken rule, if no transfers can make them valid.
    """
    race = start_race(case, plan.options, time_limit, plan.seed or 0)
    kept = Plan(production=plan.production, routes=plan.routes, transfers=())
    faults = race.offer(kept).violations
    if beyond := [fault.message for fault in faults if fault.rule not in _MENDABLE]:
        raise InfeasibleError(beyond[0])
    race.prove(supply_bound(race.problem))
    race.offer(kept.model_copy(update={"transfers": plan.transfers}))
    ended = []
    run_tasks(race, [lambda: ended.append(_choose_transfers(race, kept))], should_stop, lambda best: None)
    if race.best:
        return stamped(race, race.best, plan.options, plan.method)
    if not ended:
        raise OutOfTimeError(f"No transfers were found for the plan in {time_limit:g} s. Allow more time.")
    fault = (race.nearest.violations if race.nearest else faults)[0]
    raise InfeasibleError(f"No transfers that were found mend this. {fault.message}")


def _choose_transfers(race: Race, kept: Plan) -> bool:
    problem = race.problem
    schedule, loads = (
        schedule_of(problem, kept),
        np.zeros((problem.days, problem.sites, problem.case.ages), dtype=np.int64),
    )
    for route in replay(problem.case, kept).routes:
        for stop in route.stops:
            loads[route.day - 1, stop.site] = stop.units
    model = FlowModel(problem, by_age=True)
    model.arcs.add_nearest(0)
    model.keep_vans(schedule.van_of, np.array(kept.production), loads)
    try:
        for rounds in (0, 2, 10):
            model.optimise_priced(race.deadline, rounds, tolerance=1e-3)
            transfers = finish(model, schedule, race.deadline).plan().transfers
            race.offer(kept.model_copy(update={"transfers": transfers}))
    except NoSolution:
        pass
    return True
