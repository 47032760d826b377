"""Couriers who know the day's demand and the forecast, and nothing of a later day's demand.

They first take units that would expire tonight to hospitals that can issue them today, and then cover what is still
short. A source is chosen by its distance plus what the unit is worth where it lies: more if the site may need it
before its next van, less if it may expire there.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...model.case import TransferMode
from ...model.outcome import Figures, Units
from .matching import Pairs, Places, Side, match
from .network import Network

# A logistic curve of this slope is within 0.01 of the normal distribution.
NORMAL_SLOPE = 1.7
LEAST_DEVIATION = 0.1
NEIGHBOURS = 3
# Prices are capped at this many times the longest way, so that single precision still tells distances apart.
FAR = 1000
# After so many rounds only large lots are left to place, and then the hospitals choose.
GIVERS_ROUNDS = 12


@dataclass(frozen=True)
class Situation:
    """All that couriers know on one day, once the vans have delivered. Arrays run over [draw, site]."""

    day: int  # from 0
    shelves: Units  # [age, draw, site], without the center's units that vans still to come will load
    demand: Units
    asked: Units  # so far, today included
    missed: Units  # before today
    need: tuple[Figures, Figures]  # by site: mean and deviation of the stock that sees it through from tonight


class Couriers:
    def __init__(self, network: Network, mode: TransferMode) -> None:
        case = network.case
        self.network, self.mode = network, mode
        self.km = network.courier_km(mode)
        self.km_from = self.km.astype(np.float32)
        self.km_to = np.ascontiguousarray(self.km_from.T)
        far = FAR * (float(self.km.max()) or 1)
        unit_lost = case.center.production_cost + case.waste.cost
        # Free couriers still take the shorter way.
        rate = case.transfers.cost_per_unit_km or (unit_lost or case.risk.omega or 1) / far
        self.holding = np.minimum(network.holding_cost / rate, far)
        self.unit_lost = min(unit_lost / rate, far)
        self.rescue_limit = self.unit_lost if case.waste.limit is None else 3 * far
        must_serve = case.risk.omega is None or bool(case.risk.service_target)
        self.reach = (
            np.full(len(self.km), far)
            if must_serve
            else np.minimum(network.priority * (case.risk.omega or 0) / rate, far)
        )
        self.fetch_km = _to_neighbours(self.km.T) if mode == "all" else self.km[0]
        self.rescue_km = _to_neighbours(self.km)

    def dispatch(self, situation: Situation) -> Iterator[Pairs]:
        """Yield (origins, destinations, units) as places. A site sends its oldest spare units, to be issued today."""
        if self.mode != "none":
            shift = _Shift(self, situation)
            if self.network.case.shelf_life:
                yield from shift.rescue()
            yield from shift.cover()


def _to_neighbours(km: Figures) -> Figures:
    """The mean distance from each site to its nearest few hospitals."""
    return np.sort(km[:, 1:], axis=1)[:, : NEIGHBOURS + 1].sum(axis=1) / min(NEIGHBOURS, len(km) - 1)


def _chance(deviations: Figures) -> Figures:
    return 0.5 + 0.5 * np.tanh(NORMAL_SLOPE / 2 * deviations.astype(np.float32))


class _Shift:
    """One day's dispatching. Arrays are flat, by place."""

    def __init__(self, couriers: Couriers, now: Situation) -> None:
        self.couriers, self.now = couriers, now
        case, forecast = couriers.network.case, couriers.network.forecast
        self.shape, self.sites = now.demand.shape, now.demand.shape[1]
        self.pace = forecast.pace(now.day, now.asked.sum(axis=1))
        # Units that last at most this many more days, beyond today's demand.
        self.beyond = (now.shelves[::-1].cumsum(axis=0) - now.demand).reshape(case.ages, -1)
        self.gained = np.zeros(now.demand.size, dtype=np.int64)
        # Use before a unit with so many days left expires, for those that expire within the horizon.
        lives = range(min(case.shelf_life or 0, case.days - now.day))
        self.use_in_time = {life: forecast.use(now.day + 1, now.day + 1 + life) for life in lives}
        self.glut = self._chance_of_glut()
        self.may_give = np.ones(self.shape, dtype=bool)
        self.may_give[:, 1:] = couriers.mode == "all"

    def rescue(self) -> Iterator[Pairs]:
        expiring = (self.beyond[0].reshape(self.shape) > 0) & self.may_give
        if not expiring.any():
            return
        can_issue = (self.beyond[0].reshape(self.shape) < 0) & expiring.any(axis=1, keepdims=True)
        givers = Side(expiring, self._expiring, lambda places: np.full(len(places), -self.couriers.rescue_limit))
        takers = Side(can_issue, self._issuable, self._price_of_issuing)
        turn_after = GIVERS_ROUNDS if self.couriers.mode == "all" else 0
        for origins, destinations, units in match(givers, takers, self.couriers.km_from, turn_after=turn_after):
            yield self._book(origins, destinations, units)

    def cover(self) -> Iterator[Pairs]:
        for wanted, weight in self._turns():
            yield from self._serve(wanted, (self.couriers.reach * weight).ravel())

    def _serve(self, wanted: Units, reach: Figures) -> Iterator[Pairs]:
        goal = self.gained + wanted.ravel()
        takers = Side(wanted > 0, lambda places: goal[places] - self.gained[places], lambda places: -reach[places])
        has_spare = (self._spare().reshape(self.shape) > 0) & self.may_give & wanted.any(axis=1, keepdims=True)
        givers = Side(has_spare, self._spare, self._worth)
        for destinations, origins, units in match(takers, givers, self.couriers.km_to):
            yield self._book(origins, destinations, units)

    def _turns(self) -> Iterator[tuple[Units, Figures]]:
        """Units wanted and their weight. Where there is too little for all, priority and the floor say who is first."""
        network, now = self.couriers.network, self.now
        spare = self._spare().reshape(self.shape)
        short = np.maximum(-spare, 0)
        if not short.any():
            return
        allowed = np.floor((1 - network.case.risk.service_floor) * now.asked + 1e-9).astype(np.int64)
        below_floor = np.clip(now.missed + short - allowed, 0, short)
        weight = 1.0 + (below_floor > 0)
        supply = (np.maximum(spare, 0) * self.may_give).sum(axis=1)
        scarce = np.flatnonzero((short.sum(axis=1) > supply) & (supply > 0))
        if len(scarce):
            claims = np.hstack([below_floor[scarce], (short - below_floor)[scarce]])
            ranks = np.concatenate([2 * network.priority, network.priority])
            order = np.argsort(-ranks, kind="stable")
            last = ranks[order][(claims[:, order].cumsum(axis=1) > supply[scarce, None]).argmax(axis=1), None]
            for turn in (ranks > last, ranks == last):
                wanted = np.zeros_like(short)
                wanted[scarce] = (claims * turn).reshape(len(scarce), 2, -1).sum(axis=1)
                if wanted.any():
                    yield wanted, weight
            short = np.maximum(-self._spare().reshape(self.shape), 0)
        yield short, weight

    def _book(self, origins: Places, destinations: Places, units: Units) -> Pairs:
        np.subtract.at(self.gained, origins, units)
        np.add.at(self.gained, destinations, units)
        return origins, destinations, units

    def _spare(self, places: Places | slice = slice(None)) -> Units:
        """Units beyond today's demand; below 0 where a hospital is short."""
        return self.beyond[-1][places] + self.gained[places]

    def _expiring(self, places: Places) -> Units:
        return self.beyond[0][places] + self.gained[places]

    def _issuable(self, places: Places) -> Units:
        """An expiring unit ends a shortage, or else lets the hospital keep a fresher one."""
        spare = self._spare(places)
        return -np.where(spare < 0, spare, self._expiring(places))

    def _price_of_issuing(self, places: Places) -> Figures:
        saved = self.couriers.fetch_km[places % self.sites] + 1e-3
        return -np.where(self._spare(places) < 0, saved, self._worth(places, extra=1))

    def _worth(self, places: Places, extra: int = 0) -> Figures:
        """What a site's last unit tonight is worth there, in km, were it to hold `extra` more."""
        couriers = self.couriers
        draws = places // self.sites
        sites = places - draws * self.sites
        gained, pace = self.gained[places] + extra, self.pace[draws]
        excess = np.full(len(places), -np.inf)
        for life, (mean, deviation) in self.use_in_time.items():
            held = self.beyond[life][places] + gained
            above = (held - 0.5 - pace * mean[sites]) / (deviation + LEAST_DEVIATION)[sites]
            np.maximum(excess, above, out=excess, where=held > 0)
        expires = _chance(excess)
        mean, deviation = self.now.need
        lacking = mean[sites] + (pace - 1) * np.abs(mean)[sites] + 0.5 - self.beyond[-1][places] - gained
        needed = _chance(lacking / (deviation + LEAST_DEVIATION)[sites])
        loss = np.full(len(places), couriers.unit_lost)
        if couriers.mode == "all":
            # Another courier can still save the unit on its last day, unless every hospital has too many.
            loss = np.minimum(couriers.rescue_km[sites] + self.glut[draws] * loss, loss)
        return (1 - expires) * needed * couriers.fetch_km[sites] - expires * loss - couriers.holding[sites]

    def _chance_of_glut(self) -> Figures:
        """By draw: that the network holds more old units than all its hospitals will use in time."""
        held = self.beyond.reshape(len(self.beyond), *self.shape).sum(axis=2)
        excess = np.full(self.shape[0], -np.inf)
        for life, (mean, deviation) in list(self.use_in_time.items())[1:]:
            above = held[life] - np.maximum(held[0], 0) - self.pace * mean.sum()
            excess = np.maximum(excess, above / (np.linalg.norm(deviation) + LEAST_DEVIATION))
        return _chance(excess)
