"""One module for each kind of job, each with `work(job: JobContext) -> None`."""
