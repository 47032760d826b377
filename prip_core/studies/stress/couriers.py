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
NEIGHBOURS = 3
ANY_DISTANCE = 1e30
NEED_WEIGHT = 1.0
WASTE_WEIGHT = 1.0
SHORT_WEIGHT = 1.0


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
        # Free couriers still take the shorter way.
        rate = max(case.transfers.cost_per_unit_km, 1e-9 * (case.center.production_cost + case.waste.cost), 1e-12)
        self.holding = network.holding_cost / rate
        self.unit_lost = (case.center.production_cost + case.waste.cost) / rate
        self.rescue_limit = ANY_DISTANCE if case.waste.limit is not None else self.unit_lost
        must_serve = case.risk.omega is None or case.risk.service_target is not None
        self.reach = np.full(len(self.km), ANY_DISTANCE) if must_serve else network.priority * case.risk.omega / rate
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
    return 0.5 + 0.5 * np.tanh(NORMAL_SLOPE / 2 * deviations)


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
        self.lives = range(1, min(case.ages, case.days - now.day))
        self.use = [forecast.use(now.day + 1, now.day + 1 + life) for life in self.lives]
        self.glut = self._chance_of_glut()
        self.may_give = np.ones(self.shape, dtype=bool)
        self.may_give[:, 1:] = couriers.mode == "all"

    def rescue(self) -> Iterator[Pairs]:
        expiring = (self.beyond[0].reshape(self.shape) > 0) & self.may_give
        if not expiring.any():
            return
        can_issue = (self.beyond[0].reshape(self.shape) < 0) & expiring.any(axis=1, keepdims=True)
        givers = Side(self.shape, np.flatnonzero(expiring), self._quote_expiring)
        takers = Side(self.shape, np.flatnonzero(can_issue), self._quote_issuing, by_halves=True)
        turn_after = 6 if self.couriers.mode == "all" else 0
        for origins, destinations, units in match(givers, takers, self.couriers.km_from, turn_after=turn_after):
            yield self._book(origins, destinations, units)

    def cover(self) -> Iterator[Pairs]:
        for wanted, weight in self._turns():
            spare = (self._spare().reshape(self.shape) > 0) & self.may_give & wanted.any(axis=1, keepdims=True)
            goal = self.gained + wanted.ravel()

            def quote(places: Places, goal: Units = goal, weight: Figures = weight) -> tuple[Units, Figures]:
                reach = self.couriers.reach[places % self.sites] * weight.ravel()[places]
                return goal[places] - self.gained[places], -reach

            takers = Side(self.shape, np.flatnonzero(wanted), quote)
            givers = Side(self.shape, np.flatnonzero(spare), self._quote_spare, by_halves=self.couriers.mode == "all")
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

    def _spare(self) -> Units:
        return self.beyond[-1] + self.gained

    def _quote_expiring(self, places: Places) -> tuple[Units, Figures]:
        return self.beyond[0, places] + self.gained[places], np.full(len(places), -self.couriers.rescue_limit)

    def _quote_issuing(self, places: Places) -> tuple[Units, Figures]:
        """An expiring unit ends a shortage, or lets the hospital keep a fresher one."""
        short = -self.beyond[-1, places] - self.gained[places]
        fresher = -self.beyond[0, places] - self.gained[places]
        saved = SHORT_WEIGHT * self.couriers.fetch_km[places % self.sites] + 1e-3
        return np.where(short > 0, short, fresher), -np.where(short > 0, saved, self._worth(places, 1))

    def _quote_spare(self, places: Places) -> tuple[Units, Figures]:
        return self.beyond[-1, places] + self.gained[places], self._worth(places, 0)

    def _worth(self, places: Places, extra: int) -> Figures:
        """What a site's last unit tonight is worth there, in km, were it to hold `extra` more."""
        couriers = self.couriers
        draws, sites = np.divmod(places, self.sites)
        gained, pace = self.gained[places] + extra, self.pace[draws]
        excess = np.where(self.beyond[0, places] + gained > 0, np.inf, -np.inf)
        if not couriers.network.case.shelf_life:
            excess[:] = -np.inf
        for life, (mean, deviation) in zip(self.lives, self.use, strict=True):
            held = self.beyond[life, places] + gained
            above = (held - 0.5 - pace * mean[sites]) / (deviation[sites] + 0.1)
            excess = np.where(held > 0, np.maximum(excess, above), excess)
        expires = _chance(excess)
        mean, deviation = self.now.need
        lacking = mean[sites] + (pace - 1) * np.abs(mean[sites]) + 0.5 - self.beyond[-1, places] - gained
        needed = _chance(lacking / (deviation[sites] + 0.1))
        loss = couriers.unit_lost
        if couriers.mode == "all":
            loss = np.minimum(WASTE_WEIGHT * couriers.rescue_km[sites] + self.glut[draws] * loss, loss)
        return (
            (1 - expires) * needed * NEED_WEIGHT * couriers.fetch_km[sites] - expires * loss - couriers.holding[sites]
        )

    def _chance_of_glut(self) -> Figures:
        """By draw: that the network holds more old units than all its hospitals will use in time."""
        held = self.beyond.reshape(len(self.beyond), *self.shape).sum(axis=2)
        excess = np.full(self.shape[0], -np.inf)
        for life, (mean, deviation) in zip(self.lives, self.use, strict=True):
            above = held[life] - np.maximum(held[0], 0) - self.pace * mean.sum()
            excess = np.maximum(excess, above / (np.linalg.norm(deviation) + 0.1))
        return _chance(excess)
