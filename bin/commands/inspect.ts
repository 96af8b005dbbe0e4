// `clwasm inspect`: what a compiled module says of itself.
import type { Argv, CommandModule } from 'yargs';
import { printable } from '../../compiler/source/diagnostics.ts';
import type { KernelManifest, Manifest } from '../../runtime/format/manifest.ts';
import { SECTION_NAME } from '../../runtime/format/section.ts';
import { displayName, openModule, readInput } from '../files.ts';
import { hostKernels, signatureOf } from '../signature.ts';
import { unshield } from '../words.ts';

export const inspectCommand: CommandModule<object, { module: string; json?: boolean }> = {
  command: 'inspect <module>',
  describe: 'List the kernels of a .wasm module',
  builder: (yargs: Argv) =>
    yargs
      .positional('module', { type: 'string', demandOption: true, coerce: unshield, describe: 'A compiled program' })
      .option('json', { type: 'boolean', describe: 'Print its whole manifest as JSON' })
      .example('$0 inspect saxpy.wasm', 'See signatures, memory needs and build options'),
  handler: async ({ module, json }) => {
    const bytes = await readInput(module);
    const { manifest, module: compiled } = openModule(module, bytes);
    const formatVersion = new DataView(WebAssembly.Module.customSections(compiled, SECTION_NAME)[0]).getUint32(0, true);
    if (json) console.log(JSON.stringify({ formatVersion, ...manifest }, undefined, 2));
    else console.log(describeModule(displayName(module), bytes.length, formatVersion, manifest));
  },
};

function describeModule(name: string, size: number, formatVersion: number, manifest: Manifest): string {
  const { buildOptions, data } = manifest;
  const kernels = hostKernels(manifest);
  const heading = section(`${name}: ${size} bytes, format ${formatVersion}`, {
    'build options': buildOptions || 'none',
    'program data': `${data.size} bytes`,
    kernels: String(kernels.length),
  });
  return [heading, ...kernels.map(describeKernel)].join('\n\n');
}

function describeKernel(kernel: KernelManifest): string {
  const { subGroupSize, lockStep } = kernel;
  const acrossBarriers = kernel.itemBytes > 0 ? `, and ${kernel.itemBytes} for each work-item of a group` : '';
  return section(`kernel ${signatureOf(kernel)}`, {
    attributes: kernel.attributes,
    'group size': kernel.requiredGroupSize?.join(' x '),
    'sub-groups': subGroupSize ? `${subGroupSize} work-items${lockStep ? ', in lock step' : ''}` : undefined,
    width: `${kernel.width} work-item${kernel.width === 1 ? '' : 's'} a step`,
    'local memory': `${kernel.localBytes} bytes`,
    'private memory': `${kernel.frameBytes} bytes for each thread${acrossBarriers}`,
  });
}

/** Rows without a value are left out. A module may come from anywhere, so its text must not steer the terminal. */
function section(title: string, rows: Readonly<Record<string, string | undefined>>): string {
  const lines = Object.entries(rows).flatMap(([label, value]) => (value ? `  ${label.padEnd(16)}${value}` : []));
  return [title, ...lines].map(printable).join('\n');
}
