import { createRequire } from 'node:module';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { loadTensorFlow } from '../../src/node/tensorflow.js';
import { testModel } from '../network/models.js';
import { fss, scratchFolder } from '../support/cli.js';
import { FAKES, faultSource, installFake } from './fake-gpus.js';

const tf = loadTensorFlow();
const scratch = scratchFolder();
const CUDA = '@tensorflow/tfjs-node-gpu';
const card = (isFallbackAdapter: boolean) => ({
  webgpu: FAKES.dawn({ info: { isFallbackAdapter, device: 'card', description: '' } }),
  '@tensorflow/tfjs-backend-webgpu': FAKES.webgpu,
});
const ZEROS = `return call.backend.makeTensorInfo([1, 1], 'float32', new Float32Array(1))`;
let folders = 0;

/** The modules, as a new process would have them with only these packages installed. */
async function installed(packages: Record<string, string>) {
  const folder = scratch.path(String(folders++));
  const findPeer = vi.fn((name: string) => (name in packages ? installFake(folder, name, packages[name]) : null));
  vi.resetModules();
  vi.doMock('../../src/node/peers.js', () => ({ findPeer }));
  await import('../../src/node/platform.js');
  return {
    findPeer,
    ...(await import('../../src/network/backends.js')),
    ...(await import('../../src/network/joint/train.js')),
  };
}

beforeEach(() => tf.ready());
afterEach(async () => {
  await tf.setBackend('cpu');
  for (const name of ['tensorflow', 'webgpu']) if (tf.findBackendFactory(name)) tf.removeBackend(name);
  Reflect.deleteProperty(globalThis.navigator ?? {}, 'gpu');
});

