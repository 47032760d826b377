"""Lower bounds: the flow LP with every visit open, every courier arc priced in, and a fair charge for driving."""

import numpy as np

from .clock import Deadline
from .flow import FlowModel
from .problem import Floats, Problem


def least_unit_charges(problem: Problem) -> Floats:
    """A price for each unit delivered, by [day, site], that no route's cost falls below."""
    km = problem.km + np.diag(np.full(problem.sites, np.inf))
    # Each stop is entered once and left once, and so is the center: half of each leg belongs to either end.
    nearest = (km.min(axis=0) + km.min(axis=1)) / 2
    per_route = problem.route_cost + problem.km_cost * nearest[0]
    return problem.km_cost * nearest / np.maximum(problem.room, 1) + per_route / max(problem.case.fleet.capacity, 1)


def relaxation(problem: Problem, by_age: bool) -> FlowModel:
    model = FlowModel(problem, by_age, steered=False)
    model.open_unrouted(problem.allowed, least_unit_charges(problem))
    return model


def flow_bound(problem: Problem, by_age: bool, deadline: Deadline) -> float:
    model = relaxation(problem, by_age)
    model.arcs.add_nearest(0)
    return model.optimise_priced(deadline)


def supply_bound(problem: Problem) -> float:
    """At once, for any size: each unit asked for is in the opening stock, or is made, or is short."""
    case = problem.case
    price = problem.unit_cost
    if case.risk.omega is not None:
        price = min(price, case.risk.omega * problem.priority[1:].min() / problem.money)
    made = problem.least_made.sum()
    lacking = np.maximum(problem.demand.sum(axis=(1, 2)) - problem.opening.sum() - made, 0)
    return float(case.constant / problem.money + problem.unit_cost * made + price * problem.probability @ lacking)
