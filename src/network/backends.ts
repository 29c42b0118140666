import { checkChoice } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { platform, type BackendStatus, type GpuName } from '../base/platform.js';
import { warning, type Warning } from '../base/warning.js';

export const BACKEND_CHOICES = ['auto', 'cpu', 'cuda', 'webgpu'] as const;
/** Where to train. `auto` takes a GPU only if there is a real one, and the work is large enough to gain from it. */
export type BackendChoice = (typeof BACKEND_CHOICES)[number];
/** Where training ran. */
export type Backend = Exclude<BackendChoice, 'auto'>;

/**
 * In points times weights, of which the CPU does about 10^9 in a second. Sending a step's few hundred operations to a
 * GPU takes some 10 ms, and starting it takes seconds, so `auto` wants 30 ms in a step and 10 s in all.
 */
const WORTH_A_GPU = { step: 3e7, total: 1e10 };

/** The GPU backends, in the order in which `auto` tries them, each with its name in TensorFlow.js. */
export const GPUS = {
  webgpu: { registered: 'webgpu', install: 'npm install webgpu @tensorflow/tfjs-backend-webgpu@4.22' },
  cuda: { registered: 'tensorflow', install: 'npm install @tensorflow/tfjs-node-gpu@4.22' },
} as const;

export function isUsable({ state }: BackendStatus): boolean {
  return state === 'ready' || state === 'software';
}

/** The name under which TensorFlow.js knows a backend. */
export function registeredName(backend: Backend): string {
  return backend === 'cpu' ? backend : GPUS[backend].registered;
}

/** The native packages follow the cause of an error with pages of advice. */
export function firstLine(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).trim().split('\n')[0].trim();
}

export function fallbackWarning(failure: string): Warning {
  return warning('backend-fallback', `${failure}. The CPU took over; see fss doctor, or choose the cpu backend`);
}

/** The backend for `steps` steps of `work` each, started. Small work is decided without loading anything. */
export async function chooseBackend(
  given: BackendChoice,
  work: number,
  steps: number,
): Promise<{ backend: Backend; warnings: Warning[] }> {
  const choice = checkChoice('the backend', given, BACKEND_CHOICES);
  const isLarge = work >= WORTH_A_GPU.step && work * steps >= WORTH_A_GPU.total;
  const warnings: Warning[] = [];
  for (const backend of Object.keys(GPUS) as GpuName[]) {
    if (choice !== backend && !(choice === 'auto' && isLarge)) continue;
    const status = await platform.startGpu(backend);
    if (choice === backend ? isUsable(status) : status.state === 'ready') return { backend, warnings: [] };
    const failure = `the ${backend} backend cannot be used: ${status.detail}`;
    if (choice === backend) throw new InputError(`${failure}\nTo install it: ${GPUS[backend].install}`);
    if (status.state === 'broken') warnings.push(fallbackWarning(failure));
  }
  return { backend: 'cpu', warnings };
}

/**
 * Makes a backend the current one of TensorFlow.js, for `fit` and for your own operations, and returns its name.
 * Call it before making tensors. `auto` takes a real GPU if there is one, whatever the size of the work.
 * Throws an `InputError`, with the install command, if the backend is missing or fell back to the CPU.
 */
export async function useBackend(choice: BackendChoice): Promise<Backend> {
  const { backend } = await chooseBackend(choice, Infinity, Infinity);
  await platform.loadTensorFlow().setBackend(registeredName(backend));
  return backend;
}

/** Runs `work`, which must not await, on a backend that is ready, and then puts back the one that was current. */
export function onBackend<Value>(name: string, work: () => Value): Value {
  const { getBackend, setBackend } = platform.loadTensorFlow();
  const previous = getBackend();
  if (previous === name) return work();
  void setBackend(name);
  try {
    return work();
  } finally {
    if (previous) void setBackend(previous);
  }
}
