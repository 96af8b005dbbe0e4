// The kernels that a user can launch, and their parameters as OpenCL C.
import type { KernelManifest, Manifest, Parameter } from '../runtime/format/manifest.ts';

/** Leaves out the kernels that were made of blocks, which only other kernels launch. */
export function hostKernels({ kernels }: Manifest): KernelManifest[] {
  return kernels.filter(({ isBlock }) => !isBlock);
}

export function declarationOf(parameter: Parameter): string {
  const { kind, name, typeName, qualifiers } = parameter;
  if (parameter.kind === 'image') return `${parameter.access} ${typeName} ${name}`;
  if (parameter.kind === 'pipe') return `${parameter.access} pipe ${typeName} ${name}`;
  if (kind === 'value' || kind === 'sampler' || kind === 'queue') return `${typeName} ${name}`;
  const ofPointee = qualifiers.filter((word) => word === 'volatile' || (word === 'const' && kind !== 'constant'));
  const restrict = qualifiers.includes('restrict') ? 'restrict ' : '';
  return `${[kind, ...ofPointee].join(' ')} ${typeName.replace(/\s*(\*+)$/, ' $1')}${restrict}${name}`;
}

export function signatureOf({ name, parameters }: { name: string; parameters: readonly Parameter[] }): string {
  return `${name}(${parameters.map(declarationOf).join(', ')})`;
}
