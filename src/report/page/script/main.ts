// The script of the report. The build bundles it, and each page carries a copy.
import { enliven, type LiveCollapse } from './live-collapse.js';

function download(button: HTMLElement): void {
  const svg = button.closest('figure')?.querySelector('svg');
  if (!svg) return;
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' }));
  link.download = `${button.dataset.name}.svg`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Where the browser allows no copying, the text is left selected for the keyboard. */
async function copy(button: HTMLElement): Promise<void> {
  const source = button.previousElementSibling;
  if (!source) return;
  getSelection()?.selectAllChildren(source);
  try {
    await navigator.clipboard.writeText(source.textContent);
    button.textContent = 'Copied';
  } catch {
    button.textContent = 'Selected';
  }
  setTimeout(() => (button.textContent = 'Copy'), 1500);
}

for (const [action, run] of Object.entries({ download, copy })) {
  document
    .querySelectorAll<HTMLElement>(`[data-action=${action}]`)
    .forEach((button) => button.addEventListener('click', () => void run(button)));
}
document.querySelectorAll('.live').forEach((root) => {
  enliven(root, JSON.parse(root.querySelector('script')?.textContent ?? '') as LiveCollapse);
});
