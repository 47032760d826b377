"""The report's tables of what to do: production, deliveries and transfers."""

from itertools import groupby

from ...model.outcome import CourierTrip, Outcome
from .. import tables, text
from . import blocks
from .blocks import Block
from .names import clipped, lots, lots_heading, lots_note, site_names
from .plan_charts import stock_chart

# So that a sender's row fits a page, however many it sends to.
MOST_RECEIVERS_IN_A_ROW = 12


def production(outcome: Outcome) -> list[Block]:
    case, table = outcome.case, tables.production(outcome)
    loads = [sum(route.load for route in outcome.routes if route.day == day) for day in table.day]
    rows = [
        (
            text.day_label(case, row.day),
            f"{row.units:,}",
            f"{row.minimum:,}",
            f"{row.maximum:,}",
            f"{load:,}",
            text.money(row.cost),
        )
        for row, load in zip(table.itertuples(), loads, strict=True)
    ]
    header = ("Day", "Units to produce", "Least allowed", "Most possible", "Sent by van", "Cost")
    total = ("Total", f"{table.units.sum():,}", "", "", f"{sum(loads):,}", text.money(outcome.production_cost))
    return [
        blocks.heading("Production"),
        blocks.table(header, rows, "Lrrrrr", total=total),
        blocks.together(blocks.heading("Stock by age", 2), *stock_chart(outcome)),
    ]


def deliveries(outcome: Outcome) -> list[Block]:
    case, names = outcome.case, site_names(outcome.case)
    if not outcome.routes:
        return [blocks.heading("Deliveries"), blocks.paragraph("No van drives in this plan.")]
    found = [blocks.heading("Deliveries"), blocks.note(f"These are the same in every scenario. {lots_note(case)}")]
    for route in outcome.routes:
        rows = [
            (
                str(order),
                text.clock(case, stop.arrival_minutes),
                names[stop.site],
                f"{sum(stop.units):,}",
                "; ".join(
                    f"{when}: {units:,}".replace(" ", "\xa0") for when, units in lots(case, route.day, stop.units)
                )
                if case.shelf_life
                else "",
            )
            for order, stop in enumerate(route.stops, start=1)
        ]
        header = ("Stop", "Arrival", "Hospital", "Units", lots_heading(case) if case.shelf_life else "")
        found += [
            blocks.heading(f"{text.day_label(case, route.day)}: van {route.van}", 2, listed=False),
            blocks.table(header, rows, "rlLrL", total=("", "", "Total", f"{route.load:,}", "")),
        ]
    return found


def transfers(outcome: Outcome) -> list[Block]:
    case = outcome.case
    if not outcome.trips:
        why = "allows" if case.transfers.mode == "none" else "needs"
        return [blocks.heading("Transfers"), blocks.paragraph(f"This plan {why} no couriers.")]
    found = [
        blocks.heading("Transfers"),
        blocks.note(
            "Couriers move units once the day's demand is known, so each scenario has its own list. "
            "The workbook has every trip, with its units by age."
        ),
    ]
    names = site_names(case, 200)
    for index, scenario in enumerate(case.scenarios):
        trips = [trip for trip in outcome.trips if trip.scenario == index]
        title = f"Scenario {clipped(scenario.name, 80)} (probability {text.percent(scenario.probability)})"
        found.append(blocks.heading(title, 2))
        found.append(_trips(outcome, trips, names) if trips else blocks.paragraph("No couriers are needed."))
    return found


def _trips(outcome: Outcome, trips: list[CourierTrip], names: list[str]) -> Block:
    """A row for each day and sender."""
    rows = []
    for (day, origin), group in groupby(trips, key=lambda trip: (trip.day, trip.origin)):
        sent = list(group)
        for first in range(0, len(sent), MOST_RECEIVERS_IN_A_ROW):
            some = sent[first : first + MOST_RECEIVERS_IN_A_ROW]
            receivers = "; ".join(f"{sum(trip.units):,}\xa0to\xa0{names[trip.destination]}" for trip in some)
            rows.append((text.short_day(outcome.case, day), names[origin], receivers, _units(some)))
    total = ("Total", "", text.count(len(trips), "trip"), _units(trips))
    return blocks.table(("Day", "From", "Sends", "Units"), rows, "lLWr", total=total)


def _units(trips: list[CourierTrip]) -> str:
    return f"{sum(sum(trip.units) for trip in trips):,}"
