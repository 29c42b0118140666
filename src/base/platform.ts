import type * as tf from '@tensorflow/tfjs';

export type TensorFlow = typeof tf;

export type GpuName = 'cuda' | 'webgpu';

/** Whether a backend can be used. */
export interface BackendStatus {
  /** `software` is a driver that imitates a GPU on the CPU: it works, slowly, and `auto` never takes it. */
  readonly state: 'ready' | 'software' | 'missing' | 'broken';
  /** The device, or why there is none. */
  readonly detail: string;
}

/** Another thread, which runs the tasks of analysis/tasks.ts. */
export interface Worker {
  /** Resolves to the worker's reply, and rejects if the worker dies. */
  ask(message: unknown): Promise<unknown>;
  stop(): void;
}

/** All that the core needs of the machine. node/platform.ts and web/platform.ts each fill it. */
export interface Platform {
  /** The bytes of a file. `-` is standard input. */
  readFile(path: string, mostBytes: number): Promise<Uint8Array | 'too large'>;
  /** Replaces a file in one step, or throws an InputError. */
  writeFile(path: string, content: string | Uint8Array): void;
  /** The same text for every spelling of a path. */
  fullPath(path: string): string;
  /** The path of a file that the file `list` names, or null if there is no such file. */
  findFile(name: string, list: string): string | null;
  gunzip(bytes: Uint8Array, mostBytes: number): Promise<Uint8Array | 'too large'>;
  toPng(svg: string): Promise<Uint8Array>;
  toPdf(svg: string): Promise<Uint8Array>;
  readonly cores: number;
  /** Null where there are no threads. */
  startWorker(): Worker | null;
  /** Lets waiting events through, such as Ctrl-C. */
  pause(): Promise<void>;
  /** TensorFlow.js, loaded on the first call. */
  loadTensorFlow(): TensorFlow;
  /** Starts a GPU backend and runs a kernel on it, once, and leaves the current backend as it was. */
  startGpu(name: GpuName): Promise<BackendStatus>;
}

export let platform: Platform;

/** Every entry point calls this first. */
export function usePlatform(chosen: Platform): void {
  platform = chosen;
}
