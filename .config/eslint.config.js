import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const cdktf = {
  regex: '^(cdktf|@cdktf/)|/terraform/',
  message: 'CDKTF is an optional dependency, so only src/terraform may load it.',
};
const vendors = {
  regex: '/providers/(?!registry\\.js$)',
  message: 'The engine names no vendor. Go through the registry and src/contract.',
};
const standIns = {
  regex: '/sandbox/',
  message: 'Only the sandbox command may load the stand-ins.',
};
const providers = {
  regex: '/providers/',
  message: "A stand-in that shares a provider's code shares its misreadings, and tests still pass.",
};
const otherFolders = { regex: '^\\.\\./', message: 'The contract depends on no other folder.' };

/** A later entry replaces an earlier one for its files, so each lists all that applies. */
function forbid(files, patterns) {
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist/', '**/cdktf.out/', '**/*.generated.*'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    rules: {
      curly: ['error', 'multi-line'],
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-eval': 'error',
      'no-new-func': 'error',
      'no-nested-ternary': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      // no-restricted-imports cannot refuse named imports and still allow the namespace.
      'no-restricted-syntax': [
        'error',
        {
          selector:
            "ImportDeclaration[source.value='zod'] > :matches(ImportSpecifier, ImportDefaultSpecifier)",
          message: "Write `import * as z from 'zod'`, which lets the bundler drop what is unused.",
        },
      ],
    },
  },
  forbid('src/**/*.ts', [cdktf, vendors, standIns]),
  forbid('src/contract/**/*.ts', [cdktf, otherFolders]),
  forbid('src/sandbox/**/*.ts', [cdktf, providers]),
  forbid('src/terraform/**/*.ts', [vendors, standIns]),
  forbid('src/cli/commands/sandbox.ts', [cdktf, vendors]),
  forbid('src/tools/**/*.ts', [cdktf]),
);
