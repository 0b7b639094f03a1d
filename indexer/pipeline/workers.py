"""Choosing where a run's batches go: to this process, to local workers, or to a Dask cluster."""

import math

from indexer.job import Job
from indexer.pipeline.cluster import Cluster
from indexer.pipeline.executors import Executor, Processes, share_store
from indexer.pipeline.steps import Steps
from indexer.processes import cores

_MOST_DEFAULT_WORKERS = 8


def count_workers(job: Job, records: int) -> int:
    return min(job.workers or min(cores(), _MOST_DEFAULT_WORKERS), math.ceil(records / job.records_a_batch))


def start_executor(steps: Steps, records: int) -> Executor:
    job = steps.job_files.job
    if job.scheduler:
        return Cluster(steps)
    workers = count_workers(job, records)
    share_store(steps.store, max(workers, 1))
    return Processes(steps, workers, steps.job_files.lowerer.can_fork) if workers > 1 else Executor(steps)
