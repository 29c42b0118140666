import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { WebGPUBackend } from '@tensorflow/tfjs-backend-webgpu';
import type { BackendStatus, GpuName } from '../base/platform.js';
import { firstLine, registeredName } from '../network/backends.js';
import { findPeer } from './peers.js';
import { loadTensorFlow } from './tensorflow.js';

const require = createRequire(import.meta.url);

/** A backend from another folder brings its own copy of TensorFlow.js, which warns of every kernel as it joins ours. */
function requireQuietly(path: string): void {
  const flags = loadTensorFlow().env();
  const wasQuiet = flags.getBool('PROD');
  flags.set('PROD', true);
  try {
    require(path);
  } finally {
    flags.set('PROD', wasQuiet);
  }
}

/** Node 23 removed two functions that tfjs-node still calls. */
function restoreOldUtilities(): void {
  const util = require('node:util') as Record<string, unknown>;
  util.isNullOrUndefined ??= (value: unknown): boolean => value === null || value === undefined;
  util.isArray ??= Array.isArray;
}

/** What TensorFlow 2.9 opens on Linux. The first comes with the driver, the last with cuDNN 8, the rest with CUDA 11. */
const CUDA_LIBRARIES = [
  'libcuda.so.1',
  'libcudart.so.11.0',
  'libcublas.so.11',
  'libcublasLt.so.11',
  'libcufft.so.10',
  'libcurand.so.10',
  'libcusolver.so.11',
  'libcusparse.so.11',
  'libcudnn.so.8',
];

/** A clause that names those of the libraries that Linux cannot find. The packages pass over them in silence. */
function missingLibraries(names: readonly string[]): string {
  if (process.platform !== 'linux') return '';
  const missing = names.filter((name) => {
    try {
      process.dlopen({ exports: {} }, name);
    } catch (error) {
      // One that is there fails too, for being no addon.
      return firstLine(error).includes('cannot open shared object');
    }
    return false;
  });
  return missing.length > 0 ? `; not found: ${missing.join(', ')}` : '';
}

type CudaBackend = object & { readonly isUsingGpuDevice?: boolean; readonly isGPUPackage?: boolean };

async function startCuda([path]: readonly string[]): Promise<BackendStatus> {
  restoreOldUtilities();
  process.env.TF_CPP_MIN_LOG_LEVEL ??= '2';
  // Without this, TensorFlow takes all the memory of the card at once.
  process.env.TF_FORCE_GPU_ALLOW_GROWTH ??= 'true';
  // From Ampere on, matrix products would keep only three digits.
  process.env.NVIDIA_TF32_OVERRIDE ??= '0';
  requireQuietly(path);
  const backend: CudaBackend | null = loadTensorFlow().findBackend('tensorflow');
  if (!backend) throw new Error('its TensorFlow library did not start');
  if (backend.isUsingGpuDevice) return { state: 'ready', detail: 'an NVIDIA card' };
  if (backend.isGPUPackage === false) {
    throw new Error('@tensorflow/tfjs-node, which danfojs-node loads, has taken its place; use webgpu, or go without');
  }
  const needs = `an NVIDIA driver, CUDA 11.2 (not 12) and cuDNN 8.1${missingLibraries(CUDA_LIBRARIES)}`;
  throw new Error(`it found no card and fell back to the CPU; it needs ${needs}`);
}

/** WebGPU skips work that it cannot do, as when memory runs out, and gives stale numbers. This makes reading throw. */
function refuseStaleReads(backend: WebGPUBackend): void {
  const read = backend.read.bind(backend);
  let failure: string | undefined;
  backend.device?.addEventListener('uncapturederror', ({ error }) => (failure ??= error.message));
  backend.read = async (id) => {
    const values = await read(id);
    if (failure !== undefined) throw new Error(failure);
    return values;
  };
}

async function startWebGpu([dawnPath, backendPath]: readonly string[]): Promise<BackendStatus> {
  const dawn = (await import(pathToFileURL(dawnPath).href)) as typeof import('webgpu');
  Object.assign(globalThis, dawn.globals);
  // The backend looks for `navigator.gpu` as it loads. That also keeps the object alive, without which Dawn crashes.
  const host = ((globalThis as { navigator?: object }).navigator ??= {}) as { gpu?: GPU };
  host.gpu ??= dawn.create([]);
  const adapter = await host.gpu.requestAdapter({ powerPreference: 'high-performance' });
  const needs = 'a Vulkan, Metal or Direct3D 12 driver';
  if (!adapter) throw new Error(`it found no card; it needs ${needs}${missingLibraries(['libvulkan.so.1'])}`);
  requireQuietly(backendPath);
  if (!(await loadTensorFlow().setBackend('webgpu'))) throw new Error('the card gave no device');
  refuseStaleReads(loadTensorFlow().backend() as WebGPUBackend);
  const { isFallbackAdapter, device, description } = adapter.info;
  return { state: isFallbackAdapter ? 'software' : 'ready', detail: [device, description].filter(Boolean).join(', ') };
}

/** Given the paths of the packages, `start` leaves the backend initialised, or throws the reason why not. */
const GPUS = {
  cuda: { packages: ['@tensorflow/tfjs-node-gpu'], start: startCuda },
  webgpu: { packages: ['webgpu', '@tensorflow/tfjs-backend-webgpu'], start: startWebGpu },
};

/**
 * A card may be listed and still fail to run anything. CUDA takes a product from one library and tanh from another,
 * and WebGPU leaves neither to the CPU, however small, once the product is on the device.
 */
async function runKernels(): Promise<void> {
  const tf = loadTensorFlow();
  try {
    const result = tf.tidy(() => tf.matMul([[0.5, 0.25]], [[2], [-1]]).tanh());
    const [found] = await result.data().finally(() => result.dispose());
    if (!(Math.abs(found - Math.tanh(0.75)) < 1e-3)) throw new Error(`it gave ${found} for tanh(0.75)`);
  } catch (error) {
    throw new Error(`a kernel failed on the card: ${firstLine(error)}`, { cause: error });
  }
}

async function probe(name: GpuName): Promise<BackendStatus> {
  const { packages, start } = GPUS[name];
  const paths = packages.map(findPeer);
  if (!paths.every((path) => path !== null)) {
    return { state: 'missing', detail: `not installed: ${packages.filter((_, i) => !paths[i]).join(', ')}` };
  }
  const tf = loadTensorFlow();
  await tf.ready();
  const previous = tf.getBackend();
  try {
    const status = await start(paths);
    await tf.setBackend(registeredName(name));
    await runKernels();
    return status;
  } catch (error) {
    return { state: 'broken', detail: firstLine(error) };
  } finally {
    await tf.setBackend(previous);
  }
}

const started = new Map<GpuName, Promise<BackendStatus>>();

/** Starts a GPU backend, once in a process, and leaves the current backend as it was. */
export function startGpu(name: GpuName): Promise<BackendStatus> {
  const status = started.get(name) ?? probe(name);
  started.set(name, status);
  return status;
}
