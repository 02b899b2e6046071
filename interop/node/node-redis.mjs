import assert from 'node:assert/strict';
import { createClient, WatchError } from 'redis';
import { url } from './server.mjs';

const client = await createClient({ url }).connect();
const other = await createClient({ url, RESP: 2 }).connect();
await assert.rejects(client.get('secret'), /NOPERM/);

const scores = [
  { value: 'ada', score: 1.5 },
  { value: 'grace', score: 3 },
];
assert.equal(await client.zAdd('app:scores', scores), 2);
for (const reader of [client, other]) assert.deepEqual(await reader.zRangeWithScores('app:scores', 0, -1), scores);

await client.watch('app:stock');
await other.set('app:stock', '5');
await assert.rejects(client.multi().decr('app:stock').exec(), WatchError);
assert.deepEqual(await client.multi().decr('app:stock').get('app:stock').exec(), [4, '4']);

const library = `#!lua name=shop
redis.register_function('take', function(keys, args)
  if tonumber(redis.call('GET', keys[1])) < tonumber(args[1]) then return redis.error_reply('SOLDOUT too few') end
  return redis.call('DECRBY', keys[1], args[1])
end)`;
assert.equal(await client.functionLoad(library), 'shop');
const take = () => client.fCall('take', { keys: ['app:stock'], arguments: ['3'] });
assert.equal(await take(), 1);
await assert.rejects(take(), /SOLDOUT too few/);

await client.xGroupCreate('app:orders', 'packers', '$', { MKSTREAM: true });
const reading = other.xReadGroup('packers', 'one', { key: 'app:orders', id: '>' }, { BLOCK: 5000 });
const id = await client.xAdd('app:orders', '*', { item: 'tea' });
const [{ messages }] = await reading;
assert.deepEqual(messages.map((entry) => [entry.id, entry.message.item]), [[id, 'tea']]);
assert.equal(await other.xAck('app:orders', 'packers', id), 1);

let deliver;
const message = new Promise((resolve) => (deliver = resolve));
await client.subscribe('news', deliver);
assert.equal(await other.publish('news', 'hello'), 1);
assert.equal(await message, 'hello');

await Promise.all([client.close(), other.close()]);
