// The modules that `npm test` reads, each made from a source beside it. `npm run spirv -- --fixtures` makes them anew.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type Translation, type Variant, runTool, translateToSpirv } from './translator.ts';

const FOLDER = fileURLToPath(new URL('testsuite/spirv/fixtures/', import.meta.resolve('clwasm/package.json')));

const KEEP_TYPES = '--preserve-ocl-kernel-arg-type-metadata-through-string';

const RECIPES = {
  'kernels-32': ['kernels.cl', 'spir-O0', '--spirv-max-version=1.0', KEEP_TYPES],
  'kernels-64': ['kernels.cl', 'spir64-O2'],
  'groups-64': ['groups.cl', 'spir64-O2'],
  'queues-32': ['queues.cl', 'spir-O0'],
  'queues-64': ['queues.cl', 'spir64-O2'],
  'unit-32': ['unit.cl', 'spir-O2'],
  'wide-64': ['wide.cl', 'spir64-O2'],
  templates: ['templates.clcpp', 'spir64-O0'],
  extensions: ['extensions.spvasm'],
  handmade: ['handmade.spvasm'],
  'sub-groups': ['sub-groups.spvasm'],
  shader: ['shader.spvasm'],
} as const satisfies Record<string, readonly [source: string, variant?: Variant, ...translatorOptions: string[]]>;

type Fixture = keyof typeof RECIPES;

export function fixturePath(name: string): string {
  return FOLDER + name;
}

export function fixture(name: Fixture): Uint8Array {
  return new Uint8Array(readFileSync(fixturePath(`${name}.spv`)));
}

/** A line `// options: …` gives the build options of a source. */
export function ownOptions(source: string): string {
  return /^\/\/ options: (.*)/m.exec(source)?.[1] ?? '';
}

export function makeFixtures(): void {
  for (const [name, [sourceName, variant, ...translatorOptions]] of Object.entries(RECIPES)) {
    const file = fixturePath(sourceName);
    const source = readFileSync(file, 'utf8');
    const made: Translation = variant
      ? translateToSpirv(
          { file, source, options: `${ownOptions(source)} -cl-kernel-arg-info` },
          variant,
          translatorOptions,
        )
      : runTool('spirv-as', ['--target-env', 'spv1.4', '-', '-o', '-'], source);
    if ('refusal' in made) throw new Error(`cannot make ${name}.spv: ${made.refusal}`);
    writeFileSync(fixturePath(`${name}.spv`), made.il);
  }
}
