// A kernel's parameters as OpenCL C.
import type { Parameter } from '../runtime/format/manifest.ts';

export function declarationOf(parameter: Parameter): string {
  const { kind, name, typeName, qualifiers } = parameter;
  if (parameter.kind === 'image') return `${parameter.access} ${typeName} ${name}`;
  if (kind === 'value' || kind === 'sampler') return `${typeName} ${name}`;
  const ofPointee = qualifiers.filter((word) => word === 'volatile' || (word === 'const' && kind !== 'constant'));
  const restrict = qualifiers.includes('restrict') ? 'restrict ' : '';
  return `${[kind, ...ofPointee].join(' ')} ${typeName.replace(/\s*(\*+)$/, ' $1')}${restrict}${name}`;
}

export function signatureOf({ name, parameters }: { name: string; parameters: readonly Parameter[] }): string {
  return `${name}(${parameters.map(declarationOf).join(', ')})`;
}
