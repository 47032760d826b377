"""Stress test the submitted plan."""

from ...model.replay import replay_valid
from ...studies.stress.result import StressResult
from ...studies.stress.study import stress_test
from ..context import JobContext
from ..store import Store

KIND = "stress"


def work(job: JobContext) -> None:
    assert job.plan
    result = stress_test(
        replay_valid(job.case, job.plan),
        job.request["draws"],
        job.request["seed"],
        on_progress=job.progress,
        should_stop=job.should_stop,
    )
    job.publish(result.model_dump(mode="json"))


def finished_stress(store: Store, run_id: int) -> StressResult | None:
    """A run's latest stress test that has a result."""
    done = next((job for job in store.jobs(KIND, run_id=run_id) if job.result), None)
    return StressResult.model_validate(done.result) if done else None
