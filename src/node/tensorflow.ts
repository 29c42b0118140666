import { createRequire } from 'node:module';
import type { TensorFlow } from '../base/platform.js';
import { packageFile } from './package.js';

// `require` loads the package three times as fast as `import`, and gives the same instance.
const load = createRequire(import.meta.url);
const isBundled = packageFile('dist/node/tensorflow.js') === null;
let loaded: TensorFlow | undefined;

/** A bundler sees only this spelling. In an ES module, what it bundles finds Node's modules by a global `require`. */
function fromBundle(): TensorFlow {
  const wasMissing = !('require' in globalThis);
  if (wasMissing) globalThis.require = load;
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return require('@tensorflow/tfjs') as TensorFlow;
  } finally {
    if (wasMissing) Reflect.deleteProperty(globalThis, 'require');
  }
}

/** On its first use the CPU backend prints an advertisement. The flags that stop it would hide real warnings too. */
function silenced(library: TensorFlow): TensorFlow {
  const quiet = { get: () => false, set: () => {}, configurable: true };
  Object.defineProperty(library.MathBackendCPU.prototype, 'firstUse', quiet);
  return library;
}

export function loadTensorFlow(): TensorFlow {
  return (loaded ??= silenced(isBundled ? fromBundle() : (load('@tensorflow/tfjs') as TensorFlow)));
}
