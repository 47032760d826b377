"""A plan's decisions laid onto a case, with the rules that they break whatever the stock."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from .case import Case
from .geography import distance_matrix
from .outcome import CourierTrip, DrivenRoute, DrivenStop, Units, Violation
from .plan import Plan, Route

MINUTES_TOLERANCE = 1e-6


class Decisions:
    """Production, routes and trips by site index. What doesn't fit the case is reported and left out."""

    def __init__(self, case: Case, plan: Plan) -> None:
        self._case = case
        self._km = distance_matrix(case)
        self._site = {site.id: index for index, site in enumerate(case.sites)}
        self._labels = [site.label for site in case.sites]
        self.violations: list[Violation] = []
        self.production = self._read_production(plan)
        driven = (self._drive(route) for route in sorted(plan.routes, key=lambda route: (route.day, route.van)))
        self.routes = tuple(route for route in driven if route)
        self.trips = self._read_trips(plan)
        for rule, message in (*self._van_faults(), *self._visit_faults(), *self._courier_faults()):
            self._report(rule, message)

    def _report(self, rule: str, message: str) -> None:
        self.violations.append(Violation(rule, message))

    def _fits(self, what: str, day: int, ids: tuple[str, ...], units: tuple[int, ...]) -> bool:
        faults = [f"names {id_!r}, which is not a site of this case" for id_ in ids if id_ not in self._site]
        if day > self._case.days:
            faults.append(f"is past the case's last day, {self._case.days}")
        if len(units) != self._case.ages:
            faults.append(f"lists units of {len(units)} ages, but the case's shelf life needs {self._case.ages}")
        for fault in faults:
            self._report("fits_case", f"Day {day}: {what} {fault}.")
        return not faults

    def _read_production(self, plan: Plan) -> Units:
        days, center = self._case.days, self._case.center
        if len(plan.production) != days:
            self._report("fits_case", f"Production is given for {len(plan.production)} days; the case has {days}.")
        production = (*plan.production, *[0] * days)[:days]
        bounds = zip(production, center.min_production or [0] * days, center.max_production, strict=True)
        for day, (made, least, most) in enumerate(bounds, start=1):
            if made > most:
                self._report("max_production", f"Day {day}: production of {made} is above the maximum, {most}.")
            if made < least:
                self._report("min_production", f"Day {day}: production of {made} is below the minimum, {least}.")
        return np.array(production, dtype=np.int64)

    def _drive(self, route: Route) -> DrivenRoute | None:
        fleet, here, km = self._case.fleet, 0, 0.0
        stops: list[DrivenStop] = []
        for stop in route.stops:
            if not self._fits(f"a stop of van {route.van}", route.day, (stop.hospital,), stop.units):
                continue
            site = self._site[stop.hospital]
            if site == 0:
                self._report("stop_at_center", f"Day {route.day}: van {route.van} has the center as a stop.")
                continue
            km += float(self._km[here, site])
            stops.append(DrivenStop(site, stop.units, 60 * km / fleet.speed_kmh + len(stops) * fleet.stop_minutes))
            here = site
        if not stops:
            return None
        km += float(self._km[here, 0])
        minutes = 60 * km / fleet.speed_kmh + len(stops) * fleet.stop_minutes
        return DrivenRoute(route.day, route.van, tuple(stops), km, minutes)

    def _read_trips(self, plan: Plan) -> tuple[CourierTrip, ...]:
        scenarios = {scenario.name: index for index, scenario in enumerate(self._case.scenarios)}
        moved: dict[tuple[int, int, int, int], tuple[int, ...]] = {}
        for move in plan.transfers:
            if move.scenario not in scenarios:
                self._report("fits_case", f"A transfer names scenario {move.scenario!r}, which this case lacks.")
            elif self._fits("a transfer", move.day, (move.origin, move.to), move.units) and any(move.units):
                key = (scenarios[move.scenario], move.day, self._site[move.origin], self._site[move.to])
                earlier = moved.get(key)
                moved[key] = tuple(map(sum, zip(earlier, move.units, strict=True))) if earlier else move.units
        return tuple(CourierTrip(*key, units, float(self._km[key[2:]])) for key, units in sorted(moved.items()))

    def _van_faults(self) -> Iterator[tuple[str, str]]:
        fleet = self._case.fleet
        for (day, van), routes in Counter((route.day, route.van) for route in self.routes).items():
            if routes > 1:
                yield "one_route_a_van", f"Day {day}: van {van} drives {routes} routes; one a day is the most."
        for route in self.routes:
            van_on_day = f"Day {route.day}: van {route.van}"
            if route.van > fleet.vans:
                yield "fleet_size", f"{van_on_day} drives, but the number of vans is {fleet.vans}."
            if route.day in fleet.days_off:
                yield "day_off", f"{van_on_day} drives on a day off."
            if route.load > fleet.capacity:
                yield "van_capacity", f"{van_on_day} carries {route.load}, above its capacity of {fleet.capacity}."
            if fleet.shift_minutes and route.minutes > fleet.shift_minutes + MINUTES_TOLERANCE:
                yield (
                    "shift",
                    f"{van_on_day} takes {route.minutes:.1f} minutes, more than its shift of {fleet.shift_minutes:g}.",
                )

    def _visit_faults(self) -> Iterator[tuple[str, str]]:
        visits = Counter((route.day, stop.site) for route in self.routes for stop in route.stops)
        for (day, site), times in visits.items():
            if times > 1:
                yield "one_visit_a_day", f"Day {day}: {self._labels[site]} is visited {times} times, more than once."
        for site, hospital in enumerate(self._case.hospitals, start=1):
            for day in sorted(set(hospital.must_visit)):
                if not visits[day, site]:
                    yield "must_visit", f"Day {day}: {hospital.label} must be visited, but no van stops there."
            for day in sorted(set(hospital.no_visit)):
                if visits[day, site]:
                    yield "no_visit", f"Day {day}: a van stops at {hospital.label}, where a visit is forbidden."

    def _courier_faults(self) -> Iterator[tuple[str, str]]:
        mode = self._case.transfers.mode
        units = {(trip.scenario, trip.day, trip.origin, trip.destination): trip.units for trip in self.trips}
        for (scenario, day, origin, destination), there in units.items():
            transfer = (
                f"Day {day}, scenario {self._case.scenarios[scenario].name}: "
                f"the transfer from {self._labels[origin]} to {self._labels[destination]}"
            )
            back = units.get((scenario, day, destination, origin), ())
            if origin == destination:
                yield "transfer_to_itself", f"{transfer} ends where it starts."
            elif destination == 0:
                yield "transfer_to_center", f"{transfer} is not allowed: nothing goes back to the center."
            elif mode == "none" or (mode == "center" and origin != 0):
                yield "transfer_mode", f"{transfer} is not allowed under transfer mode '{mode}'."
            elif 0 < origin < destination and any(map(min, there, back)):
                yield "both_ways", f"{transfer} has units of one age going both ways on one day."
