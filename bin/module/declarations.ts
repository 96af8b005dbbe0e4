// The TypeScript declarations of a generated module, from the signatures of its kernels.
import { BANNER } from '../../compiler/source/banner.ts';
import type { DataType, KernelSignature, Parameter, ScalarName } from '../../runtime/format/manifest.ts';
import { arrayClasses } from '../../runtime/load/arguments.ts';
import { signatureOf } from '../signature.ts';
import type { KernelComments } from './comments.ts';
import { docComment, exportList, isExportable, localName, parameterNames, propertyName, quote } from './names.ts';

type NumberType = Extract<DataType, { kind: 'number' }>;
type RecordType = Extract<DataType, { kind: 'struct' | 'union' }>;

const FIELD_SCALARS: Partial<Record<ScalarName, string>> = {
  long: 'bigint',
  ulong: 'bigint',
  bool: 'boolean | number',
};

/** Most projects' TypeScript library has no `Float16Array` yet. */
const FLOAT16_ARRAY = '(ArrayBufferView & { readonly [Symbol.toStringTag]: "Float16Array" })';

const IMPORT = 'import type * as clwasm from "clwasm";';

const PACKED = `/** The bytes of an array of a struct. The mark, only in the type, tells one struct from another. */
type Packed<Name> = Uint8Array & { readonly struct?: Name };

interface Layout<Name, Fields> extends clwasm.StructLayout<Fields> {
  pack(elements: readonly Fields[], target?: ArrayBufferView): Packed<Name>;
}`;

const LOAD = `/** Gives the program that the exported kernels run in. With options, it loads that program anew. */
declare function load(options?: load.Options): Promise<load.Program>;
export default load;`;

const tuple = (element: string, length: number): string => `[${Array<string>(length).fill(element).join(', ')}]`;

/** Writes types, and gathers the structs that they name. As in `load()`, a name belongs to the first that has it. */
class TypeWriter {
  readonly structs = new Map<string, { readonly layout: string; fields: string }>();

  parameter(parameter: Parameter): string {
    switch (parameter.kind) {
      case 'value':
        return parameter.type.kind === 'number' ? numberArgument(parameter.type) : this.#field(parameter.type);
      case 'global':
      case 'constant':
        return `${this.#array(parameter.pointee)} | DataView | null`;
      case 'local':
        if (parameter.pointee) this.#field(parameter.pointee);
        return 'clwasm.LocalArgument';
      case 'image':
        return 'clwasm.ImageArgument';
      case 'sampler':
        return 'clwasm.SamplerArgument';
      case 'pipe':
        return 'clwasm.Pipe';
      case 'queue':
        return 'clwasm.DeviceQueue';
    }
  }

  #array(pointee: DataType | undefined): string {
    if (!pointee) return 'ArrayBufferView';
    if (pointee.kind === 'array') return this.#array(pointee.element);
    if (pointee.kind !== 'number') return `Packed<${quote(this.#declare(pointee) ?? '')}>`;
    return arrayClasses(pointee).join(' | ').replace('Float16Array', FLOAT16_ARRAY);
  }

  /** One type serves for writing and for reading. */
  #field(type: DataType): string {
    if (type.kind === 'array') return `Array<${this.#field(type.element)}>`;
    if (type.kind === 'number') {
      const scalar = FIELD_SCALARS[type.scalar] ?? 'number';
      return type.lanes > 1 ? tuple(scalar, type.lanes) : scalar;
    }
    const name = this.#declare(type);
    return name === undefined ? this.#record(type) : structReference(name);
  }

  /** Gives the name under which `structs` has this type, if it does. */
  #declare(type: RecordType): string | undefined {
    const name = type.name.replace(/^(struct|union) /, '');
    const layout = JSON.stringify(type.fields);
    if (!name) this.#record(type);
    else if (!this.structs.has(name)) {
      const struct = { layout, fields: '' };
      this.structs.set(name, struct);
      struct.fields = this.#record(type);
    }
    return this.structs.get(name)?.layout === layout ? name : undefined;
  }

  #record({ kind, fields }: RecordType): string {
    const optional = kind === 'union' ? '?' : '';
    const named: string[] = [];
    const merged: string[] = [];
    for (const { name, type } of fields) {
      // The members of an anonymous struct or union belong to the object around it.
      const text = !name && 'fields' in type ? this.#record(type) : this.#field(type);
      if (name) named.push(`${propertyName(name)}${optional}: ${text}`);
      else merged.push(optional ? `Partial<${text}>` : text);
    }
    return [`{ ${named.join('; ')} }`, ...merged].join(' & ');
  }
}

