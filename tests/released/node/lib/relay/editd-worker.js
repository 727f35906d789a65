'use strict';
// The worker thread's side of thread.js.

const { parentPort } = require('node:worker_threads');

const { Carrier } = require('./carrier');

const port = /** @type {import('node:worker_threads').MessagePort} */ (parentPort);
const carrier = new Carrier((notice) => port.postMessage({ notice }));

port.on('message', async ({ method, values }) => {
  const result = Reflect.get(carrier, method).apply(carrier, values);
  if (result instanceof Promise) port.postMessage(await result.then((result) => ({ result }), (error) => ({ error })));
  if (method === 'close') port.unref();
});
