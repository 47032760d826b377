"""A case as the arrays that the simulation works on. Site 0 is the center."""

from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...model.case import Case, TransferMode
from ...model.outcome import Figures
from ...solvers.problem import Problem
from .draws import Forecast

NO_LIMIT = 2**60
# Where a case forbids shortage, a missing unit is priced at this many times the dearest unit made and couriered.
STAND_IN_FACTOR = 10


class Network:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.problem = Problem.of(case)
        self.km, self.priority = self.problem.km, self.problem.priority
        self.reserve = np.array([site.reserve for site in case.sites])
        self.forecast = Forecast(case)
        self.opening = self.problem.opening.T  # [age, site]
        self.capacity = np.array([NO_LIMIT, *(hospital.capacity for hospital in case.hospitals)])
        self.holding_cost = np.array([site.holding_cost for site in case.sites], dtype=float)

    @property
    def shortage_price(self) -> float:
        """ω, or its stand-in."""
        case = self.case
        if case.risk.omega is not None:
            return float(case.risk.omega)
        dearest = case.center.production_cost + case.transfers.cost_per_unit_km * float(self.km[0].max())
        by_van = case.fleet.cost_per_route + case.fleet.cost_per_km * float((self.km[0] + self.km[:, 0]).max())
        return STAND_IN_FACTOR * max(dearest, by_van) or 1.0

    def courier_km(self, mode: TransferMode) -> Figures:
        """From the row's site to the column's. Between hospitals, a unit may be passed on where that is shorter."""
        return self._relays[0] if mode == "all" else self.km

    def legs(self, mode: TransferMode, origin: int, destination: int) -> list[tuple[int, int]]:
        """The trips that take a unit from one site to another."""
        via = self._relays[1] if mode == "all" else None
        path = [origin]
        while path[-1] != destination:
            path.append(destination if via is None else int(via[path[-1], destination]))
        return list(pairwise(path))

    @cached_property
    def _relays(self) -> tuple[Figures, NDArray[np.intp] | None]:
        """Shortest paths that never pass the center, and the next site on each (Floyd and Warshall)."""
        if self.case.distances_km is None:
            return self.km, None
        km = self.km.copy()
        via = np.tile(np.arange(len(km)), (len(km), 1))
        for hub in range(1, len(km)):
            through = km[:, hub, None] + km[hub]
            # The margin keeps rounding in a table of distances from making a relay.
            rows, columns = np.nonzero(through < km * (1 - 1e-3))
            km[rows, columns] = through[rows, columns]
            via[rows, columns] = via[rows, hub]
        return km, via
