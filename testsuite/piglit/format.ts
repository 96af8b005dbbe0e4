// Reads a piglit program test. The format is described in tests/cl/doc_program.cl of the package.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SCALAR_BYTES } from '../../runtime/format/launch.ts';
import type { ScalarName } from '../../runtime/format/manifest.ts';
import { type Argument, type Job, type Launch, bytesOf } from '../peers/jobs.ts';
import { type Tolerance, writeNumber } from './numbers.ts';

/** What a buffer or image must hold after a launch. */
export interface Expectation {
  readonly index: number;
  readonly type: ScalarName;
  readonly lanes: number;
  readonly data: DataView;
  readonly tolerance: Tolerance;
}

export interface TestFile {
  readonly job: Job;
  /** False for a test of one vendor's device, or of what only an older language version refuses. */
  readonly applies: boolean;
  readonly mustBeRefused: boolean;
  /** One for each launch of the job. */
  readonly cases: readonly { readonly name: string; readonly expectations: readonly Expectation[] }[];
}

interface Section {
  readonly settings: Partial<Record<string, string>>;
  readonly inputs: string[];
  readonly outputs: string[];
}

/** What an output holds before the launch, so that a missing store shows. */
const POISON = 0xa5;

export function readTestFile(file: string): TestFile {
  const text = readFileSync(file, 'utf8');
  const [{ settings }, ...tests] = readSections(/\/\*!([^]*?)!\*\//.exec(text)?.[1] ?? text);
  const sourceFile = settings.program_source_file;
  const source = sourceFile ? readFileSync(join(dirname(file), sourceFile), 'utf8') : text;
  let options = settings.build_options ?? '';
  if (Number(settings.clc_version_min) >= 20 && !options.includes('-cl-std')) options += ' -cl-std=CL2.0';
  return {
    job: { file, source, options, launches: tests.map((test) => launchOf(test, source)) },
    applies: !settings.device_regex && !settings.clc_version_max,
    mustBeRefused: settings.expect_build_fail === 'true',
    cases: tests.map((test) => ({
      name: test.settings.name ?? '',
      expectations: test.outputs.map((output) => readData(output).expectation),
    })),
  };
}

/** The first section is the configuration, from which the others inherit. */
function readSections(header: string): Section[] {
  // Some files end a line with a backslash although no continuation follows.
  const joined = header.replace(/#.*/g, '').replace(/\\[ \t]*\n(?!\s*(arg_|\[test))/g, ' ');
  const sections: Section[] = [];
  for (const line of joined.replaceAll('\\', '').split('\n')) {
    const [, key, value] = /^(\w+)\s*:\s*(.*)$/.exec(line.trim()) ?? [];
    const section = sections[sections.length - 1];
    if (/^\s*\[(config|test)\]/.test(line)) {
      sections.push({ settings: { ...sections.at(0)?.settings }, inputs: [], outputs: [] });
    } else if (key === 'arg_in') section.inputs.push(value);
    else if (key === 'arg_out') section.outputs.push(value);
    else if (key) section.settings[key] = value;
  }
  return sections;
}

function launchOf({ settings, inputs, outputs }: Section, source: string): Launch {
  const kernel = settings.kernel_name ?? '';
  const dimensions = Number(settings.dimensions ?? 1);
  const sizes = (key: string): number[] | undefined => settings[key]?.split(/\s+/).slice(0, dimensions).map(Number);
  const parameters = new RegExp(`\\b${kernel}\\s*\\(([^)]*)\\)`).exec(source)?.[1].split(',') ?? [];
  const args: Argument[] = [];
  for (const output of outputs) {
    const { expectation, argument } = readData(output);
    bytesOf(expectation.data).fill(POISON);
    args[expectation.index] = argument;
  }
  for (const input of inputs) {
    const index = parseInt(input);
    const argument = /^\d+\s+sampler/.test(input) ? readSampler(input) : readData(input).argument;
    // A `NULL` buffer stands for local memory too.
    const isNull = argument.kind === 'local' && /global|constant/.test(parameters[index] ?? '');
    args[index] = isNull ? { kind: 'null' } : argument;
  }
  // These math tests pass one local variable to all work-items: a race, unless each is alone in its group.
  const local = /^test_\d+_\w+_local_float$/.test(kernel) ? [1] : sizes('local_size');
  return { kernel, global: sizes('global_size') ?? [1], local, offset: sizes('global_offset'), args };
}

/** Removes a key and its value from the words. */
function take(words: string[], key: string): string {
  return words.includes(key) ? words.splice(words.indexOf(key), 2)[1] : '';
}

function readSampler(text: string): Argument {
  const words = text.split(/\s+/);
  const normalized = take(words, 'normalized_coords') === '1';
  return {
    kind: 'sampler',
    normalized,
    addressing: take(words, 'addressing_mode'),
    filter: take(words, 'filter_mode'),
  };
}

/** Reads a line such as `1 buffer float2[6] repeat 4.1 3.1 tolerance 2 ulp`. The two results share their bytes. */
function readData(text: string): { expectation: Expectation; argument: Argument } {
  const [index, ...words] = text.split(/\s+/).filter((word) => word !== 'repeat' && word !== 'ulp');
  const kind = words[0] === 'buffer' || words[0] === 'image' ? words[0] : 'value';
  take(words, 'image_type');
  const shape = {
    width: Number(take(words, 'image_width') || 1),
    height: Number(take(words, 'image_height') || 1),
    order: take(words, 'image_channel_order'),
    channel: take(words, 'image_channel_data_type'),
  };
  const tolerance = { amount: Number(take(words, 'tolerance')), inUlp: text.endsWith('ulp') };
  const [declaration, ...values] = words.slice(kind === 'value' ? 0 : 1);
  const [, name, lanesText = '1', lengthText] = /^([a-z]+)(\d+)?(?:\[(\d+)\])?$/.exec(declaration) ?? [];
  if (!isScalarName(name)) throw new Error(`cannot read the argument '${text}'`);

  const lanes = Number(lanesText);
  const stride = lanes === 3 ? 4 : lanes;
  const length = Number(lengthText ?? shape.width * shape.height);
  const bytes = new Uint8Array(length * stride * SCALAR_BYTES[name]);
  const expectation = { index: Number(index), type: name, lanes, data: new DataView(bytes.buffer), tolerance };
  if (values[0] === 'NULL') return { expectation, argument: { kind: 'local', size: bytes.length } };
  for (let count = 0; count < lanes * length; count++) {
    const position = Math.floor(count / lanes) * stride + (count % lanes);
    writeNumber(expectation.data, name, position, values[count % values.length]);
  }
  return { expectation, argument: kind === 'image' ? { kind, bytes, ...shape } : { kind, bytes } };
}

function isScalarName(name: string): name is ScalarName {
  return Object.hasOwn(SCALAR_BYTES, name);
}
