"""A plan's production and vans, kept whatever the demand turns out to be."""

import numpy as np

from ...model.outcome import Figures, Outcome, Units
from .network import NO_LIMIT, Network
from .simulation import Morning


class PlannedSupply:
    """Where a delivery doesn't fit the shelf, the hospital takes the freshest units and the rest stay at the center."""

    def __init__(self, network: Network, outcome: Outcome, *, shelves_limit: bool = True) -> None:
        case = network.case
        self._network, self._production = network, outcome.production
        self._capacity = network.capacity if shelves_limit else np.full_like(network.capacity, NO_LIMIT)
        self._by_van = np.zeros((case.days, case.ages, len(case.sites)), dtype=np.int64)
        self._route_cost = np.zeros(case.days)
        for route in outcome.routes:
            self._route_cost[route.day - 1] += case.fleet.cost_per_route + case.fleet.cost_per_km * route.km
            for stop in route.stops:
                self._by_van[route.day - 1, :, stop.site] = stop.units
        self._held = self._loads_to_come()
        self._need = self._needs()

    def morning(self, day: int, shelves: Units) -> Morning:
        draws, planned = shelves.shape[1], self._by_van[day]
        room = np.maximum(self._capacity - shelves.sum(axis=0), 0)
        delivered = np.clip(room - (planned.cumsum(axis=0) - planned)[:, None], 0, planned[:, None])
        turned_away = planned.sum() - delivered.sum(axis=(0, 2))
        return Morning(
            np.full(draws, self._production[day]), delivered, np.full(draws, self._route_cost[day]), turned_away
        )

    def held_for_vans(self, day: int) -> Units:
        return self._held[day]

    def need(self, day: int) -> tuple[Figures, Figures]:
        return self._need[day]

    def _loads_to_come(self) -> Units:
        """By [day, age]: tomorrow's loads and what is held beyond them, less what tomorrow's production covers."""
        loads = self._by_van.sum(axis=2)
        held = np.zeros_like(loads)
        for day in reversed(range(len(loads) - 1)):
            tomorrow = loads[day + 1] + held[day + 1]
            if self._network.case.shelf_life:
                held[day, :-1] = tomorrow[1:]
            else:
                held[day] = np.maximum(tomorrow - self._production[day + 1], 0)
        return held

    def _needs(self) -> list[tuple[Figures, Figures]]:
        """For each night, the most by which later use will run ahead of later deliveries."""
        gaps = self._network.forecast.samples - self._by_van.sum(axis=1)
        peak = np.zeros_like(gaps[:, 0])
        needs = [(np.zeros(peak.shape[1]), np.zeros(peak.shape[1]))]
        for day in reversed(range(1, gaps.shape[1])):
            peak = gaps[:, day] + np.maximum(peak, 0)
            needs.append((peak.mean(axis=0), peak.std(axis=0)))
        return needs[::-1]
