import { InputError } from '../../../base/errors.js';
import { rounded } from '../../../base/rounding.js';
import { memoryLimit } from '../../../node/memory.js';
import { DEFAULT_COMPONENTS } from '../../../spectra/options.js';
import { FEWEST, type Binning } from '../../../spectra/recording.js';
import type { SpectraFlags } from './flags.js';

/** Node, the libraries and the part of a file that is being read. */
const RESERVED_BYTES = 6e8;
/** An array costs this much besides its numbers. */
const TRACE_BYTES = 400;

/** Refuses a recording that would not fit. It is held in singles, and a sample of it and the components in doubles. */
export function checkMemory(path: string, neurons: number, { frames, bin }: Binning, flags: SpectraFlags): void {
  const { sizes = [flags.neurons ?? neurons], components = DEFAULT_COMPONENTS, duration = 1, control = '' } = flags;
  const copies = (flags.zscore ? 2 : 1) * (['', 'shift', 'shuffle'].includes(control) ? 1 : 2);
  const sampled = Math.min(neurons, Math.max(...sizes));
  const vectors = 64 * Math.min(components, sampled);
  const forNeurons = RESERVED_BYTES + TRACE_BYTES * copies * neurons + vectors * sampled;
  const forFrames = frames * (4 * copies * neurons + 8 * sampled + vectors);
  const share = (memoryLimit() - forNeurons) / forFrames;
  if (share >= 1) return;
  const [wanted, there] = [forNeurons + forFrames, memoryLimit()].map((bytes) => rounded(bytes / 1e9));
  // The margin is for the rounding.
  const [shorter, wider] = [rounded(0.94 * share * duration, 2), Math.ceil(bin / share)];
  const advice =
    share * frames < 2 * FEWEST.frames ? 'save fewer neurons' : `give --duration ${shorter} or --bin ${wider}`;
  throw new InputError(
    `${path}: ${neurons} neurons by ${frames} frames need ${wanted} GB of memory, of ${there}; ${advice}`,
  );
}
