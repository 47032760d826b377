"""Demand as arrays, and draws from a case's demand model."""

from collections.abc import Sequence
from datetime import date
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from . import limits
from .case import Case, DemandModel, Scenario


class Stream(IntEnum):
    """Independent random streams, so that no seed tests a plan on the draws that it was made or tuned on."""

    PLANNING = 0
    TESTING = 1
    TUNING = 2


def generator(seed: int, stream: Stream) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed % 2**64, spawn_key=(int(stream),)))


def scenario_demand(case: Case) -> NDArray[np.int64]:
    """Units asked for, by [scenario, day, site]. The center's are 0."""
    demand = np.zeros((len(case.scenarios), case.days, len(case.sites)), dtype=np.int64)
    for index, scenario in enumerate(case.scenarios):
        demand[index, :, 1:] = np.array([scenario.demand[hospital.id] for hospital in case.hospitals]).T
    return demand


def mean_demand(model: DemandModel, ids: Sequence[str], start: date | None, days: int) -> NDArray[np.float64]:
    """Expected use by [day, hospital]. With no date, day 1 is a Monday."""
    weekdays = (np.arange(days) + (start.weekday() if start else 0)) % 7
    hospitals = [model.hospitals[id_] for id_ in ids]
    factors = np.array([hospital.weekday_factors or model.weekday_factors for hospital in hospitals])
    return factors[:, weekdays].T * [hospital.level for hospital in hospitals]


def draw_demand(
    model: DemandModel, ids: Sequence[str], start: date | None, days: int, draws: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    """Use by [draw, day, hospital]."""
    shared = _gamma_factors(np.array([model.shared_deviation]), (draws, days, 1), rng)
    own = _gamma_factors(np.array([model.hospitals[id_].deviation for id_ in ids]), (draws, days, len(ids)), rng)
    return rng.poisson(np.minimum(mean_demand(model, ids, start, days) * shared * own, limits.UNITS / 2))


def sample_scenarios(
    model: DemandModel, ids: Sequence[str], start: date | None, days: int, count: int, seed: int
) -> tuple[Scenario, ...]:
    """Equally likely scenarios to plan on."""
    draws = draw_demand(model, ids, start, days, count, generator(seed, Stream.PLANNING))
    return tuple(
        Scenario(name=f"draw {number}", probability=1 / count, demand=dict(zip(ids, draw.T.tolist(), strict=True)))
        for number, draw in enumerate(draws, start=1)
    )


def _gamma_factors(
    deviation: NDArray[np.float64], shape: tuple[int, ...], rng: np.random.Generator
) -> NDArray[np.float64]:
    """Factors of mean 1 and the given deviation."""
    variance = np.maximum(deviation, 1e-6) ** 2
    return rng.gamma(1 / variance, variance, shape)
