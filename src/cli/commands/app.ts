import { readFileSync } from 'node:fs';
import { InputError } from '../../base/errors.js';
import { grouped, textOption } from '../../base/options.js';
import { writeAtomically } from '../../node/files.js';
import { FILE_KINDS } from '../../node/file-kinds.js';
import { checkOutputPaths } from '../../node/output-paths.js';
import { packageFile } from '../../node/package.js';
import { defineCommand } from '../args/command.js';
import { tell } from '../io/output.js';

export const appCommand = defineCommand({
  name: 'app',
  summary: 'Write the whole program as one page, which works offline in a browser',
  flags: grouped('Output:', { out: textOption('FILE.html: the page (default fss.html)') }),
  examples: [['fss app --out fss.html', 'open it, and drop your data on it']],
  async run(_, { out = 'fss.html' }) {
    checkOutputPaths([{ path: out, kind: FILE_KINDS.app }], []);
    const page = packageFile('dist/fss.html');
    if (!page) throw new InputError('this copy of tfjs-fss has no dist/fss.html; npm run build makes it');
    writeAtomically(out, readFileSync(page));
    tell([`open ${out} in a browser`]);
  },
});
