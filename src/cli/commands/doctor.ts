import { availableParallelism } from 'node:os';
import type { Trial } from '../../analysis/backend-trial.js';
import { VERSION } from '../../base/built.js';
import { grouped, switchOption } from '../../base/options.js';
import { platform, type BackendStatus, type GpuName } from '../../base/platform.js';
import { rounded } from '../../base/rounding.js';
import { GPUS, isUsable, type Backend } from '../../network/backends.js';
import { defineCommand } from '../args/command.js';
import { print } from '../io/output.js';

interface Finding extends BackendStatus {
  readonly name: Backend;
  readonly usable: boolean;
  /** The command that installs it, if it is not usable. */
  readonly install: string | null;
}

async function examine(): Promise<Finding[]> {
  const findings: Finding[] = [
    { name: 'cpu', usable: true, state: 'ready', detail: `${availableParallelism()} threads`, install: null },
  ];
  for (const name of Object.keys(GPUS) as GpuName[]) {
    const status = await platform.startGpu(name);
    findings.push({ name, usable: isUsable(status), ...status, install: isUsable(status) ? null : GPUS[name].install });
  }
  return findings;
}

function describeFinding({ name, state, detail, install }: Finding): string {
  const advice =
    state === 'missing' ? install : state === 'software' ? 'No card: only --backend webgpu uses it, slowly' : null;
  return `${name.padEnd(8)}${state.padEnd(10)}${detail}${advice ? `\n${' '.repeat(18)}${advice}` : ''}`;
}

function describeTrial({ backend, replicas, points, millisecondsPerStep, difference }: Trial): string {
  const work = `${String(replicas).padStart(3)} × ${points} points`;
  const agreement = backend === 'cpu' ? '' : `, within ${rounded(difference, 1)} of the CPU`;
  return `${backend.padEnd(8)}${work}  ${rounded(millisecondsPerStep)} ms a step${agreement}`;
}

export const doctorCommand = defineCommand({
  name: 'doctor',
  summary: 'Show which backends can be used, and why not',
  flags: grouped('Output:', {
    measure: switchOption('Time the same training on the CPU and on each usable GPU'),
    json: switchOption('Print the findings as JSON'),
  }),
  examples: [['fss doctor --measure', 'see whether your GPU beats your CPU']],
  async run(_, { measure, json }) {
    const say = (text: string): unknown => json || print([], text);
    const system = { version: VERSION, node: process.versions.node, platform: `${process.platform}-${process.arch}` };
    const backends = await examine();
    say(
      `fss ${system.version}, Node ${system.node}, ${system.platform}\n\n${backends.map(describeFinding).join('\n')}`,
    );
    if (backends.every(({ name, state }) => name === 'cpu' || state === 'missing')) {
      say('\nMost fits need no GPU. To use one, try webgpu first: it takes any card, and needs no CUDA.');
    }
    const trials: Trial[] = [];
    if (measure) {
      const { tryBackends } = await import('../../analysis/backend-trial.js');
      const gpus = backends.filter(({ name, usable }) => usable && name !== 'cpu').map(({ name }) => name);
      say(gpus.length > 0 ? '' : '\nThere is no GPU to compare with.');
      for await (const trial of tryBackends(gpus)) {
        trials.push(trial);
        say(describeTrial(trial));
      }
    }
    // The text puts WebGPU first, but programs may count on this order.
    backends.sort((a, b) => a.name.localeCompare(b.name));
    if (json) print([], { format: 1, ...system, backends, trials });
  },
});
