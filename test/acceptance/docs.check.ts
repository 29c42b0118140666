import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { ROOT, STRICT, succeed, TSC, withCommand } from './project.js';

const MANUAL = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
const PAGES = ['README.md', 'models/README.md', ...MANUAL.map((name) => `docs/${name}`)];
const BLOCK = /^ *```(\w*)\n(.*?)^ *```$/gms;

const scratch = scratchFolder();
const env = withCommand(scratch.path('bin'));

/** The programs and the commands of a page, in order. */
function examplesOf(page: string) {
  return [...readFileSync(join(ROOT, page), 'utf8').matchAll(BLOCK)].flatMap(([, language, code], block) => {
    if (language === 'ts') return [{ code, file: `${page.replace(/\W/g, '-')}-block-${block + 1}.ts` }];
    const commands = language === 'sh' ? code.replaceAll('\\\n', '').match(/^ *fss .*/gm) : null;
    return (commands ?? []).map((command) => ({ code: command, file: '' }));
  });
}

/** A folder like the project's root, with the programs of some pages. In it, 'tfjs-fss' is the built package. */
function copyOfProject(name: string, pages: string[]) {
  const folder = scratch.path(name);
  mkdirSync(folder, { recursive: true });
  for (const path of ['package.json', 'examples/data', 'models'])
    cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  for (const path of ['dist', 'node_modules']) symlinkSync(join(ROOT, path), join(folder, path));
  const programs = pages.flatMap(examplesOf).filter(({ file }) => file);
  for (const { file, code } of programs) writeFileSync(join(folder, file), code);
  return { folder, files: programs.map(({ file }) => file) };
}

const proseOf = (path: string) => readFileSync(path, 'utf8').replace(BLOCK, '');

/** The anchors that GitHub gives to the headings of a page. */
function anchorsOf(path: string) {
  const anchors: string[] = [];
  for (const [, heading] of proseOf(path).matchAll(/^#+ (.*)/gm)) {
    const words = heading.toLowerCase().replace(/\]\(.*?\)|[^\p{L}\p{N}_ -]/gu, '');
    const stem = words.replaceAll(' ', '-');
    let anchor = stem;
    for (let repeat = 1; anchors.includes(anchor); repeat++) anchor = `${stem}-${repeat}`;
    anchors.push(anchor);
  }
  return anchors;
}

function brokenLinks(page: string) {
  const path = join(ROOT, page);
  const prose = proseOf(path).replace(/`[^`]*`/g, '');
  const links = [...prose.matchAll(/\]\(([^)\s]+)|^\[.+\]: (\S+)|\b(?:src|href)="(.+?)"/gm)].map(
    ([, inline, defined, attribute]) => inline ?? defined ?? attribute,
  );
  return links.filter((link) => {
    if (/^\w+:/.test(link)) return false;
    const [file, anchor] = decodeURI(link).split('#');
    const target = file ? join(dirname(path), file) : path;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
}

it('the programs in the docs pass a strict type check', () => {
  const { folder, files } = copyOfProject('types', PAGES);
  expect(files.length).toBeGreaterThan(0);
  const flags = [...STRICT, '--noEmit', '--skipLibCheck', '--types', 'node'];
  succeed(process.execPath, [TSC, ...flags, ...files], { cwd: folder });
});

describe.each(PAGES)('%s', (page) => {
  it('has no broken link', () => expect(brokenLinks(page)).toEqual([]));

  const examples = examplesOf(page);
  if (examples.length === 0) return;
  const options = { cwd: copyOfProject(page, [page]).folder, env };
  for (const { code, file } of examples) {
    it(`runs ${file || code}`, () => {
      if (file) succeed(process.execPath, ['--import', 'tsx', file], options);
      else succeed('bash', ['-o', 'pipefail', '-c', code], options);
    });
  }
});
