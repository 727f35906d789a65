'use strict';
// Programs as they are written for `readline/promises` and `repl`, but for the name of the module.

const { setTimeout: sleep } = require('node:timers/promises');

const { createInterface } = require('../../../sdk/node/readline');

const open = (options) => createInterface({ input: process.stdin, output: process.stdout, ...options });

const programs = {
  async question() {
    const completer = async (line) => [['colour', 'count'].filter((word) => word.startsWith(line)), line];
    const rl = open({ completer });
    console.log(`got ${await rl.question('first? ')} and ${await rl.question('second? ')}`);
    rl.close();
  },
  async abort() {
    const rl = open();
    const stop = new AbortController();
    process.once('SIGUSR2', () => stop.abort());
    for (const signal of [stop.signal, undefined, undefined]) {
      console.log(await rl.question('first? ', { signal }).then((line) => `got ${line}`, ({ name }) => name));
    }
  },
  events() {
    const rl = open({ prompt: 'say> ' });
    rl.on('line', async (line) => {
      process.stdout.write('got');
      await sleep(20);
      console.log(` ${line}`);
      if (line !== 'quiet') rl.prompt();
    });
    rl.on('SIGINT', () => console.log('interrupted')).on('close', () => console.log('bye')).prompt();
  },
  async iterate() {
    const rl = open({ prompt: 'say> ' });
    rl.prompt();
    rl.write('gone');
    rl.write(null, { ctrl: true, name: 'u' });
    rl.write('pre');
    for await (const line of rl) {
      console.log(`got ${line}`);
      rl.prompt();
    }
    console.log('bye');
  },
  repl() {
    const server = require('../../../sdk/node/repl').start({ prompt: 'js> ', breakEvalOnSigint: true });
    server.context.answerToAll = 42;
    server.on('exit', () => console.log('bye'));
  },
};

programs[process.argv[2]]();
