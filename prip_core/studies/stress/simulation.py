"""Live through many draws of demand at once, a day at a time, by the model's rules."""

from collections import Counter
from dataclasses import dataclass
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


class Ledger:
    """The shelves by [age, draw, site], shortage by [draw, day, site], and totals so far by draw."""

    def __init__(self, network: Network, draws: int) -> None:
        self.network = network
        self.shelves = np.repeat(network.opening[:, None], draws, axis=1)
        self.shortage = np.zeros((draws, network.case.days, len(network.km)), dtype=np.int64)
        self.asked, self.made, self.waste, self.turned_away = np.zeros((4, draws), dtype=np.int64)
        self.routes, self.holding, self.transfers = np.zeros((3, draws))
        self.courier_units, self.nights_below_reserve = np.zeros((2, draws))
        self.trips: list[CourierTrip] = []

    @property
    def closing_stock(self) -> Units:
        return self.shelves.sum(axis=(0, 2))

    @property
    def missed(self) -> Units:
        return self.shortage.sum(axis=(1, 2))

    @property
    def cost(self) -> Figures:
        """Money spent."""
        case = self.network.case
        goods = float(case.center.production_cost) * self.made + float(case.waste.cost) * self.waste
        return case.constant + self.routes + self.holding + self.transfers + goods

    @property
    def avoidable_cost(self) -> Figures:
        return avoidable_cost(self.network, self.cost, self.missed, self.closing_stock, self.asked)


def avoidable_cost(network: Network, cost: Any, shortage: Any, closing: Any, asked: Any) -> Any:
    """Money spent + ω x shortage + the production cost of (opening stock - closing stock - units asked for)."""
    drawn_down = int(network.opening.sum()) - closing - asked
    return cost + network.shortage_price * shortage + float(network.case.center.production_cost) * drawn_down


def simulate(
    network: Network, supply: Supply, mode: TransferMode, demand: Units, *, record_trips: bool = False
) -> Ledger:
    """Live through `demand`, by [draw, day, site]. Each day's is handed over only when that day has come."""
    ledger, couriers = Ledger(network, len(demand)), Couriers(network, mode)
    asked, missed = np.zeros((2, *ledger.shelves.shape[1:]), dtype=np.int64)
    for day in range(demand.shape[1]):
        _receive(ledger, supply.morning(day, ledger.shelves))
        today = np.ascontiguousarray(demand[:, day])
        asked += today
        held = supply.held_for_vans(day)[:, None]
        ledger.shelves[:, :, 0] -= held
        moves = list(couriers.dispatch(Situation(day, ledger.shelves, today, asked, missed, supply.need(day))))
        if record_trips:
            ledger.trips += _trips(couriers, day, ledger.shelves, today, moves)
        ledger.shortage[:, day] = _issue(ledger.shelves, today + _send(ledger, couriers, moves))
        missed += ledger.shortage[:, day]
        ledger.shelves[:, :, 0] += held
        _close(ledger)
    ledger.asked += asked.sum(axis=1)
    return ledger


def _receive(ledger: Ledger, morning: Morning) -> None:
    ledger.shelves[0, :, 0] += morning.made
    ledger.shelves += morning.delivered
    ledger.shelves[:, :, 0] -= morning.delivered.sum(axis=2)
    ledger.made += morning.made
    ledger.routes += morning.route_cost
    ledger.turned_away += morning.turned_away


def _send(ledger: Ledger, couriers: Couriers, moves: list[Pairs]) -> Units:
    """Book the couriers, and return units sent less units received, by [draw, site].

    A unit that a courier brings is issued that day, so it can be taken off its source's shelf as demand there.
    """
    _, draws, sites = ledger.shelves.shape
    sent = np.zeros((draws, sites), dtype=np.int64)
    if moves:
        origins, destinations, units = (np.concatenate(column) for column in zip(*moves, strict=True))
        np.add.at(sent.ravel(), origins, units)
        np.subtract.at(sent.ravel(), destinations, units)
        unit_km = np.bincount(origins // sites, units * couriers.km[origins % sites, destinations % sites], draws)
        ledger.transfers += ledger.network.case.transfers.cost_per_unit_km * unit_km
        ledger.courier_units += np.bincount(origins // sites, units, draws)
    return sent


def _issue(shelves: Units, wanted: Units) -> Units:
    """Take the oldest units first, and return what is still wanted."""
    for shelf in shelves[::-1]:
        taken = np.minimum(shelf, wanted)
        shelf -= taken
        wanted -= taken
    return wanted


def _close(ledger: Ledger) -> None:
    """Pay for holding, discard what expires and age the rest."""
    network, shelves = ledger.network, ledger.shelves
    carried = shelves.sum(axis=0)
    ledger.holding += (carried * network.holding_cost).sum(axis=1)
    if network.case.shelf_life:
        ledger.waste += shelves[-1].sum(axis=1)
        carried -= shelves[-1]
        shelves[1:] = shelves[:-1]
        shelves[0] = 0
    ledger.nights_below_reserve += (carried < network.reserve).sum(axis=1)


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
