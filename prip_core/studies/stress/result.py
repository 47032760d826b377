"""What a stress test found, and its file (`prip-stress/1`)."""

import math
from typing import Annotated, Literal

from pydantic import Field, ValidationError

from ...model.case import TransferMode
from ...model.errors import InputError
from ...model.fields import Count, Id, Record, Share, Signed, Whole, field_faults, part, shown
from ...model.files import parse_json
from ...model.outcome import Outcome
from ...model.storage import PathLike, read_bytes

STRESS_FORMAT = "prip-stress/1"


class Estimate(Record):
    """A mean over the draws with its 95% confidence interval, and the range that holds 90% of single draws."""

    mean: Signed
    low: Signed
    high: Signed
    p5: Signed
    p95: Signed


class Promise(Record):
    """What replay finds in the scenarios that the plan was made on."""

    cost: Signed
    avoidable_cost: Signed
    demand: Signed
    shortage: Signed
    waste: Signed
    closing_stock: Signed
    share_met: Share
    chance_of_shortage: Share


class Delivery(Record):
    """What one way of supplying the hospitals came to on the fresh draws."""

    couriers: TransferMode
    cost: Estimate
    avoidable_cost: Estimate
    shortage: Estimate
    waste: Estimate
    chance_of_shortage: Estimate
    closing_stock: Signed
    share_met: Share
    # Adds up to the mean avoidable cost: routes, holding, transfers, waste, shortage, constant.
    avoidable_by_kind: dict[str, Signed]
    courier_units: Signed
    nights_below_reserve: Share
    # Shares of the draws; None where the case sets no such limit.
    over_waste_limit: Share | None
    below_service_target: Share | None


class Rival(Record):
    """The top-up rule as tuned for one courier mode. `extra_cost` is its avoidable cost less the plan's, by draw."""

    margin: Signed  # standard deviations of use until the next visit
    buffer_days: Signed  # of the network's use, kept at the center
    visiting_days: tuple[Count, ...]
    visits_a_hospital: Signed  # fewer than the visiting days where rounds take turns
    delivered: Delivery
    extra_cost: Estimate


class HospitalRisk(Record):
    id: Id
    promised_shortage: Signed
    shortage: Signed
    chance_of_shortage: Share
    share_met: Share
    chance_by_day: tuple[Share, ...]


class DayRisk(Record):
    promised_shortage: Signed
    shortage: Signed
    chance_of_shortage: Share


class Overflow(Record):
    """Van units that found a shelf full. `cost` is the avoidable cost beyond that with shelves of any size."""

    units: Signed
    chance: Share
    cost: Signed


class StressResult(Record):
    format: Literal["prip-stress/1"] = "prip-stress/1"
    draws: Count
    seed: int
    demand_source: Literal["model", "scenarios"]
    mean_demand: Signed
    # Draws equal to a planning scenario are drawn again; these remain only where demand can't vary.
    repeated_draws: Whole
    # ω, or its stand-in where the case forbids shortage.
    shortage_price: Signed
    promised: Promise
    delivered: Delivery
    overflow: Overflow
    hospitals: tuple[HospitalRisk, ...]  # in the case's order
    days: tuple[DayRisk, ...]
    rivals: Annotated[tuple[Rival, ...], Field(min_length=1)]  # no couriers, from the center, all


def stress_json(result: StressResult) -> bytes:
    return result.model_dump_json(indent=1).encode() + b"\n"


def parse_stress(content: bytes, source: str) -> StressResult:
    data = parse_json(content, source)
    if part(data, "format") != STRESS_FORMAT:
        raise InputError(
            f"format: {shown(part(data, 'format'))} is not a stress test format that this release reads "
            f"({STRESS_FORMAT}). Choose a file written by `prip stress`, or upgrade PRIP if a newer one wrote it.",
            source,
        )
    try:
        return StressResult.model_validate(data)
    except ValidationError as error:
        raise InputError(field_faults(error, data), source) from None


def read_stress(path: PathLike, outcome: Outcome) -> StressResult:
    """A stress test file, refused unless it was made for this case and plan."""
    result = parse_stress(read_bytes(path), str(path))
    case, promised = outcome.case, result.promised
    same_shape = [risk.id for risk in result.hospitals] == [hospital.id for hospital in case.hospitals] and {
        len(result.days),
        *(len(risk.chance_by_day) for risk in result.hospitals),
    } == {case.days}
    figures = ((promised.cost, outcome.cost), (promised.shortage, outcome.expected_shortage))
    if not same_shape or not all(math.isclose(*pair, rel_tol=1e-6, abs_tol=1e-9) for pair in figures):
        raise InputError("this stress test is of another case or plan. Run `prip stress` on this one.", str(path))
    return result
