import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { BoundedVariable, fit, MLP, mseLoss, tf } from '../../src/index.js';
import { ACTIVATIONS } from '../../src/numeric/network-shape.js';
import { compareFormulas } from '../network/compare-formulas.js';
import { compareTrainers, TRAINER_CASES } from '../network/compare-trainers.js';
import { collapseWithLibrary } from '../network/library-fit.js';
import { scratchFolder } from '../support/cli.js';
import { scalingTable } from '../support/tables.js';

const scratch = scratchFolder();

/** The kernels that the CUDA package registers, read from its source. Nothing in it is run. */
function cudaKernels() {
  const inScratch = { cwd: scratch.folder, encoding: 'utf8' } as const;
  const archive = execFileSync('npm', ['pack', '--silent', `@tensorflow/tfjs-node-gpu@${tf.version.tfjs}`], inScratch);
  execFileSync('tar', ['xzf', archive.trim(), 'package/src'], inScratch);
  const source = (path: string) => readFileSync(scratch.path(`package/src/${path}.ts`), 'utf8');
  const index = source('register_all_kernels');
  const listed = /kernelConfigs[^=]*= \[([^\]]*)\]/.exec(index)![1].match(/\w+/g)!;
  return listed.map((config) => {
    const file = new RegExp(`import \\{\\s*${config}\\s*\\} from '\\./(.*)'`).exec(index)![1];
    const [, quote, name] = /kernelName: ('?)(\w+)/.exec(source(file))!;
    return quote ? name : (tf as unknown as Record<string, string>)[name];
  });
}

/** Makes current a backend that has the CPU's kernels, and notes each one that is called. */
async function recordKernels() {
  const used = new Set<string>();
  tf.registerBackend('recorder', () => new tf.MathBackendCPU(), 0);
  for (const { kernelName, kernelFunc } of tf.getKernelsForBackend('cpu')) {
    tf.registerKernel({
      kernelName,
      backendName: 'recorder',
      kernelFunc: (call) => (used.add(kernelName), kernelFunc(call)),
    });
  }
  await tf.setBackend('recorder');
  return used;
}

it('uses only kernels that the CUDA package registers', async () => {
  const registered = cudaKernels();
  const used = await recordKernels();
  await compareFormulas();
  for (const name of Object.keys(TRAINER_CASES)) await compareTrainers(name as keyof typeof TRAINER_CASES, 'recorder');
  await collapseWithLibrary(scalingTable(), 2);
  for (const activation of ACTIVATIONS) {
    const network = new MLP({ features: [3, 1], activation });
    const [one, two] = [new BoundedVariable(1, { max: 2 }), new BoundedVariable(1, { min: 0, max: 2 })];
    await fit({
      loss: () => mseLoss(one.value(), network.apply(two.value())),
      network,
      critical: { one, two },
      steps: 1,
    });
  }
  expect([...used]).toEqual(expect.arrayContaining(['BatchMatMul', 'Pow', 'Asinh', 'EluGrad']));
  expect([...used].filter((name) => !registered.includes(name))).toEqual([]);
  process.stdout.write(`training uses ${used.size} of the ${registered.length} CUDA kernels\n`);
});
