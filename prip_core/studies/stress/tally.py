"""Many draws summed up: means with their intervals, and where shortage falls."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ...model.case import TransferMode
from ...model.outcome import Figures, Outcome
from ...model.replay import SHARE_TOLERANCE
from .network import Network
from .result import DayRisk, Delivery, Estimate, HospitalRisk
from .simulation import Ledger

Z_95 = 1.96
_BY_DRAW = (
    *("cost", "avoidable_cost", "asked", "missed", "waste", "closing_stock", "turned_away"),
    *("routes", "holding", "transfers", "courier_units", "nights_below_reserve"),
)


def estimate(values: Figures, *, least: float = -np.inf) -> Estimate:
    mean = float(values.mean())
    # The variance from successive differences holds for independent draws, and for those shared out by scenario.
    variance = np.mean(np.diff(values) ** 2) / 2 if len(values) > 1 else 0
    error = Z_95 * float(np.sqrt(variance / len(values)))
    p5, p95 = np.percentile(values, [5, 95]).tolist()
    return Estimate(mean=mean, low=max(mean - error, least), high=mean + error, p5=p5, p95=p95)


def chance(happened: NDArray[np.bool_]) -> Estimate:
    """With Wilson's interval, which doesn't shrink to nothing when no draw, or every draw, has it happen."""
    share, weight = float(happened.mean()), Z_95**2 / len(happened)
    middle = (share + weight / 2) / (1 + weight)
    error = np.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    bounds = {"low": float(np.clip(middle - error, 0, share)), "high": float(np.clip(middle + error, share, 1))}
    return estimate(happened.astype(float)).model_copy(update=bounds)


class Tally:
    """The ledgers of one policy's batches of draws. Only figures by draw and sums by day and site are kept."""

    def __init__(self, network: Network, ledgers: Iterable[Ledger]) -> None:
        self._case, self._price = network.case, network.shortage_price
        shape = self._case.days, len(self._case.sites)
        self._shortage, self._times_short = np.zeros(shape), np.zeros(shape)
        self._times_by_day, self._times_by_site = np.zeros(shape[0]), np.zeros(shape[1])
        batches = []
        for ledger in ledgers:
            batches.append([getattr(ledger, name) for name in _BY_DRAW])
            short = ledger.shortage > 0
            self._shortage += ledger.shortage.sum(axis=0)
            self._times_short += short.sum(axis=0)
            self._times_by_day += short.any(axis=2).sum(axis=0)
            self._times_by_site += short.any(axis=1).sum(axis=0)
        self.by_draw: dict[str, Figures] = dict(zip(_BY_DRAW, np.concatenate(batches, axis=1), strict=True))
        self._draws = len(self.by_draw["cost"])

    def delivery(self, mode: TransferMode) -> Delivery:
        case, by_draw = self._case, self.by_draw
        mean = {name: float(values.mean()) for name, values in by_draw.items()}
        limit, target, unit = case.waste.limit, case.risk.service_target, case.center.production_cost
        share_met = 1 - by_draw["missed"] / np.maximum(by_draw["asked"], 1)
        guarded_nights = case.days * sum(site.reserve > 0 for site in case.sites)
        return Delivery(
            couriers=mode,
            cost=estimate(by_draw["cost"], least=0),
            avoidable_cost=estimate(by_draw["avoidable_cost"]),
            shortage=estimate(by_draw["missed"], least=0),
            waste=estimate(by_draw["waste"], least=0),
            chance_of_shortage=chance(by_draw["missed"] > 0),
            closing_stock=mean["closing_stock"],
            share_met=1 - mean["missed"] / mean["asked"] if mean["asked"] else 1,
            # Units made + opening stock - closing stock - units asked for = waste - shortage.
            avoidable_by_kind={
                **{kind: mean[kind] for kind in ("routes", "holding", "transfers")},
                "waste": (case.waste.cost + unit) * mean["waste"],
                "shortage": (self._price - unit) * mean["missed"],
                "constant": case.constant,
            },
            courier_units=mean["courier_units"],
            nights_below_reserve=mean["nights_below_reserve"] / max(guarded_nights, 1),
            over_waste_limit=None if limit is None else float(np.mean(by_draw["waste"] > limit)),
            below_service_target=None if target is None else float(np.mean(share_met < target - SHARE_TOLERANCE)),
        )

    def hospitals(self, outcome: Outcome, asked: Figures) -> tuple[HospitalRisk, ...]:
        """`asked` is the total over all draws, by site."""
        promised = outcome.probabilities @ outcome.shortage.sum(axis=1)
        missed = self._shortage.sum(axis=0)
        return tuple(
            HospitalRisk(
                id=hospital.id,
                promised_shortage=promised[site],
                shortage=missed[site] / self._draws,
                chance_of_shortage=self._times_by_site[site] / self._draws,
                share_met=1 - missed[site] / max(asked[site], 1),
                chance_by_day=(self._times_short[:, site] / self._draws).tolist(),
            )
            for site, hospital in enumerate(self._case.hospitals, start=1)
        )

    def days(self, outcome: Outcome) -> tuple[DayRisk, ...]:
        promised = outcome.probabilities @ outcome.shortage.sum(axis=2)
        return tuple(
            DayRisk(promised_shortage=units, shortage=missed / self._draws, chance_of_shortage=times / self._draws)
            for units, missed, times in zip(promised, self._shortage.sum(axis=1), self._times_by_day, strict=True)
        )
