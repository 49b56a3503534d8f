import { EXIT } from './exit.js';
import { buildProgram } from './program.js';

// A reader such as `head` may close the pipe early, which must not cut an apply short.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  await buildProgram().parseAsync();
} catch (error) {
  const { reportError } = await import('./errors.js');
  reportError(error);
  process.exitCode = EXIT.error;
}
