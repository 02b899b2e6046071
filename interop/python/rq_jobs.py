"""The jobs of rq_queue.py. RQ does not run functions of the main module."""

from rq import get_current_job


def double(n: int, failures: int = 0) -> int:
    job = get_current_job()
    job.meta["attempts"] = job.meta.get("attempts", 0) + 1
    job.save_meta()
    if job.meta["attempts"] <= failures:
        raise RuntimeError("out of order")
    return 2 * n
