// Declares the types of kernels' parameters in C, laid out as the kernels have them.
import { SCALAR_BYTES, alignUp, dataSize } from '../../../runtime/format/launch.ts';
import type { DataType, ScalarName } from '../../../runtime/format/manifest.ts';
import { checksum } from '../../../runtime/format/section.ts';
import type { NumberType } from '../abi.ts';
import { Names } from './names.ts';

type RecordType = Extract<DataType, { kind: 'struct' | 'union' }>;

const SCALARS: Readonly<Record<ScalarName, string>> = {
  bool: 'uint8_t',
  char: 'int8_t',
  uchar: 'uint8_t',
  short: 'int16_t',
  ushort: 'uint16_t',
  int: 'int32_t',
  uint: 'uint32_t',
  long: 'int64_t',
  ulong: 'uint64_t',
  half: 'clwasm_half',
  float: 'float',
  double: 'double',
};

/** A type as C spells it, and the alignment that it has there. */
interface Spelled {
  readonly text: string;
  readonly alignment: number;
}

/** The least power of two from `least` on that rounds `end` up to `target`. */
function alignmentReaching(end: number, target: number, least: number): number {
  return least < target && alignUp(end, least) < target ? alignmentReaching(end, target, 2 * least) : least;
}

const aligned = (bytes: number, ...others: string[]): string =>
  ` __attribute__((${[...others, `aligned(${bytes})`].join(', ')}))`;

const guardOf = (type: string): string => `CLWASM_TYPE_${type.replace(' ', '_')}`;

/** Several headers may declare one type, and so may the host, which then defines the macro as 1. */
function once(type: string, declaration: string): string {
  const [macro, name] = [guardOf(type), type.replace(/^.* /, '')];
  const digest = `0x${((checksum(new TextEncoder().encode(declaration)) | 2) >>> 0).toString(16)}`;
  const conflict = `another header has another ${type}: rename one, as by -D ${name}=${name}2`;
  return `#ifndef ${macro}\n#define ${macro} ${digest}\n${declaration}
#elif ${macro} + 0 > 1 && ${macro} + 0 != ${digest}\n#error "${conflict}"\n#endif`;
}

export class Types {
  /** Each comes after those that it uses. */
  readonly declarations: string[] = [];
  private readonly known = new Map<string, Spelled>();
  private readonly tags = new Names();
  private readonly typedefs: Names;

  /** `functions` are the names that no type can have. */
  constructor(functions: readonly string[]) {
    this.typedefs = new Names(functions);
  }

  /** Declares `declarator` to have a type. A struct that has no name is called `unnamed`, or else written in place. */
  declare(type: DataType, declarator: string, unnamed?: string): Spelled {
    if (type.kind === 'array') {
      const inner = declarator.startsWith('*') ? `(${declarator})` : declarator;
      return this.declare(type.element, `${inner}[${type.length}]`, unnamed);
    }
    const { text, alignment } = this.spell(type, unnamed);
    return { text: `${text} ${declarator}`.trimEnd(), alignment };
  }

  /** Gives a struct the name by which a parameter knows it too. */
  alias(type: DataType, name: string): void {
    if (!('fields' in type) || !type.name) return;
    const { text } = this.spell(type);
    if (this.typedefs.takeIfFree(name)) this.declarations.push(once(name, `typedef ${text} ${name};`));
  }

  private spell(type: NumberType | RecordType, unnamed = ''): Spelled {
    const remembered = (key: string, declare: () => Spelled): Spelled => {
      const spelled = this.known.get(key) ?? declare();
      this.known.set(key, spelled);
      return spelled;
    };
    if (type.kind !== 'number') {
      const name = type.name || unnamed;
      return name ? remembered(JSON.stringify(type), () => this.record(type, name)) : this.body(type, '');
    }
    if (type.lanes === 1) return { text: SCALARS[type.scalar], alignment: SCALAR_BYTES[type.scalar] };
    const name = `clwasm_${type.scalar}${type.lanes}`;
    return remembered(name, () => this.vector(type, name));
  }

  private vector(type: NumberType, name: string): Spelled {
    const [size, scalar] = [dataSize(type), SCALARS[type.scalar]];
    const components = ['x', 'y', 'z', 'w'].slice(0, type.lanes).join(', ');
    const named = type.lanes <= 4 ? ` __extension__ struct { ${scalar} ${components}; };` : '';
    const members = `${scalar} s[${size / SCALAR_BYTES[type.scalar]}];${named}`;
    const macro = guardOf(name);
    this.declarations.push(
      `#ifndef ${macro}\n#define ${macro}\ntypedef union${aligned(size)} { ${members} } ${name};\n#endif`,
    );
    return { text: name, alignment: size };
  }

  /** A record keeps the names that its source gave it: a tag, that of a `typedef`, or both. */
  private record(type: RecordType, sourceName: string): Spelled {
    const [, keyword, wanted] = /^(struct |union )?(.*)$/s.exec(sourceName) ?? [];
    const name = keyword ? this.tags.take(wanted) : this.typedefs.take(wanted);
    const tag = keyword ? name : this.tags.take(name);
    // A tag with a capital most often has a `typedef` of the same name.
    const hasTypedef = !keyword || (/^[A-Z]/.test(name) && this.typedefs.takeIfFree(name));
    const { text: body, alignment } = this.body(type, ` ${tag}`);
    const text = keyword ? `${type.kind} ${tag}` : name;
    const check = type.size > 0 ? `\nCLWASM_ASSERT(sizeof(${text}) == ${type.size});` : '';
    this.declarations.push((hasTypedef ? once(name, `typedef ${body} ${name};`) : once(text, `${body};`)) + check);
    return { text, alignment };
  }

  /** Attributes stand only where C would not arrive at the kernel's layout by itself. */
  private body({ kind, size, fields }: RecordType, tag: string): Spelled {
    const names = new Names();
    let [end, alignment] = [0, 1];
    // An empty struct would take a byte in C++.
    const lines = fields
      .filter(({ type }) => type.kind === 'array' || dataSize(type) > 0)
      .map(({ name, offset, type }) => {
        const isAnonymous = name === '' && 'fields' in type && type.name === '';
        const member = this.declare(type, isAnonymous ? '' : names.take(name || 'member'));
        const start = kind === 'union' ? 0 : end;
        const isNatural = alignUp(start, member.alignment) === offset && size % member.alignment === 0;
        const own = isNatural ? member.alignment : alignmentReaching(start, offset, 1);
        end = Math.max(end, offset + dataSize(type));
        alignment = Math.max(alignment, own);
        const extension = isAnonymous || dataSize(type) === 0 ? '__extension__ ' : '';
        return `${extension}${member.text}${isNatural ? '' : aligned(own, 'packed')};`.replace(/^/gm, '  ');
      });
    const whole = alignmentReaching(end, size, alignment);
    return {
      text: [`${kind}${whole > alignment ? aligned(whole) : ''}${tag} {`, ...lines, '}'].join('\n'),
      alignment: whole,
    };
  }
}
