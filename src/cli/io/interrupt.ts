import { existsSync, rmSync } from 'node:fs';
import { constants } from 'node:os';
import type { AnalyzeOptions } from '../../analysis/options.js';
import type { AnalysisProgress } from '../../base/progress.js';
import { FILE_KINDS } from '../../node/file-kinds.js';
import { checkOutputPaths, isStream } from '../../node/output-paths.js';
import { withProgress } from './progress.js';

/** The flags that bear on checkpoints. */
interface CheckpointFlags extends Pick<AnalyzeOptions, 'optimizer' | 'steps' | 'features'> {
  readonly checkpoint?: string;
  readonly resume?: string;
  readonly save?: string;
}

type Hooks = Required<Pick<AnalyzeOptions, 'signal' | 'onProgress'>> & Pick<AnalyzeOptions, 'onCheckpoint' | 'resume'>;

/** The work was stopped by a signal. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals, checkpoint: string | undefined) {
    super(`interrupted${checkpoint ? `; to go on, repeat the command with --resume ${checkpoint}` : ''}`);
    this.exitCode = 128 + constants.signals[signal];
  }
}

function unusedName(stem: string): string {
  for (let number = 1; ; number++) {
    const name = `${stem}${number > 1 ? `-${number}` : ''}.json`;
    if (!existsSync(name)) return name;
  }
}

/**
 * Runs `work` under a progress bar. Its training is saved every few seconds, and on Ctrl-C or a scheduler's SIGTERM.
 * A checkpoint that the user did not name is removed once the work is done.
 */
export async function interruptibly<Value>(
  flags: CheckpointFlags,
  work: (hooks: Hooks) => Promise<Value>,
): Promise<Value> {
  const files = (): Promise<typeof import('../../store/checkpoint-file.js')> =>
    import('../../store/checkpoint-file.js');
  const named = flags.checkpoint ?? flags.resume;
  if (named !== undefined) checkOutputPaths([{ path: named, kind: FILE_KINDS.checkpoint }], []);
  const isLong = named !== undefined || flags.optimizer === 'adam' || (flags.steps ?? flags.features) !== undefined;
  const model = flags.save === undefined || isStream(flags.save) ? undefined : flags.save;
  const controller = new AbortController();
  let written: string | undefined;
  const onCheckpoint: Hooks['onCheckpoint'] = async (checkpoint) => {
    // With no file named, the working folder is written to only when there is no other way to keep the work.
    if (named === undefined && model === undefined && !controller.signal.aborted) return;
    const { writeCheckpoint } = await files();
    written ??= named ?? unusedName(`${model?.replace(/\.json$/i, '') ?? 'fss'}-checkpoint`);
    writeCheckpoint(written, checkpoint);
  };
  const stop = (signal: NodeJS.Signals): void => controller.abort(signal);
  const resume = flags.resume === undefined ? undefined : await (await files()).readCheckpoint(flags.resume);
  // A signal that nobody listens for ends the process at once, even in the middle of a long calculation.
  const listenWhileTraining = ({ stage, done, total }: AnalysisProgress): void => {
    if (!isLong || stage !== 'training') return;
    if (done === total) process.off('SIGINT', stop).off('SIGTERM', stop);
    else if (done === 0 && !process.listeners('SIGINT').includes(stop))
      process.once('SIGINT', stop).once('SIGTERM', stop);
  };
  try {
    const value = await withProgress((drawBar) => {
      const onProgress: Hooks['onProgress'] = (progress) =>
        [listenWhileTraining, drawBar].forEach((tell) => tell(progress));
      return work({ onProgress, signal: controller.signal, resume, onCheckpoint: isLong ? onCheckpoint : undefined });
    });
    if (named === undefined && written !== undefined) rmSync(written, { force: true });
    return value;
  } catch (error) {
    const { aborted, reason } = controller.signal;
    throw aborted && error === reason ? new Interrupted(reason, written) : error;
  } finally {
    process.off('SIGINT', stop).off('SIGTERM', stop);
  }
}
