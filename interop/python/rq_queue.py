"""RQ: jobs that are plain, dependent, retried, failed and delayed, done by its forking worker."""

import os
from datetime import datetime, timedelta, timezone
from time import sleep
from unittest import TestCase

from redis import Redis
from rq import Queue, Retry, Worker

from rq_jobs import double

check = TestCase()
connection = Redis.from_url(os.environ["INTEROP_URL"])
queue = Queue(connection=connection)


def work() -> None:
    Worker([queue], connection=connection).work(burst=True, with_scheduler=True, logging_level="WARNING")


plain = queue.enqueue(double, 1)
dependent = queue.enqueue(double, 2, depends_on=plain)
flaky = queue.enqueue(double, 3, failures=2, retry=Retry(max=2))
broken = queue.enqueue(double, 4, failures=2, retry=Retry(max=1))
distant = queue.enqueue_in(timedelta(hours=1), double, 5)
check.assertEqual(queue.job_ids, [plain.id, flaky.id, broken.id])
check.assertEqual(dependent.get_status(), "deferred")

work()
check.assertEqual([job.return_value() for job in (plain, dependent, flaky)], [2, 4, 6])
check.assertEqual(flaky.get_meta()["attempts"], 3)
check.assertEqual(queue.failed_job_registry.get_job_ids(), [broken.id])
check.assertIn("out of order", broken.latest_result().exc_string)

delayed = queue.enqueue_at(datetime.now(timezone.utc) + timedelta(seconds=1), double, 6)
check.assertEqual(delayed.get_status(), "scheduled")
sleep(1)
work()
check.assertEqual(delayed.return_value(), 12)
check.assertEqual(queue.scheduled_job_registry.get_job_ids(), [distant.id])
check.assertEqual(queue.finished_job_registry.count, 4)