function structReference(name: string): string {
  return isExportable(name) ? localName(name) : `Fields[${quote(name)}]`;
}

function numberArgument(type: NumberType): string {
  const scalar = FIELD_SCALARS[type.scalar] === 'bigint' ? 'bigint | number' : 'number';
  if (type.lanes === 1) return scalar;
  // A vector is read element by element, and the elements of a `Uint16Array` are not halves.
  const arrays = type.scalar === 'half' ? [] : arrayClasses(type);
  return [`readonly ${tuple(scalar, type.lanes)}`, ...arrays, 'number'].join(' | ');
}

const block = (opening: string, lines: readonly string[]): string =>
  `${opening} {${lines.map((line) => `\n${line}`.replaceAll('\n', '\n  ')).join('')}\n}`;

/** `runtime` is the namespace that a standalone module has in place of an import. */
export function moduleDeclarations(
  kernels: readonly KernelSignature[],
  comments: KernelComments,
  runtime?: string,
): string {
  const opening = runtime ? `${runtime}\n\nimport clwasm = load.runtime;` : IMPORT;
  return `${BANNER}\n${opening}\n\n${statementsOf(kernels, comments)}\n`;
}

/** The same for every import whose name fits a pattern. */
export function ambientDeclarations(
  pattern: string,
  kernels: readonly KernelSignature[],
  comments: KernelComments,
): string {
  const statements = statementsOf(kernels, comments).replace(/^declare /gm, '');
  return `${BANNER}\n${block(`declare module ${quote(pattern)}`, [IMPORT, '', statements]).replace(/ +$/gm, '')}\n`;
}

function statementsOf(kernels: readonly KernelSignature[], comments: KernelComments): string {
  const types = new TypeWriter();
  const texts = new Map(comments);
  const functions = kernels.map((kernel) => {
    const names = parameterNames(['launch', ...kernel.parameters.map(({ name }) => name)]);
    const list = ['clwasm.LaunchOptions', ...kernel.parameters.map((parameter) => types.parameter(parameter))];
    const parameters = list.map((type, index) => `\n  ${names[index]}: ${type},`).join('');
    return {
      name: kernel.name,
      comment: docComment(signatureOf(kernel), texts.get(kernel.name)),
      parameters: `(${parameters}\n)`,
    };
  });
  const structs = [...types.structs].map(([name, { fields }]) => ({ name, fields }));
  const exported = <Item extends { name: string }>(items: Item[]): Item[] =>
    items.filter(({ name }) => isExportable(name));
  const unnamed = structs.filter(({ name }) => !isExportable(name));

  const kernelMembers = functions.map(({ name, comment, parameters }) => {
    const type = isExportable(name) ? `typeof ${localName(name)}` : `${parameters} => Promise<void>`;
    return `${isExportable(name) ? '' : `${comment}\n`}readonly ${propertyName(name)}: ${type};`;
  });
  const structMembers = structs.map(
    ({ name }) => `readonly ${propertyName(name)}: Layout<${quote(name)}, ${structReference(name)}>;`,
  );
  const sections = [
    ...exported(structs).map(({ name, fields }) => `type ${localName(name)} = ${fields};`),
    unnamed.length > 0 &&
      block(
        'interface Fields',
        unnamed.map(({ name, fields }) => `${quote(name)}: ${fields};`),
      ),
    ...exported(functions).map(
      ({ name, comment, parameters }) => `${comment}\ndeclare function ${localName(name)}${parameters}: Promise<void>;`,
    ),
    exportList(new Set(exported([...functions, ...structs]).map(({ name }) => name))),
    LOAD,
    block('declare namespace load', [
      block('interface Options extends clwasm.LoadOptions', [
        '/** The `.wasm`, for hosts on which the module cannot find it. */',
        'readonly source?: clwasm.ProgramSource | PromiseLike<clwasm.ProgramSource>;',
      ]),
      block('interface Kernels', kernelMembers),
      block('interface Structs', structMembers),
      'type Program = clwasm.LoadedProgram<Kernels> & { readonly structs: Structs };',
    ]),
    PACKED,
  ];
  return sections.filter(Boolean).join('\n\n');
}
