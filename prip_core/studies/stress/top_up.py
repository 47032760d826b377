"""What centers do today: each morning, top hospitals up to a level and produce what that takes plus a buffer."""

import numpy as np

from ...model.outcome import Figures, Units
from .network import Network
from .rounds import Schedule, round_cost
from .simulation import Morning


class TopUp:
    """A hospital's level is its expected use until its next visit plus `margin` deviations of that use.

    `buffer` is in days of the network's use. Both are given by draw, so that one run can try many settings.
    """

    def __init__(self, network: Network, schedule: Schedule, margin: Figures, buffer: Figures) -> None:
        case, forecast = network.case, network.forecast
        self._network, self._schedule, self._margin = network, schedule, margin[:, None]
        self._buffer = np.round(buffer * forecast.mean.sum() / case.days).astype(np.int64)
        self._busiest_first = np.argsort(-forecast.mean.sum(axis=0), kind="stable")
        self._next_visit = np.full(schedule.visits.shape, case.days)
        for day in reversed(range(case.days - 1)):
            self._next_visit[day] = np.where(schedule.visits[day + 1], day + 1, self._next_visit[day + 1])
        self._ahead = np.zeros(case.days, dtype=np.int64)
        for day in reversed(range(1, case.days)):
            load = self._use_until_visit(day, day)[0] @ schedule.visits[day]
            self._ahead[day - 1] = max(round(load) + self._ahead[day] - case.center.max_production[day], 0)

    def morning(self, day: int, shelves: Units) -> Morning:
        case, visits = self._network.case, self._schedule.visits[day]
        driven = [list(stops) for stops in self._schedule.rounds if visits[list(stops)].any()]
        orders = self._orders(day, shelves) if driven else np.zeros_like(shelves[0])
        for stops in driven:
            orders[:, stops] = _shared_out(orders[:, stops], np.full(len(orders), case.fleet.capacity))

        center = shelves[:, :, 0].copy()
        wanted = orders.sum(axis=1) + self._buffer + self._ahead[day] - center.sum(axis=0)
        least = case.center.min_production[day] if case.center.min_production else 0
        made = np.clip(wanted, least, case.center.max_production[day])
        center[0] += made
        if not driven:
            return Morning(made, np.zeros_like(shelves), np.zeros(len(made)))

        orders = _shared_out(orders, center.sum(axis=0))
        calls = (orders > 0) | self._network.problem.pinned[day]
        cost = np.sum([round_cost(self._network, tuple(stops), calls[:, stops]) for stops in driven], axis=0)
        return Morning(made, self._load(orders, center), cost)

    def held_for_vans(self, day: int) -> Units:
        """Nothing: tomorrow's loads are settled tomorrow, from what there is."""
        return np.zeros(self._network.case.ages, dtype=np.int64)

    def need(self, day: int) -> tuple[Figures, Figures]:
        return self._use_until_visit(day, day + 1)

    def _use_until_visit(self, day: int, first: int) -> tuple[Figures, Figures]:
        """From day `first` until each site's next visit after `day`."""
        ends = self._next_visit[day]
        mean, deviation = np.zeros((2, len(ends)))
        for end in np.unique(ends).tolist():
            sites = ends == end
            mean[sites], deviation[sites] = (each[sites] for each in self._network.forecast.use(first, end))
        return mean, deviation

    def _orders(self, day: int, shelves: Units) -> Units:
        """Up to the level and within the shelf. Units that should expire before their turn aren't counted."""
        mean, deviation = self._use_until_visit(day, day)
        level = np.round(mean + self._margin * deviation).astype(np.int64)
        on_shelf = shelves.sum(axis=0)
        counted, oldest = on_shelf, np.zeros_like(on_shelf)
        for life in range(min(self._network.case.shelf_life or 0, self._next_visit[day].max() - day - 1)):
            oldest += shelves[-1 - life]
            used_in_time = np.ceil(self._network.forecast.use(day, day + life + 1)[0]).astype(np.int64)
            expiring = (oldest - used_in_time) * (day + life + 1 < self._next_visit[day])
            counted = np.minimum(counted, on_shelf - expiring)
        return np.clip(level - counted, 0, self._network.capacity - on_shelf) * self._schedule.visits[day]

    def _load(self, orders: Units, center: Units) -> Units:
        """The center's oldest units go first, and to the hospitals that use most."""
        end = np.empty_like(orders)
        end[:, self._busiest_first] = orders[:, self._busiest_first].cumsum(axis=1)
        this_old_or_older = center[::-1].cumsum(axis=0)[::-1]
        delivered = np.clip(this_old_or_older[:, :, None] - (end - orders), 0, orders)
        delivered[:-1] -= delivered[1:]
        return delivered


def _shared_out(orders: Units, available: Units) -> Units:
    """Orders by [draw, site], cut in proportion where they come to more than is available."""
    over = np.flatnonzero(orders.sum(axis=1) > available)
    running = orders[over].cumsum(axis=1)
    cut = np.round(running / running[:, -1:] * available[over, None]).astype(np.int64)
    orders[over] = np.minimum(np.diff(cut, axis=1, prepend=0), orders[over])
    return orders
