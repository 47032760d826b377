import pytest

from prip_core.model.errors import BrokenPlanError, InputError
from prip_core.model.plan import Options
from prip_core.model.replay import replay_valid
from prip_core.runs.store import Store
from tests.support import fixture, tiny_case, work_off


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def test_a_run_comes_back_whole_from_another_store_on_the_folder(store):
    case, plan = fixture("small-base")
    run_id = store.save_run(case, plan, "Week 12")

    run = Store(store.home).run(run_id)

    assert (run.name, run.case, run.plan, run.status) == ("Week 12", case, plan, "done")
    assert run.figures["cost"] == replay_valid(case, plan).cost


def test_a_plan_that_breaks_a_rule_is_not_saved(store):
    case, plan = fixture("small-base")
    with pytest.raises(BrokenPlanError):
        store.save_run(case.replace({"fleet.capacity": 1}), plan)
    assert store.runs() == []


def test_a_planned_run_keeps_its_options_and_seed_apart_from_its_case(store):
    run_id = store.submit_plan(tiny_case(), Options(omega=None), seed=7, time_limit=5)
    assert store.run(run_id).status == "queued"

    work_off(store)

    run = store.run(run_id)
    assert (run.status, run.case, run.options, run.seed) == ("done", tiny_case(), Options(omega=None), 7)
    assert run.settings == Options(omega=None, lambda_=0, transfers="all", service_target=None)
    assert replay_valid(run.case, run.plan).expected_shortage == 0


def test_options_that_leave_a_value_open_take_the_cases_own(store):
    run_id = store.submit_plan(tiny_case(), Options(lambda_=None, transfers=None))
    assert store.run(run_id).settings == Options(omega=100, lambda_=0, transfers="all", service_target=None)


def test_an_impossible_run_fails_with_the_solvers_reason(store):
    case = tiny_case({"center.max_production": [0, 0]})
    run_id = store.submit_plan(case, Options(service_target=1), time_limit=5)

    work_off(store)

    run = store.run(run_id)
    assert (run.status, run.plan) == ("failed", None)
    assert "No plan can" in store.job(run.job_id).message


def test_a_job_that_crashes_shows_no_traceback(store):
    job_id = store.submit("plan", tiny_case(), {})
    work_off(store)
    assert store.job(job_id).message.startswith("PRIP failed unexpectedly (KeyError)")


def test_places_in_the_queue_close_up_after_a_cancel(store):
    first, second, third = (store.submit("compare", tiny_case(), {}) for _ in range(3))
    store.claim(first)
    assert [(job.id, job.place) for job in store.queue()] == [(first, 0), (second, 1), (third, 2)]

    store.stop(second)

    assert store.job(second).status == "cancelled"
    assert store.job(third).place == 1
    assert not store.claim(second)


@pytest.mark.parametrize("name", ["'); DROP TABLE runs; --", "![](x) <b>", "بیمارستان ۱"])
def test_a_name_stays_text(store, name):
    run_id = store.save_run(*fixture("small-base"))
    store.rename(run_id, f"  {name}\n")
    assert [run.name for run in store.runs()] == [name]


def test_an_empty_name_is_refused(store):
    run_id = store.save_run(*fixture("small-base"), "Kept")
    with pytest.raises(InputError, match="can't be empty"):
        store.rename(run_id, " ")
    assert store.run(run_id).name == "Kept"


def test_a_cases_studies_go_with_its_last_run(store):
    case, plan = fixture("small-base")
    first, second = store.save_run(case, plan), store.save_run(case, plan)
    study = store.submit("compare", case, {}, run_id=first)
    other = store.submit("compare", tiny_case(), {})

    store.delete(first)
    assert store.run(first) is None
    assert [job.id for job in store.jobs("compare", case=case)] == [study]

    store.delete(second)
    assert [job.id for job in store.jobs("compare")] == [other]


def test_a_deleted_runs_number_is_not_used_again(store):
    first = store.save_run(*fixture("small-base"))
    store.delete(first)
    store.delete(first)
    assert store.save_run(*fixture("small-base")) > first
