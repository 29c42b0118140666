#!/usr/bin/env node
import { describeSystemError } from '../node/system-error.js';
import { main } from './program.js';

// A reader such as `head` may close the pipe early.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE' || stream === process.stderr) return;
    process.stderr.write(`fss: cannot print the result: ${describeSystemError(error)}\n`);
    process.exitCode = 2;
  });
}

const exitCode = await main(process.argv.slice(2));
if (exitCode !== 0) process.exitCode = exitCode;
