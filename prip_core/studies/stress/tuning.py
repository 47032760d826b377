"""Tune the top-up rule's visiting days, margin and buffer, on draws of its own.

The work is counted in draws, never in seconds, so a seed gives the same rule on a fast machine and a slow one.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from ...model.case import TransferMode
from ...model.demand import Stream, generator
from ...model.outcome import Units
from .draws import balanced_draws
from .network import Network
from .rounds import Schedule, nearby_schedules
from .simulation import Ledger, simulate
from .top_up import TopUp

# Couriers cover for a thin margin, so each mode starts from its own: (margin, buffer).
STARTS: dict[TransferMode, tuple[tuple[float, float], ...]] = {
    "none": ((0.5, 0.0), (2.5, 0.0)),
    "center": ((0.0, 0.5), (1.5, 0.5)),
    "all": ((0.0, 0.5), (1.0, 0.25)),
}
# Draws x days x sites to tune on. Without couriers a draw is cheap, and shortage, which is rare, decides.
TUNING_CELLS: dict[TransferMode, int] = {"none": 160_000, "center": 64_000, "all": 40_000}
FINALISTS = 3
MOST_STEPS = 8
MOST_NEARBY = 9


@dataclass(frozen=True)
class Rule:
    schedule: Schedule
    margin: float
    buffer: float

    def live(self, network: Network, mode: TransferMode, demand: Units) -> Ledger:
        margin, buffer = np.full(len(demand), self.margin), np.full(len(demand), self.buffer)
        return simulate(network, TopUp(network, self.schedule, margin, buffer), mode, demand)


def tune(
    network: Network,
    schedules: list[Schedule],
    mode: TransferMode,
    seed: int,
    checkpoint: Callable[[], None],
    least_share: float = 0,
) -> Rule:
    """The rule of least avoidable cost among those that come nearest to meeting `least_share` of demand."""
    # A large network evens out its own luck, so it takes fewer draws.
    draws = int(np.clip(TUNING_CELLS[mode] // network.forecast.mean.size, 16, 400))
    demand = balanced_draws(network.case, draws, generator(seed, Stream.TUNING))
    sifting, comparing, deciding = (
        _Trial(network, mode, demand[: max(len(demand) // part, 1)], checkpoint, least_share) for part in (8, 3, 1)
    )
    best_of_each = [sifting.best(Rule(each, *start) for start in STARTS[mode]) for each in schedules]
    finalists = sorted(best_of_each, key=sifting.scores.__getitem__)[:FINALISTS]
    rule = comparing.best(sifting.climb(each, 1.0) for each in finalists)
    nearby = list(islice(nearby_schedules(network, rule.schedule), MOST_NEARBY))
    other_days = sifting.best([rule, *(replace(rule, schedule=each) for each in nearby)])
    rule = comparing.best(comparing.climb(each, 0.5) for each in dict.fromkeys([rule, other_days]))
    return deciding.climb(rule, 0.25)


@dataclass
class _Trial:
    """Rules scored on one set of draws, by units short of the least share and then by avoidable cost."""

    network: Network
    mode: TransferMode
    demand: Units
    checkpoint: Callable[[], None]
    least_share: float
    scores: dict[Rule, tuple[float, float]] = field(default_factory=dict)

    def best(self, rules: Iterable[Rule]) -> Rule:
        rules = list(rules)
        untried = [rule for rule in dict.fromkeys(rules) if rule not in self.scores]
        for schedule in dict.fromkeys(rule.schedule for rule in untried):
            self._score([rule for rule in untried if rule.schedule is schedule])
        return min(rules, key=self.scores.__getitem__)

    def climb(self, rule: Rule, step: float) -> Rule:
        """Step the margin or the buffer for as long as that helps."""
        for _ in range(MOST_STEPS):
            around = [rule]
            for sign in (-1, 1):
                around.append(replace(rule, margin=rule.margin + sign * step))
                around.append(replace(rule, buffer=max(rule.buffer + sign * step / 4, 0)))
            better = self.best(around)
            if better == rule:
                break
            rule = better
        return rule

    def _score(self, rules: list[Rule]) -> None:
        self.checkpoint()
        draws = len(self.demand)
        margin, buffer = np.repeat([(rule.margin, rule.buffer) for rule in rules], draws, axis=0).T
        supply = TopUp(self.network, rules[0].schedule, margin, buffer)
        ledger = simulate(self.network, supply, self.mode, np.tile(self.demand, (len(rules), 1, 1)))
        cost, missed, asked = (
            figure.reshape(len(rules), draws).mean(axis=1)
            for figure in (ledger.avoidable_cost, ledger.missed, ledger.asked)
        )
        lacking = np.maximum(missed - (1 - self.least_share) * asked, 0)
        self.scores.update(zip(rules, zip(lacking.tolist(), cost.tolist(), strict=True), strict=True))
