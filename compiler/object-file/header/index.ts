// Writes the C header of an object file. Headers may be included together and again, so each part has its own guard.
import { SAMPLER } from '../../../runtime/format/image.ts';
import type { KernelSignature, Parameter } from '../../../runtime/format/manifest.ts';
import { ORDER_NAMES, TYPE_NAMES, orderConstant, typeConstant } from '../../../runtime/format/pixels.ts';
import { BANNER } from '../../source/banner.ts';
import { STATUS } from '../abi.ts';
import { Names, functionName } from './names.ts';
import { Types } from './types.ts';

function enumeration(comment: string, values: readonly (readonly [string, number])[]): string {
  const text = (value: number): string => (value > 0x100 ? `0x${value.toString(16)}` : String(value));
  return `// ${comment}\nenum {\n${values.map(([name, value]) => `  CLWASM_${name} = ${text(value)}`).join(',\n')}\n};`;
}

function guarded(macro: string, ...parts: string[]): string {
  return `#ifndef ${macro}\n#define ${macro}\n\n${parts.join('\n\n')}\n\n#endif`;
}

const samplerBits = (prefix: string, table: Readonly<Record<string, number>>): [string, number][] =>
  Object.entries(table).map(([name, value]) => [`${prefix}_${name.toUpperCase()}`, value]);

/** The two structs are those of stdlib/launch. Objects of several versions may be linked, so they cannot change. */
const COMMON = guarded(
  'CLWASM_COMMON',
  `typedef struct clwasm_range {
  uint32_t dimensions;  // 1, 2 or 3. The arrays are read no further.
  size_t global[3];
  size_t local[3];  // A size of 0 is chosen.
  size_t offset[3];
  struct {
    uint32_t index, count;  // Runs one of \`count\` shares of the groups. With both 0, runs them all.
  } part;
} clwasm_range;`,
  '// The bits of a 16-bit float.\ntypedef uint16_t clwasm_half;',
  enumeration("What a kernel's function returns. These are OpenCL's codes.", Object.entries(STATUS)),
  `#ifdef __cplusplus
#define CLWASM_ASSERT(condition) static_assert(condition, "the kernels have another layout")
#else
#define CLWASM_ASSERT(condition) __extension__ _Static_assert(condition, "the kernels have another layout")
#endif`,
);

const IMAGES = guarded(
  'CLWASM_IMAGES',
  `typedef struct clwasm_image {
  void *pixels;
  size_t width, height, depth, layers;  // Those that the parameter's type lacks are not read.
  size_t row_pitch, slice_pitch;  // In bytes. With 0, there is no gap between rows, or between slices or layers.
  uint32_t channel_order, channel_type;
} clwasm_image;`,
  enumeration("Channel orders and types. These are OpenCL's values.", [
    ...ORDER_NAMES.map((name) => [name, orderConstant(name)] as const),
    ...TYPE_NAMES.map((name) => [name, typeConstant(name)] as const),
  ]),
  'typedef uint32_t clwasm_sampler;',
  enumeration('A sampler is the union of one of each kind, as in OpenCL C.', [
    ...samplerBits('NORMALIZED_COORDS', SAMPLER.normalized),
    ...samplerBits('ADDRESS', SAMPLER.addressing),
    ...samplerBits('FILTER', SAMPLER.filter),
  ]),
);

/** `unnamed` is for a struct that has no name. */
function declareParameter(parameter: Parameter, name: string, unnamed: string, types: Types): string {
  const { typeName, qualifiers } = parameter;
  switch (parameter.kind) {
    case 'value':
      types.alias(parameter.type, typeName);
      return types.declare(parameter.type, name, unnamed).text;
    case 'global':
    case 'constant': {
      const words = qualifiers.filter((word) => word !== 'restrict').map((word) => `${word} `);
      // A pointer in memory is described as an integer.
      const pointee = /\*.*\*/.test(typeName) ? undefined : parameter.pointee;
      if (pointee) types.alias(pointee, typeName.replace(/\s*\*$/, ''));
      return words.join('') + (pointee ? types.declare(pointee, `*${name}`, unnamed).text : `void *${name}`);
    }
    case 'local':
      return `size_t ${name} /* bytes of local memory */`;
    case 'image':
      return `const clwasm_image *${name} /* ${parameter.access} image${parameter.shape}_t */`;
    case 'sampler':
      return `clwasm_sampler ${name}`;
    case 'pipe':
    case 'queue':
      throw new Error(`a ${parameter.kind} reached the header`);
  }
}

const LINE_LENGTH = 120;

function prototype(name: string, { parameters, requiredGroupSize }: KernelSignature, types: Types): string {
  const names = new Names();
  const own = parameters.map((parameter) => {
    const taken = names.take(parameter.name);
    return declareParameter(parameter, taken, `${name}_${taken}`, types);
  });
  const all = [`const clwasm_range *${names.take('range')}`, ...own];
  const line = `int ${name}(${all.join(', ')});`;
  const note = requiredGroupSize ? `// Its local size is ${requiredGroupSize.join(' x ')}.\n` : '';
  return note + (line.length <= LINE_LENGTH ? line : `int ${name}(\n    ${all.join(',\n    ')});`);
}

export function writeHeader(kernels: readonly KernelSignature[], prefix: string): string {
  const names = kernels.map(({ name }) => functionName(prefix, name));
  const types = new Types(names);
  const prototypes = kernels.map((kernel, index) => prototype(names[index], kernel, types));
  const hasImages = kernels.some(({ parameters }) =>
    parameters.some(({ kind }) => kind === 'image' || kind === 'sampler'),
  );
  const parts = [
    BANNER,
    '#include <stddef.h>\n#include <stdint.h>',
    COMMON,
    ...(hasImages ? [IMAGES] : []),
    ...types.declarations,
    '#ifdef __cplusplus\nextern "C" {\n#endif',
    ...prototypes,
    '#ifdef __cplusplus\n}\n#endif',
  ];
  return `${parts.join('\n\n')}\n`;
}
