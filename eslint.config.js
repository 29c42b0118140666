import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** The folders of src/, from the top down. A folder imports only from the rows below its own. */
const LAYERS = [
  ['cli'],
  ['report'],
  ['analysis'],
  ['network', 'collapse'],
  ['scaling'],
  ['data'],
  ['numeric'],
  ['base'],
];

const oneWayImports = LAYERS.flatMap((row, depth) =>
  row.map((folder) => {
    const forbidden = LAYERS.slice(0, depth + 1)
      .flat()
      .filter((other) => other !== folder);
    const regex = `^(\\.\\./)+(${[...forbidden.map((other) => `${other}/`), 'index\\.js'].join('|')})`;
    const message = `src/${folder} imports only from the layers below it.`;
    return {
      files: [`src/${folder}/**`],
      rules: {
        'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
        'no-restricted-syntax': [
          'error',
          { selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`, message },
        ],
      },
    };
  }),
);

export default defineConfig(
  { ignores: ['dist', 'examples/output'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ['src/**', 'examples/**', 'bench/**', 'assembly/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['src/**'], rules: { 'no-console': 'error', 'no-eval': 'error', 'no-new-func': 'error' } },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  oneWayImports,
);
