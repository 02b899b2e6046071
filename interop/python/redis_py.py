"""redis-py: access rules, optimistic transactions, and its Lock, which is made of Lua scripts."""

import os
from concurrent.futures import ThreadPoolExecutor
from unittest import TestCase

from redis import Redis
from redis.exceptions import LockNotOwnedError, NoPermissionError, ResponseError

check = TestCase()
client = Redis.from_url(os.environ["INTEROP_URL"], decode_responses=True)

check.assertEqual(client.acl_whoami(), "app")
check.assertRaises(NoPermissionError, client.get, "secret")
check.assertRaises(ResponseError, client.eval, "return redis.call('GET', 'secret')", 0)

held = client.lock("app:lock", timeout=30)
check.assertTrue(held.acquire(blocking=False))
check.assertFalse(client.lock("app:lock").acquire(blocking=False))
held.extend(30)
check.assertGreater(client.pttl("app:lock"), 30_000)
held.reacquire()
check.assertIn(client.pttl("app:lock"), range(1, 30_001))
held.release()
check.assertFalse(held.locked())

# The owner of an expired lock cannot release its successor's.
expired, successor = client.lock("app:lock", timeout=0.05), client.lock("app:lock")
check.assertTrue(expired.acquire(blocking=False))
check.assertTrue(successor.acquire(blocking_timeout=5))
check.assertRaises(LockNotOwnedError, expired.release)
check.assertTrue(successor.owned())
successor.release()


def add_under_lock(_: int) -> None:
    with client.lock("app:lock", sleep=0.001, blocking_timeout=10):
        client.set("app:count", int(client.get("app:count")) + 1)


def add_under_watch(_: int) -> None:
    def add(pipe) -> None:
        count = int(pipe.get("app:count"))
        pipe.multi()
        pipe.set("app:count", count + 1)

    client.transaction(add, "app:count")


for add_one in add_under_lock, add_under_watch:
    client.set("app:count", 0)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add_one, range(100)))
    check.assertEqual(client.get("app:count"), "100", add_one.__name__)
