// The ways in: choosing, dropping or pasting, and the examples.
import binder from '../../../examples/data/ising-binder.dat';
import magnetization from '../../../examples/data/ising-magnetization.dat';
import susceptibility from '../../../examples/data/ising-susceptibility.dat';
import spanning from '../../../examples/data/percolation-spanning.dat';
import { LIMITS } from '../../base/limits.js';
import { byId, element } from './dom.js';

const EXAMPLES = [
  { label: 'Binder cumulant', name: 'ising-binder.dat', text: binder, form: 'x' },
  { label: 'Magnetization', name: 'ising-magnetization.dat', text: magnetization, form: 'xy' },
  { label: 'Susceptibility', name: 'ising-susceptibility.dat', text: susceptibility, form: 'xny' },
  { label: 'Percolation', name: 'percolation-spanning.dat', text: spanning, form: 'x' },
];

export interface Given {
  readonly files: readonly File[];
  /** Whether the user has these files, or must download the table to run the command. */
  readonly isOnDisk: boolean;
  readonly form?: string;
}

/** A browser refuses to read a file again once it has changed, as the output of a running simulation does. */
async function copyOf(file: File): Promise<File> {
  const bytes = file.size <= LIMITS.fileBytes && (await file.arrayBuffer().catch(() => null));
  return bytes ? new File([bytes], file.name) : file;
}

export async function isSavedModel({ files }: Given): Promise<boolean> {
  const start = files[0].slice(0, 200);
  return files.length === 1 && /^\s*\{\s*"kind":\s*"tfjs-fss /.test(await start.text().catch(() => ''));
}

export function listenToSources(take: (given: Given) => void): void {
  const takeFiles = async (list: FileList | null | undefined): Promise<void> => {
    if (list?.length) take({ files: await Promise.all(Array.from(list, copyOf)), isOnDisk: true });
  };
  const takeText = (text: string): void => take({ files: [new File([text], 'pasted.txt')], isOnDisk: false });

  const chooser = byId<HTMLInputElement>('files');
  // Emptied, so that choosing the same file again reads it again.
  chooser.addEventListener('change', () => void takeFiles(chooser.files).then(() => (chooser.value = '')));
  document.addEventListener('dragover', (event) => event.preventDefault());
  document.addEventListener('drop', (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void takeFiles(event.dataTransfer.files);
  });
  byId('fit-pasted').addEventListener('click', () => takeText(byId<HTMLTextAreaElement>('pasted').value));
  document.addEventListener('paste', ({ target, clipboardData }) => {
    const text = clipboardData?.getData('text') ?? '';
    if (!(target as Element).closest('input, textarea') && text.trim().includes('\n')) takeText(text);
  });
  for (const { label, name, text, form } of EXAMPLES) {
    const onclick = (): void => take({ files: [new File([text], name)], isOnDisk: false, form });
    byId('examples').append(element('button', { onclick }, label));
  }
}
