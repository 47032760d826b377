"""A plan without any LP, so that there is one at once, at any size: top up to the next days' demand."""

import numpy as np

from .clock import Deadline
from .draft import Draft
from .problem import Floats, Problem
from .schedule import Schedule
from .shelves import Shelves
from .slopes import routed


def rule_of_thumb(problem: Problem, deadline: Deadline, rng: np.random.Generator) -> Draft:
    """Vans bring what is expected until the next van day; the center's couriers fill gaps from what is left."""
    couriers = problem.case.transfers.mode != "none"
    highest = problem.demand.max(axis=0)
    wanted = highest if problem.case.risk.omega is None and not couriers else np.ceil(problem.mean_demand - 1e-9)
    schedule = Schedule(problem)
    shelves = Shelves(schedule)
    for day in range(problem.days):
        held = shelves.stock.sum(axis=2)
        need = np.minimum(_until_next_van(problem, wanted, day) - held.min(axis=0), problem.capacity - held.max(axis=0))
        need = np.minimum(need.clip(0), problem.room[day]) * problem.allowed[day]
        by_courier = (problem.demand[:, day] - held - need).clip(0).sum(axis=1).max() * couriers
        shelves.produce(need.sum() + by_courier - held[:, 0].min())
        at_hand = min(shelves.stock[:, 0].min(axis=0).sum(), problem.vans * problem.case.fleet.capacity)
        need = need * min(at_hand / max(need.sum(), 1), 1)

        loads = np.zeros(problem.room.shape)
        loads[day] = need
        visits = (loads >= 0.4) | (problem.pinned & (np.arange(problem.days) == day)[:, None])
        schedule.set_day(day, routed(problem, visits, loads, rng, deadline, iterations=0).routes[day])
        shelves.deliver(need[:, None], problem.demand.astype(float))

        lacking = (problem.demand[:, day] - shelves.stock.sum(axis=2)).clip(0) * couriers
        scenario, site = np.nonzero(lacking)
        spare = shelves.stock[:, 0].sum(axis=1, keepdims=True) - (lacking.cumsum(axis=1) - lacking)
        keys = np.column_stack([scenario, np.full_like(site, day), 0 * site, site, 0 * site])
        shelves.transfer(keys, np.minimum(lacking, spare)[scenario, site].astype(float), layers=1)
        shelves.close_day()
    return shelves.draft


def _until_next_van(problem: Problem, wanted: Floats, day: int) -> Floats:
    later = problem.allowed[day + 1 : day + (problem.case.shelf_life or problem.days)]
    unserved = ~np.logical_or.accumulate(later, axis=0)
    return wanted[day] + (wanted[day + 1 : day + 1 + len(later)] * unserved).sum(axis=0)
