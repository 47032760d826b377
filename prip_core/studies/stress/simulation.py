"""Live through many draws of demand at once, a day at a time, by the model's rules."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from ...model.case import TransferMode
from ...model.outcome import CourierTrip, Figures, Units
from .couriers import Couriers, Situation
from .matching import Pairs
from .network import Network


@dataclass(frozen=True)
class Morning:
    """One day's production and van deliveries, by draw."""

    made: Units
    delivered: Units  # [age, draw, site]
    route_cost: Figures
    turned_away: Units | int = 0


class Supply(Protocol):
    """A way to decide production and vans. Days count from 0."""

    def morning(self, day: int, shelves: Units) -> Morning: ...

    def held_for_vans(self, day: int) -> Units:
        """By age: the center's units that couriers must leave tonight."""

    def need(self, day: int) -> tuple[Figures, Figures]:
        """By site: the mean and deviation of the stock that it needs tonight so as not to run short later."""


@dataclass
class Ledger:
    """What each draw came to. `shortage` is by [draw, day, site], the rest by draw."""

    network: Network
    asked: Units
    shortage: Units
    made: Units
    waste: Units
    closing_stock: Units
    turned_away: Units
    courier_units: Figures
    nights_below_reserve: Units
    routes: Figures
    holding: Figures
    transfers: Figures
    trips: list[CourierTrip] = field(default_factory=list)

    @property
    def missed(self) -> Units:
        return self.shortage.sum(axis=(1, 2))

    @property
    def cost(self) -> Figures:
        """Money spent."""
        case = self.network.case
        goods = case.center.production_cost * self.made + case.waste.cost * self.waste
        return case.constant + self.routes + self.holding + self.transfers + goods

    @property
    def avoidable_cost(self) -> Figures:
        return avoidable_cost(self.network, self.cost, self.missed, self.closing_stock, self.asked)


def avoidable_cost(network: Network, cost: Any, shortage: Any, closing: Any, asked: Any) -> Any:
    """Money spent + ω x shortage + the production cost of (opening stock - closing stock - units asked for)."""
    drawn_down = int(network.opening.sum()) - closing - asked
    return cost + network.shortage_price * shortage + network.case.center.production_cost * drawn_down


class Simulation:
    """Shelves by [age, draw, site] and the ledger so far. Each day's demand is handed over only on that day."""

    def __init__(self, network: Network, draws: int, *, record_trips: bool = False) -> None:
        self.network, self._record_trips = network, record_trips
        sites = len(network.km)
        self.shelves = np.repeat(network.opening[:, None], draws, axis=1)
        self._asked, self._missed = np.zeros((2, draws, sites), dtype=np.int64)
        self.ledger = Ledger(
            network,
            np.zeros(draws, dtype=np.int64),
            np.zeros((draws, network.case.days, sites), dtype=np.int64),
            *np.zeros((4, draws), dtype=np.int64),
            np.zeros(draws),
            np.zeros(draws, dtype=np.int64),
            *np.zeros((3, draws)),
        )

    def live(self, day: int, demand: Units, supply: Supply, couriers: Couriers) -> None:
        self.receive(supply.morning(day, self.shelves))
        self._asked += demand
        free = self.shelves.copy()
        free[:, :, 0] -= supply.held_for_vans(day)[:, None]
        moves = list(couriers.dispatch(Situation(day, free, demand, self._asked, self._missed, supply.need(day))))
        if self._record_trips:
            self.ledger.trips += _trips(couriers, day, free, demand, moves)
        # A unit that a courier brings is issued that day, so it counts as its source's demand.
        self.close(day, demand, self._send(couriers, moves, demand), self.shelves - free)

    def receive(self, morning: Morning) -> None:
        self.shelves[0, :, 0] += morning.made
        self.shelves += morning.delivered
        self.shelves[:, :, 0] -= morning.delivered.sum(axis=2)
        self.ledger.made += morning.made
        self.ledger.routes += morning.route_cost
        self.ledger.turned_away += morning.turned_away

    def _send(self, couriers: Couriers, moves: list[Pairs], demand: Units) -> Units:
        """Book the couriers' cost, and return the units that each site must give up."""
        wanted = demand.copy()
        if moves:
            origins, destinations, units = (np.concatenate(column) for column in zip(*moves, strict=True))
            np.add.at(wanted.ravel(), origins, units)
            np.subtract.at(wanted.ravel(), destinations, units)
            draws, sites = demand.shape
            unit_km = units * couriers.km[origins % sites, destinations % sites]
            rate = self.network.case.transfers.cost_per_unit_km
            self.ledger.transfers += rate * np.bincount(origins // sites, unit_km, draws)
            self.ledger.courier_units += np.bincount(origins // sites, units, draws)
        return wanted

    def close(self, day: int, demand: Units, wanted: Units, set_aside: Units) -> None:
        """Issue the oldest first, pay for holding, discard what expires and age the rest."""
        network, ledger, shelves = self.network, self.ledger, self.shelves
        for age in reversed(range(len(shelves))):
            taken = np.minimum(shelves[age] - set_aside[age], wanted)
            shelves[age] -= taken
            wanted = wanted - taken
        ledger.asked += demand.sum(axis=1)
        ledger.shortage[:, day] = wanted
        self._missed += wanted
        carried = shelves.sum(axis=0)
        ledger.holding += (carried * network.holding_cost).sum(axis=1)
        if network.case.shelf_life:
            ledger.waste += shelves[-1].sum(axis=1)
            carried -= shelves[-1]
            shelves[1:] = shelves[:-1]
            shelves[0] = 0
        ledger.closing_stock = carried.sum(axis=1)
        ledger.nights_below_reserve += (carried < network.reserve).sum(axis=1)


def simulate(
    network: Network, supply: Supply, mode: TransferMode, demand: Units, *, record_trips: bool = False
) -> Ledger:
    """Live through `demand`, by [draw, day, site]."""
    simulation, couriers = Simulation(network, len(demand), record_trips=record_trips), Couriers(network, mode)
    for day in range(demand.shape[1]):
        simulation.live(day, np.ascontiguousarray(demand[:, day]), supply, couriers)
    return simulation.ledger


def _trips(couriers: Couriers, day: int, free: Units, demand: Units, moves: list[Pairs]) -> list[CourierTrip]:
    """The moves by age and leg, as replay and a dispatcher need them. A trip's scenario is its draw."""
    network, (ages, _, sites) = couriers.network, free.shape
    oldest_first = free[::-1].cumsum(axis=0).reshape(ages, -1)
    spoken_for = demand.ravel().copy()
    moved: Counter[tuple[int, int, int, int]] = Counter()
    for origins, destinations, counts in moves:
        for origin, destination, units in zip(origins.tolist(), destinations.tolist(), counts.tolist(), strict=True):
            by_age = np.diff(np.clip(oldest_first[:, origin] - spoken_for[origin], 0, units), prepend=0)[::-1]
            spoken_for[origin] += units
            spoken_for[destination] -= units
            for here, there in network.legs(couriers.mode, origin % sites, destination % sites):
                for age in np.flatnonzero(by_age).tolist():
                    moved[origin // sites, here, there, age] += int(by_age[age])
                    moved[origin // sites, there, here, age] -= int(by_age[age])
    legs = sorted({key[:3] for key, units in moved.items() if units > 0})
    return [
        CourierTrip(
            draw,
            day + 1,
            here,
            there,
            tuple(max(moved[draw, here, there, age], 0) for age in range(ages)),
            float(network.km[here, there]),
        )
        for draw, here, there in legs
    ]
