import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** The folders of src/, from the top down. A folder imports only from the rows below its own. */
const LAYERS = [
  ['cli', 'web'],
  ['entropy', 'spectra'],
  ['node'],
  ['report'],
  ['store'],
  ['analysis'],
  ['verdict'],
  ['sensitivity'],
  ['collapse'],
  ['uncertainty'],
  ['fitting'],
  ['network'],
  ['scaling'],
  ['data'],
  ['numeric'],
  ['base'],
];

const WITH_NODE = ['cli', 'node'];
/** These load on demand, and are no part of the finite-size fit. */
const APART = ['entropy', 'spectra'];
const OF_THE_FIT = ['store', 'analysis', 'verdict', 'sensitivity', 'collapse', 'uncertainty', 'fitting', 'scaling'];

/** `custom` is the code of an issue of zod. */
const UNDECLARED_WARNING = {
  selector:
    "ObjectExpression:has(> Property[key.name='message']) > Property[key.name='code'][value.type='Literal'][value.value!='custom']",
  message: 'Make a warning with warning() of base/warning.ts, which declares its severity.',
};

function importRules(folder, depth) {
  const above = LAYERS.slice(0, depth + 1)
    .flat()
    .filter((other) => other !== folder);
  const closed = APART.includes(folder) ? [...above, ...OF_THE_FIT] : above;
  const banned = [...closed.map((other) => `${other}/`), 'index\\.js'];
  const patterns = [{ regex: `^(\\.\\./)+(${banned.join('|')})`, message: `src/${folder} may not import from there.` }];
  const message = 'Only cli/ and node/ use Node; the rest goes through base/platform.ts.';
  const isPortable = !WITH_NODE.includes(folder);
  if (isPortable) patterns.push({ regex: `^(node:|(\\.\\./)+node/|(${builtinModules.join('|')})$)`, message });
  const globals = isPortable ? ['process', 'Buffer', 'require', 'setImmediate'] : [];
  return {
    files: [`src/${folder}/**`],
    // An entry point chooses the platform.
    ignores: [`src/${folder}/index.ts`],
    rules: {
      'no-restricted-globals': ['error', ...globals.map((name) => ({ name, message }))],
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': [
        'error',
        UNDECLARED_WARNING,
        ...patterns.map(({ regex, message }) => ({
          selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`,
          message,
        })),
      ],
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'examples/output', 'src/base/built.ts'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ['src/**', 'examples/**', 'bench/**', 'assembly/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['src/**'], rules: { 'no-console': 'error', 'no-eval': 'error', 'no-new-func': 'error' } },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  LAYERS.flatMap((row, depth) => row.map((folder) => importRules(folder, depth))),
);
