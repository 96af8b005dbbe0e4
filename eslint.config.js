import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

/** For each folder of the compiler, the sibling folders that it may import. Data flows down this table. */
const STAGES = {
  source: [],
  options: ['source'],
  ir: ['source'],
  analysis: ['source', 'ir'],
  preprocess: ['source', 'options'],
  parse: ['source', 'options', 'preprocess'],
  check: ['source', 'options', 'preprocess', 'parse', 'ir'],
  lower: ['source', 'options', 'check', 'ir', 'analysis'],
  link: ['source', 'ir'],
  spirv: ['source', 'options', 'check', 'lower', 'ir'],
  optimize: ['source', 'ir', 'analysis'],
  sanitize: ['source', 'ir', 'analysis', 'link', 'optimize'],
  workgroup: ['source', 'ir', 'analysis', 'optimize'],
  emit: ['source', 'ir', 'analysis', 'link'],
  'object-file': ['source', 'options', 'ir', 'analysis', 'link', 'emit'],
};

/** The same for the folders of compiler/workgroup. */
const WORKGROUP = {
  prepare: [],
  forms: [],
  barriers: ['prepare', 'forms'],
  plan: ['prepare', 'forms', 'barriers'],
  widen: ['plan'],
  entry: ['prepare', 'barriers', 'plan', 'widen'],
  report: ['plan'],
};

const NODE = {
  regex: '^node:',
  message: 'Only bin/ and testsuite/ import node: modules; the rest also runs in a browser.',
};
const BINARYEN = { regex: '^binaryen$', message: 'Only compiler/emit/write/ imports Binaryen.' };
const PACKAGES = { regex: '^[^.]', message: 'The runtime has no dependency.' };
const RUNTIME = {
  regex: '/runtime/(?!format/)',
  message: 'The compiler takes only the binary format from the runtime.',
};

const FIELD_TEST = {
  selector: "BinaryExpression[operator='in'][left.value=/^(op|operands|lanes|picks|space|callee|symbol|fastMath)$/]",
  message: 'Every value of the IR has every field: ask for its kind.',
};

const folders = (names) => ({
  regex: `^(\\.\\./)+(${names.join('|')})/`,
  message: 'This import runs against the direction set in eslint.config.js.',
});
const restrict = (files, ...patterns) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

const outside = (table, name) => Object.keys(table).filter((other) => other !== name && !table[name].includes(other));
const stagePatterns = (stage) => [NODE, RUNTIME, folders([...outside(STAGES, stage), 'bin', 'testsuite'])];
const stageRules = [
  ...Object.keys(STAGES).map((stage) => restrict(`compiler/${stage}/**`, ...stagePatterns(stage), BINARYEN)),
  ...Object.keys(WORKGROUP).map((name) =>
    restrict(
      `compiler/workgroup/${name}/**`,
      ...stagePatterns('workgroup'),
      BINARYEN,
      folders(outside(WORKGROUP, name)),
    ),
  ),
  restrict('compiler/emit/write/**', ...stagePatterns('emit')),
];

export default defineConfig(
  globalIgnores(['**/dist/', '**/*.generated.*', '**/*.cl.d.ts']),
  js.configs.recommended,
  typescript.configs.strict,
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  // Each of these scripts has the globals of another host.
  { files: ['examples/**', 'testsuite/hosts/{project,frameworks,objects}/**'], rules: { 'no-undef': 'off' } },
  {
    files: ['compiler/{ir,analysis,optimize,sanitize,workgroup,emit}/**'],
    rules: { 'no-restricted-syntax': ['error', FIELD_TEST] },
  },
  restrict('runtime/**', PACKAGES, folders(['compiler', 'stdlib', 'bin', 'testsuite'])),
  restrict('compiler/**', NODE, RUNTIME, BINARYEN, folders(['bin', 'testsuite'])),
  stageRules,
  restrict('compiler/online*.ts', NODE, BINARYEN, folders(['bin', 'testsuite'])),
  restrict('bin/**', BINARYEN, folders(['testsuite'])),
);
