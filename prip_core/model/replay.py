"""Replay: live through a plan's decisions, day by day, in every scenario.

It shares no logic with the solvers, so it can catch them out.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .case import Case
from .decisions import Decisions
from .demand import scenario_demand
from .errors import BrokenPlanError, InputError
from .outcome import Outcome, Units, Violation
from .plan import Plan

OBJECTIVE_TOLERANCE = 1e-6
SHARE_TOLERANCE = 1e-9


def replay(case: Case, plan: Plan) -> Outcome:
    """The stock, issues, shortage, waste and costs of a plan, and every rule that it breaks.

    The plan's options are applied to the case first.
    """
    case = plan.options.apply(case)
    decisions = Decisions(case, plan)
    demand = scenario_demand(case)
    stock, issued, stock_faults = _live_through(case, decisions, demand)
    waste = stock[..., -1] if case.shelf_life else np.zeros_like(demand)
    outcome = Outcome(
        case, plan, (), decisions.production, decisions.routes, decisions.trips, demand, issued, stock, waste
    )
    violations = (*decisions.violations, *stock_faults, *_limit_faults(outcome))
    return replace(outcome, violations=violations or tuple(_claim_faults(outcome)))


def replay_valid(case: Case, plan: Plan, source: str | None = None) -> Outcome:
    """Replay a plan that is about to be shown or used; raise `BrokenPlanError` if it breaks a rule."""
    outcome = replay(case, plan)
    if not outcome.valid:
        raise BrokenPlanError(str(InputError([violation.message for violation in outcome.violations], source)))
    return outcome


def _live_through(case: Case, decisions: Decisions, demand: Units) -> tuple[Units, Units, list[Violation]]:
    sites, faults = case.sites, []
    capacity = np.array([np.iinfo(np.int64).max, *(hospital.capacity for hospital in case.hospitals)])
    evenings = np.zeros((*demand.shape, case.ages), dtype=np.int64)
    issued = np.zeros_like(demand)
    by_van, by_courier = np.zeros_like(evenings[0]), np.zeros_like(evenings)
    visited = np.zeros(demand.shape[1:], dtype=bool)
    for route in decisions.routes:
        for stop in route.stops:
            by_van[route.day - 1, stop.site] += stop.units
            by_van[route.day - 1, 0] -= stop.units
            visited[route.day - 1, stop.site] = True
    for trip in decisions.trips:
        by_courier[trip.scenario, trip.day - 1, trip.destination] += trip.units
        by_courier[trip.scenario, trip.day - 1, trip.origin] -= trip.units

    def report(rule: str, day: int, scenario: int, site: int, what: str) -> None:
        when = f"Day {day + 1}, scenario {case.scenarios[scenario].name}"
        faults.append(Violation(rule, f"{when}: {sites[site].label} {what}."))

    def check_capacity(rule: str, day: int, held: Units, moment: str) -> None:
        for scenario, site in np.argwhere(held > capacity):
            what = f"holds {held[scenario, site]} units {moment}, above its capacity of {capacity[site]}"
            report(rule, day, scenario, site, what)

    shelves = np.tile(np.array([site.stock for site in sites], dtype=np.int64), (len(demand), 1, 1))
    for day in range(case.days):
        shelves[:, 0, 0] += decisions.production[day]
        shelves += by_van[day]
        check_capacity("capacity_at_delivery", day, shelves.sum(axis=2) * visited[day], "after the van's delivery")

        shelves += by_courier[:, day]
        for scenario, site, age in np.argwhere(shelves < 0):
            what = f"sends out {-shelves[scenario, site, age]} more units of age {age + 1} than it has in stock"
            report("stock_below_zero", day, scenario, site, what)
        np.maximum(shelves, 0, out=shelves)

        for age in reversed(range(case.ages)):
            taken = np.minimum(shelves[:, :, age], demand[:, day] - issued[:, day])
            shelves[:, :, age] -= taken
            issued[:, day] += taken
        check_capacity("capacity_overnight", day, shelves.sum(axis=2), "at the end of the day")

        evenings[:, day] = shelves
        if case.shelf_life:
            shelves = np.roll(shelves, 1, axis=2)
            shelves[:, :, 0] = 0
    return evenings, issued, faults


def _limit_faults(outcome: Outcome) -> Iterator[Violation]:
    case = outcome.case
    if (limit := case.waste.limit) is not None:
        for scenario, wasted in zip(case.scenarios, outcome.waste.sum(axis=(1, 2)), strict=True):
            if wasted > limit:
                yield Violation(
                    "waste_limit", f"Scenario {scenario.name}: waste of {wasted} is above the waste limit, {limit}."
                )
    if (target := case.risk.service_target) is not None and outcome.share_met < target - SHARE_TOLERANCE:
        yield Violation(
            "service_target", f"{outcome.share_met:.3%} of demand is met, below the service target of {target:.3%}."
        )
    if case.risk.omega is None:
        shortage, sites = outcome.shortage, case.sites
        for index, day, site in np.argwhere(shortage > 0):
            yield Violation(
                "no_shortage",
                f"Day {day + 1}, scenario {case.scenarios[index].name}: {sites[site].label} has a shortage "
                f"of {shortage[index, day, site]}, and the case allows none (omega is null).",
            )


def _claim_faults(outcome: Outcome) -> Iterator[Violation]:
    stated, bound, objective = outcome.plan.objective, outcome.plan.lower_bound, outcome.objective
    slack = OBJECTIVE_TOLERANCE * max(objective, 1e-3)
    if stated is not None and abs(stated - objective) > slack:
        yield Violation(
            "stated_objective", f"The plan states an objective of {stated:.2f}, but replay gives {objective:.2f}."
        )
    elif bound is not None and bound > objective + slack:
        yield Violation(
            "stated_bound", f"The plan states a lower bound of {bound:.2f}, above its objective of {objective:.2f}."
        )
