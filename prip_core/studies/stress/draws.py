"""Fresh demand to live through, and what may be expected of it beforehand. Arrays run over [draw, day, site]."""

import numpy as np

from ...model.case import Case
from ...model.demand import Stream, draw_demand, generator, mean_demand, scenario_demand
from ...model.outcome import Figures, Units

REDRAWS = 50
POOL_FACTOR = 5
GOLDEN_RATIO = (5**0.5 - 1) / 2
FORECAST_DRAWS = 400
FORECAST_CELLS = 4_000_000


def draw(case: Case, draws: int, rng: np.random.Generator) -> Units:
    """From the demand model; without one, Poisson noise around the scenarios, taken in order."""
    if case.demand_model:
        ids = [hospital.id for hospital in case.hospitals]
        use = draw_demand(case.demand_model, ids, case.start_date, case.days, draws, rng)
        return np.pad(use, ((0, 0), (0, 0), (1, 0)))
    # Each scenario gets its share of the draws: luck in the picking would drown what the test is there to show.
    picked = np.searchsorted(_probabilities(case).cumsum()[:-1], (np.arange(draws) + rng.random()) / draws, "right")
    return rng.poisson(scenario_demand(case)[picked])


def fresh_draws(case: Case, draws: int, rng: np.random.Generator) -> tuple[Units, int]:
    """Draws that are none of the case's scenarios, and how many still are because demand can't vary."""
    planned_on = {scenario.tobytes() for scenario in scenario_demand(case)}
    demand = draw(case, draws, rng)
    repeats = list(range(draws))
    for attempt in range(REDRAWS + 1):
        if attempt:
            demand[repeats] = draw(case, len(repeats), rng)
        repeats = [index for index in repeats if demand[index].tobytes() in planned_on]
        if not repeats:
            break
    return demand, len(repeats)


def balanced_draws(case: Case, draws: int, rng: np.random.Generator) -> Units:
    """Draws whose totals spread evenly from low to high, in any first few of them too, to tune on."""
    pool = draw(case, POOL_FACTOR * draws, rng)
    quantiles = (0.5 + np.arange(draws) * GOLDEN_RATIO) % 1
    return pool[np.argsort(pool.sum(axis=(1, 2)), kind="stable")[(quantiles * len(pool)).astype(int)]]


def expected_use(case: Case) -> Figures:
    """By [day, site]."""
    if case.demand_model:
        ids = [hospital.id for hospital in case.hospitals]
        return np.pad(mean_demand(case.demand_model, ids, case.start_date, case.days), ((0, 0), (1, 0)))
    return np.tensordot(_probabilities(case), scenario_demand(case), axes=1)


def _probabilities(case: Case) -> Figures:
    given = np.array([scenario.probability for scenario in case.scenarios])
    return given / given.sum()


class Forecast:
    """What is known of demand before any of it comes: all that couriers and the top-up rule may look ahead by."""

    def __init__(self, case: Case) -> None:
        count = max(min(FORECAST_DRAWS, FORECAST_CELLS // (case.days * len(case.sites))), 20)
        self.mean = expected_use(case)
        self.samples = draw(case, count, generator(0, Stream.TUNING))
        self._until = np.pad(self.samples.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))
        self._windows: dict[tuple[int, int], tuple[Figures, Figures]] = {}
        self._days_are_independent = case.demand_model is not None

    def use(self, first: int, end: int) -> tuple[Figures, Figures]:
        """Mean and standard deviation, by site, of the use on days first..end-1 (from 0), cut at the horizon."""
        end = min(end, len(self.mean))
        if (first, end) not in self._windows:
            spread = (self._until[:, end] - self._until[:, first]).std(axis=0)
            self._windows[first, end] = self.mean[first:end].sum(axis=0), spread
        return self._windows[first, end]

    def pace(self, day: int, asked: Units) -> Figures:
        """How far above or below its mean later use should run, by draw, given the units asked for up to `day`."""
        if self._days_are_independent:
            return np.ones(len(asked))
        past = self._until[:, day + 1].sum(axis=1)
        future = self._until[:, -1].sum(axis=1) - past
        if not past.var() or not future.any():
            return np.ones(len(asked))
        slope = np.cov(past, future, bias=True)[0, 1] / past.var()
        return np.maximum(1 + slope * (asked - past.mean()) / future.mean(), 0)
