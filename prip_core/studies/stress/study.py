"""The stress test from end to end."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...model.case import TransferMode
from ...model.demand import Stream, generator
from ...model.errors import InputError, OutOfTimeError
from ...model.outcome import Outcome, Units
from . import DRAWS, MOST_DRAWS
from .draws import fresh_draws
from .network import Network
from .planned import PlannedSupply
from .result import Overflow, Promise, Rival, StressResult
from .rounds import schedules
from .simulation import Ledger, avoidable_cost, simulate
from .tally import Tally, estimate
from .tuning import tune

RIVAL_MODES: tuple[TransferMode, ...] = ("none", "center", "all")
BATCH_CELLS = 600_000


def stress_test(
    outcome: Outcome,
    draws: int = DRAWS,
    seed: int = 0,
    *,
    on_progress: Callable[[str, float], None] = lambda words, share: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> StressResult:
    """Live a valid plan, and the top-up rule under each courier mode, through the same fresh draws of demand."""
    if not 1 <= draws <= MOST_DRAWS:
        raise InputError(f"draws: {draws:,} is outside the limit of 1 to {MOST_DRAWS:,}. Choose a number in between.")

    def checkpoint() -> None:
        if should_stop():
            raise OutOfTimeError("The stress test was stopped before it had a result.")

    on_progress("Living the plan through fresh demand", 0)
    case, network = outcome.case, Network(outcome.case)
    trial = _Draws(network, draws, seed, checkpoint)
    mode = case.transfers.mode
    plan = trial.tally(partial(simulate, network, PlannedSupply(network, outcome), mode))
    asked, repeats = trial.totals()
    overflow = _overflow(trial, outcome, plan)

    on_progress("Laying out the top-up rule's van rounds", 0.1)
    least_share = _least_share(network, outcome)
    candidates, rivals = schedules(network, checkpoint), []
    for number, couriers in enumerate(RIVAL_MODES):
        on_progress(f"Tuning the top-up rule, {number + 1} of {len(RIVAL_MODES)}", (0.3, 0.42, 0.62)[number])
        rule = tune(network, candidates, couriers, seed, checkpoint, least_share)
        tally = trial.tally(partial(rule.live, network, couriers))
        rivals.append(
            Rival(
                margin=rule.margin,
                buffer_days=rule.buffer,
                visiting_days=tuple(day + 1 for day in rule.schedule.days),
                visits_a_hospital=int(rule.schedule.visits.sum()) / len(case.hospitals),
                delivered=tally.delivery(couriers),
                extra_cost=estimate(tally.by_draw["avoidable_cost"] - plan.by_draw["avoidable_cost"]),
            )
        )
    return StressResult(
        draws=draws,
        seed=seed,
        demand_source="model" if case.demand_model else "scenarios",
        mean_demand=asked.sum() / draws,
        repeated_draws=repeats,
        shortage_price=network.shortage_price,
        promised=_promise(network, outcome),
        delivered=plan.delivery(mode),
        overflow=overflow,
        hospitals=plan.hospitals(outcome, asked),
        days=plan.days(outcome),
        rivals=tuple(rivals),
    )


@dataclass(frozen=True)
class _Draws:
    """The test's demand, drawn again in batches for each policy so that memory doesn't grow with the draws."""

    network: Network
    count: int
    seed: int
    checkpoint: Callable[[], None]

    def _batches(self) -> Iterator[tuple[Units, int]]:
        case, rng = self.network.case, generator(self.seed, Stream.TESTING)
        size = max(BATCH_CELLS // (len(case.sites) * max(case.days, case.ages)), 1)
        for start in range(0, self.count, size):
            self.checkpoint()
            yield fresh_draws(case, min(size, self.count - start), rng)

    def tally(self, live: Callable[[Units], Ledger]) -> Tally:
        return Tally(self.network, (live(demand) for demand, _ in self._batches()))

    def totals(self) -> tuple[np.ndarray, int]:
        """Units asked for by site, and the draws that repeat a scenario."""
        asked, repeats = np.zeros(len(self.network.km)), 0
        for demand, repeated in self._batches():
            asked += demand.sum(axis=(0, 1))
            repeats += repeated
        return asked, repeats


def _overflow(trial: _Draws, outcome: Outcome, plan: Tally) -> Overflow:
    turned_away, network = plan.by_draw["turned_away"], trial.network
    if not turned_away.any():
        return Overflow(units=0, chance=0, cost=0)
    supply = PlannedSupply(network, outcome, shelves_limit=False)
    roomy = trial.tally(partial(simulate, network, supply, outcome.case.transfers.mode))
    cost = np.mean(plan.by_draw["avoidable_cost"] - roomy.by_draw["avoidable_cost"])
    return Overflow(units=turned_away.mean(), chance=float(np.mean(turned_away > 0)), cost=float(cost))


def _least_share(network: Network, outcome: Outcome) -> float:
    """The rule is held to a service target only as far as the plan delivers it, on draws that aren't the test's."""
    if not (target := outcome.case.risk.service_target):
        return 0
    ledger = simulate(network, PlannedSupply(network, outcome), outcome.case.transfers.mode, network.forecast.samples)
    return min(target, 1 - ledger.missed.sum() / max(ledger.asked.sum(), 1))


def _promise(network: Network, outcome: Outcome) -> Promise:
    asked, short, closing = outcome.expected(outcome.demand), outcome.expected_shortage, outcome.closing_stock
    return Promise(
        cost=outcome.cost,
        avoidable_cost=avoidable_cost(network, outcome.cost, short, closing, asked),
        demand=asked,
        shortage=short,
        waste=outcome.expected_waste,
        closing_stock=closing,
        share_met=float(np.clip(outcome.share_met, 0, 1)),
        chance_of_shortage=min(outcome.expected(np.sign(outcome.shortage.sum(axis=(1, 2)))), 1),
    )