describe('choosing a backend', () => {
  it.each([
    ['cuda', {}, /not installed.*\n.*npm install @tensorflow\/tfjs-node-gpu/],
    ['cuda', { [CUDA]: FAKES.unbuiltCuda }, /addon can not be found\.\n.*npm install/],
    ['cuda', { [CUDA]: FAKES.cuda(false) }, /fell back to the CPU.*CUDA 11\.2/],
    ['cuda', { [CUDA]: FAKES.cpuOnlyNode }, /tfjs-node, which danfojs-node loads/],
    ['cuda', { [CUDA]: FAKES.cuda(true) + faultSource('tensorflow', 0) }, /kernel failed on the card: device lost\nTo/],
    ['cuda', { [CUDA]: FAKES.cuda(true) + faultSource('tensorflow', 0, ZEROS) }, /kernel failed.*gave 0 for/],
    ['webgpu', { webgpu: FAKES.dawn(null) }, /not installed: @tensorflow\/tfjs-backend-webgpu\n.*npm install webgpu/],
    ['webgpu', { ...card(false), webgpu: FAKES.dawn(null) }, /found no card/],
    ['tpu', {}, /one of auto, cpu, cuda, webgpu/],
  ])('refuses %s with the cause, and auto goes on with the CPU (%#)', async (name, packages, message) => {
    const { useBackend } = await installed(packages);
    await expect(useBackend(name as 'cuda')).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
    expect(tf.getBackend()).toBe('cpu');
    expect(await useBackend('auto')).toBe('cpu');
  });

  it('looks for no GPU when the work is small, and takes a real one when it is large', async () => {
    const { chooseBackend, findPeer } = await installed(card(false));
    const onCpu = { backend: 'cpu', warnings: [] };
    expect([await chooseBackend('auto', 5e4, 1e7), await chooseBackend('auto', 1e8, 10)]).toEqual([onCpu, onCpu]);
    expect(findPeer).not.toHaveBeenCalled();
    expect(await chooseBackend('auto', 1e8, 1000)).toEqual({ backend: 'webgpu', warnings: [] });
  });

  it('tries WebGPU before CUDA, and CUDA if that is broken', async () => {
    const cuda = { [CUDA]: FAKES.cuda(true) };
    expect(await (await installed({ ...card(false), ...cuda })).useBackend('auto')).toBe('webgpu');
    Reflect.deleteProperty(globalThis.navigator, 'gpu');
    const { chooseBackend } = await installed({ ...card(false), webgpu: FAKES.dawn(null), ...cuda });
    expect(await chooseBackend('auto', 1e8, 1000)).toEqual({ backend: 'cuda', warnings: [] });
  });

  it('warns of a broken GPU that auto wanted, and not of one that is not installed', async () => {
    const { chooseBackend } = await installed({ [CUDA]: FAKES.cuda(true) + faultSource('tensorflow', 0) });
    expect(await chooseBackend('auto', 1e8, 1000)).toEqual({
      backend: 'cpu',
      warnings: [{ code: 'backend-fallback', message: expect.stringMatching(/cuda.*device lost/) }],
    });
  });

  it.runIf(process.platform === 'linux')('names the system libraries that are missing, and no others', async () => {
    const dlopen = vi.spyOn(process, 'dlopen').mockImplementation((_, name) => {
      const isThere = !/cudart|cudnn/.test(name);
      throw new Error(isThere ? 'Module did not self-register' : `${name}: cannot open shared object file`);
    });
    const { useBackend } = await installed({ [CUDA]: FAKES.cuda(false) });
    const failure = useBackend('cuda').finally(() => dlopen.mockRestore());
    await expect(failure).rejects.toThrow('not found: libcudart.so.11.0, libcudnn.so.8\n');
  });

  it('takes a software driver only by name', async () => {
    const { useBackend } = await installed(card(true));
    expect([await useBackend('auto'), await useBackend('webgpu'), tf.getBackend()]).toEqual([
      'cpu',
      'webgpu',
      'webgpu',
    ]);
  });

  it('gives CUDA the functions that Node 23 removed', async () => {
    const util = createRequire(import.meta.url)('node:util');
    for (const name of ['isNullOrUndefined', 'isArray']) Reflect.deleteProperty(util, name);
    const { useBackend } = await installed({ [CUDA]: FAKES.cuda(true) });
    expect([await useBackend('auto'), tf.getBackend()]).toEqual(['cuda', 'tensorflow']);
    expect([null, undefined, 0].map(util.isNullOrUndefined)).toEqual([true, true, false]);
  });

  it('trains where it is told, and leaves the current backend as it was', async () => {
    const { trainJointly, useBackend } = await installed({ [CUDA]: FAKES.cuda(true) });
    const { model, start } = testModel();
    const tensors = tf.memory().numTensors;
    expect((await trainJointly(model, [{ start }], { steps: 4, backend: 'cuda' })).backend).toBe('cuda');
    expect([tf.getBackend(), tf.memory().numTensors]).toEqual(['cpu', tensors]);
    await useBackend('cuda');
    expect((await trainJointly(model, [{ start }], { steps: 4 })).backend).toBe('cpu');
    expect([tf.getBackend(), tf.memory().numTensors]).toEqual(['tensorflow', tensors]);
  });

  it('names the CPU when there were no steps for a GPU to take', async () => {
    const { trainJointly } = await installed({ [CUDA]: FAKES.cuda(true) });
    const { model, start } = testModel();
    expect((await trainJointly(model, [{ start }], { steps: 0, backend: 'cuda' })).backend).toBe('cpu');
  });

  it('goes on with the CPU when the device fails in training, unless the device was named', async () => {
    // A step takes six products, so this fails in the second block of three steps.
    const { trainJointly } = await installed({ [CUDA]: FAKES.cuda(true) + faultSource('tensorflow', 30) });
    vi.spyOn(await import('../../src/network/joint/setup.js'), 'stepWork').mockReturnValue(1e9);
    const { model, start } = testModel();
    const tensors = tf.memory().numTensors;
    const { backend, warnings, vectors, history } = await trainJointly(model, [{ start }], { steps: 12 });
    expect([backend, tf.getBackend(), tf.memory().numTensors]).toEqual(['cpu', 'cpu', tensors]);
    expect(warnings).toEqual([
      { code: 'backend-fallback', message: expect.stringContaining('cuda backend failed after step 3: device lost.') },
    ]);
    const onCpu = await trainJointly(model, [{ start }], { steps: 12, backend: 'cpu' });
    expect(history.steps).toEqual(onCpu.history.steps);
    onCpu.vectors[0].slice(0, 3).forEach((value, j) => expect(vectors[0][j]).toBeCloseTo(value, 3));
    await expect(trainJointly(model, [{ start }], { steps: 12, backend: 'cuda' })).rejects.toMatchObject({
      name: 'FitError',
      message: expect.stringContaining('after step 0: device lost'),
    });
  });

  it('resumes on a GPU to the same bits, after an abort in the middle of a block', async () => {
    const { trainJointly } = await installed({ [CUDA]: FAKES.cuda(true) });
    const { model, start, resampled } = testModel();
    const [replicas, options] = [[{ start }, resampled(1)], { steps: 12, backend: 'cuda' } as const];
    const [controller, onCheckpoint, tensors] = [new AbortController(), vi.fn(), tf.memory().numTensors];
    const onProgress = () => setImmediate(() => setImmediate(() => controller.abort()));
    await expect(
      trainJointly(model, replicas, { ...options, signal: controller.signal, onProgress, onCheckpoint }),
    ).rejects.toThrow('abort');
    const resume = JSON.parse(JSON.stringify(onCheckpoint.mock.lastCall![0]));
    expect([resume.step, tf.memory().numTensors]).toEqual([3, tensors]);
    expect(await trainJointly(model, replicas, { ...options, resume })).toEqual(
      await trainJointly(model, replicas, options),
    );
  });
});

describe('fss doctor', () => {
  it('finds a package in the working folder, and says why it is of no use', () => {
    const cwd = scratch.path('project');
    installFake(cwd, CUDA, FAKES.cuda(false));
    expect(fss(['doctor'], { cwd })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/webgpu[^]*cuda +broken +.*fell back/),
    });
    const [cpu, cuda, webgpu] = JSON.parse(fss(['doctor', '--json'], { cwd }).stdout).backends;
    expect(cpu).toMatchObject({ name: 'cpu', usable: true, install: null });
    expect(cuda).toMatchObject({ name: 'cuda', usable: false, install: expect.stringContaining(CUDA) });
    expect(webgpu.name).toBe('webgpu');
  });
});
