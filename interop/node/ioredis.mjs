import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Redis } from 'ioredis';
import { connection } from './server.mjs';

const redis = new Redis(connection);
const other = new Redis(connection);
await assert.rejects(redis.get('secret'), /NOPERM/);

const names = Array.from({ length: 200 }, (_, i) => `app:item:${i}`);
const written = await redis.pipeline(names.map((name) => ['set', name, 'x'])).exec();
assert.deepEqual(written, names.map(() => [null, 'OK']));
const scanned = await redis.scanStream({ match: 'app:item:*', count: 20 }).toArray();
assert.deepEqual(new Set(scanned.flat()), new Set(names));

assert.deepEqual(await redis.multi().hset('app:user', { name: 'Ada' }).hgetall('app:user').exec(), [
  [null, 1],
  [null, { name: 'Ada' }],
]);

redis.defineCommand('hit', {
  numberOfKeys: 1,
  lua: `local hits = redis.call('INCR', KEYS[1])
        return cjson.encode({hits, hits <= tonumber(ARGV[1])})`,
});
assert.equal(await redis.hit('app:hits', 1), '[1,true]');
// ioredis sends the source again when it is told NOSCRIPT.
await redis.script('FLUSH');
assert.equal(await redis.hit('app:hits', 1), '[2,false]');

const bytes = Buffer.from([0, 13, 10, 255]);
const popped = other.blpopBuffer('app:queue', 5);
await redis.rpush('app:queue', bytes);
assert.deepEqual(await popped, [Buffer.from('app:queue'), bytes]);

await other.psubscribe('news.*');
const message = once(other, 'pmessage');
assert.equal(await redis.publish('news.local', 'hello'), 1);
assert.deepEqual(await message, ['news.*', 'news.local', 'hello']);

await Promise.all([redis.quit(), other.quit()]);
