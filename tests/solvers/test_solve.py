import re
import threading

import pytest

from prip_core import InfeasibleError, InputError, Options, OutOfTimeError, replay, solve
from tests.solvers.random_cases import random_case, with_hospitals
from tests.support import FIXTURES, fixture, tiny_case

AMPLE = 200
SMALL = sorted(path.name.removesuffix(".plan.json") for path in FIXTURES.glob("small-*.plan.json"))


def solve_until(case, good_enough, **arguments):
    """Solve until a plan is good enough, however slow the machine."""
    seen = []
    enough = lambda: bool(seen) and good_enough(seen[-1])  # noqa: E731
    return solve(
        case, time_limit=arguments.pop("limit", AMPLE), on_plan=seen.append, should_stop=enough, **arguments
    ), seen


def test_an_optimum_worked_by_hand():
    # One unit is missing at A. A courier brings it for 5, the van for 20, and missing it costs 100.
    scenarios = [{"name": "only", "probability": 1, "demand": {"A": [2, 0], "B": [0, 0]}}]
    plan = solve(tiny_case({"scenarios": scenarios}))
    assert (plan.production, plan.routes) == ((0, 0), ())
    assert [(move.origin, move.to, move.units) for move in plan.transfers] == [("C", "A", (0, 1))]
    assert plan.objective == pytest.approx(5 + 1 + 3)
    assert plan.lower_bound == pytest.approx(9)


@pytest.mark.parametrize("name", SMALL)
def test_search_nears_each_proven_optimum_and_never_passes_it(name):
    case, optimum = fixture(name)
    plan, seen = solve_until(case, lambda plan: plan.objective <= 1.005 * optimum.objective, limit=60)
    assert plan.lower_bound - 0.01 <= optimum.objective <= plan.objective + 0.01
    assert plan.objective <= 1.005 * optimum.objective
    assert all(replay(case, each).valid for each in seen)
    assert [each.objective for each in seen] == sorted((each.objective for each in seen), reverse=True)


def test_exact_reaches_a_proven_optimum():
    case, optimum = fixture("small-no-transfers")
    plan, _ = solve_until(case, lambda plan: plan.objective <= optimum.objective + 0.01, method="exact")
    assert plan.objective == pytest.approx(optimum.objective, abs=0.01)


def test_search_matches_the_reference_plan_of_a_city():
    case, reference = fixture("city-10")
    plan, _ = solve_until(case, lambda plan: plan.objective <= 1.005 * reference.objective, limit=30)
    assert plan.lower_bound <= plan.objective <= 1.005 * reference.objective


def test_many_scenarios_and_vans_get_a_plan_better_than_topping_up():
    changes = {"fleet.vans": 3, "fleet.capacity": 30, "fleet.shift_minutes": 150, "transfers.mode": "all"}
    case = random_case(1, changes, hospitals=20, days=4, shelf_life=3, scenarios=20)
    first = []
    plan, _ = solve_until(case, lambda plan: first.append(plan.objective) or plan.objective < 0.95 * first[0], limit=60)
    assert replay(case, plan).valid
    assert plan.objective < 0.95 * first[0]
    assert max(route.van for route in plan.routes) > 1


@pytest.mark.parametrize("method", ["search", "paper", "exact"])
def test_a_stopped_solve_keeps_its_best_plan_and_calls_back_in_the_callers_thread(method):
    case, _ = fixture("small-base")
    threads = set()
    plan, seen = solve_until(case, lambda plan: threads.add(threading.current_thread()) or True, method=method)
    assert plan.objective == seen[-1].objective
    assert plan.method == method
    assert threads == {threading.current_thread()}


@pytest.mark.parametrize("method", ["search", "paper", "exact"])
def test_the_result_is_never_worse_than_a_valid_start(method):
    case, optimum = fixture("small-base")
    assert solve(case, method=method, start=optimum, time_limit=0.3).objective <= optimum.objective + 0.01


def test_a_start_from_another_case_does_no_harm():
    assert solve(tiny_case(), start=fixture("small-base")[1]).objective == pytest.approx(solve(tiny_case()).objective)


def test_options_are_used_and_recorded():
    plan = solve(tiny_case(), options=Options(omega=0, transfers="none"))
    assert (plan.production, plan.routes, plan.transfers) == ((0, 0), (), ())
    assert replay(tiny_case(), plan).valid


@pytest.mark.parametrize("arguments", [{"method": "guess"}, {"time_limit": 0}, {"time_limit": float("nan")}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        solve(tiny_case(), **arguments)


def test_running_out_of_time_is_its_own_message():
    with pytest.raises(OutOfTimeError, match="time limit"):
        solve(fixture("city-10")[0], method="exact", time_limit=0.001)


def obstacle(case):
    with pytest.raises(InfeasibleError) as caught:
        solve(case, time_limit=AMPLE)
    return str(caught.value)


def test_a_waste_limit_that_opening_stock_passes_names_the_least_that_would_do():
    # Nine old units, and only two are asked for on day 1 of the low scenario.
    case = tiny_case({"center.stock": [0, 8], "waste.limit": 3})
    assert "waste limit of 3" in obstacle(case)
    assert "A waste limit of 7 would do" in obstacle(case)
    loosened = case.replace({"waste.limit": 7})
    assert replay(loosened, solve(loosened)).valid


@pytest.mark.parametrize(
    ("changes", "in_the_way"),
    [
        ({"center.max_production": [1, 1]}, "the most production"),
        ({"fleet.capacity": 1, "transfers.mode": "none"}, "the van capacity"),
        ({"fleet.days_off": [1], "transfers.mode": "none"}, "no van on day 1"),
        ({"fleet.shift_minutes": 55, "transfers.mode": "none"}, "no shift can reach B"),
    ],
)
def test_a_service_target_out_of_reach_names_what_is_in_the_way(changes, in_the_way):
    case = tiny_case({"risk.service_target": 0.99, **changes})
    message = obstacle(case)
    assert in_the_way in message
    reachable = case.replace({"risk.service_target": float(re.search(r"\(([\d.]+)\) would do", message)[1])})
    assert replay(reachable, solve(reachable)).valid


def test_shelf_space_can_be_in_the_way():
    case = with_hospitals(tiny_case({"risk.omega": None, "transfers.mode": "none"}), {}, {"capacity": 1})
    assert "shelf space at B" in obstacle(case)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fleet.days_off": [1]}, "no van drives that day"),
        ({"fleet.vans": 0}, "no vans"),
        ({"fleet.shift_minutes": 55}, "A shift of 58 minutes would do"),
        ({"fleet.shift_minutes": 60}, "A shift of 72 minutes would do"),
    ],
)
def test_pinned_visits_that_cannot_be_made_are_named(changes, words):
    assert words in obstacle(with_hospitals(tiny_case(changes), {"must_visit": [1]}, {"must_visit": [1]}))
