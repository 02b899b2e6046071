import assert from 'node:assert/strict';
import { FlowProducer, Queue, QueueEvents, Worker } from 'bullmq';
import { connection } from './server.mjs';

const queueName = 'sums';
const queue = new Queue(queueName, { connection });
const events = new QueueEvents(queueName, { connection });
const flows = new FlowProducer({ connection });
await events.waitUntilReady();

const delay = 500;
const retries = { attempts: 3, backoff: { type: 'fixed', delay: 50 } };
const delayed = await queue.add('delayed', { terms: [0.5, 0.25] }, { delay });
const plain = await queue.add('plain', { terms: [1, 2, 3] });
const flaky = await queue.add('flaky', { terms: [7], failures: 2 }, retries);
const broken = await queue.add('broken', { terms: [], failures: 3 }, retries);
const flow = await flows.add({
  name: 'parent',
  queueName,
  data: { terms: [100] },
  children: [10, 20].map((n) => ({ name: 'child', queueName, data: { terms: [n] } })),
});
assert.equal(await plain.getState(), 'waiting');
assert.equal(await delayed.getState(), 'delayed');
assert.equal(await flow.job.getState(), 'waiting-children');

async function sum(job) {
  if (job.attemptsMade < job.data.failures) throw new Error('out of order');
  await job.updateProgress(100);
  const children = Object.values(await job.getChildrenValues());
  return [...job.data.terms, ...children].reduce((a, b) => a + b);
}
const worker = new Worker(queueName, sum, { connection, concurrency: 2 });
// BullMQ only logs the errors that nothing listens for.
const errors = [];
for (const part of [queue, events, flows, worker]) part.on('error', (error) => errors.push(error));

const result = (job) => job.waitUntilFinished(events, 10_000);
assert.equal(await result(plain), 6);
assert.equal(await result(flaky), 7);
await assert.rejects(result(broken), /out of order/);
assert.equal(await result(flow.job), 130);
assert.equal(await result(delayed), 0.75);

assert.equal((await queue.getJob(plain.id)).progress, 100);
assert.equal((await queue.getJob(flaky.id)).attemptsMade, 3);
assert.ok((await queue.getJob(delayed.id)).processedOn >= delayed.timestamp + delay);
assert.deepEqual(await queue.getJobCounts('completed', 'failed', 'delayed', 'active'), {
  completed: 6,
  failed: 1,
  delayed: 0,
  active: 0,
});

await worker.close();
await queue.obliterate();
assert.equal(await queue.getJob(plain.id), undefined);
assert.deepEqual(errors, []);
await Promise.all([queue, events, flows].map((part) => part.close()));
