// `clwasm info`: the platform and its device, as `clinfo` lists them. Each line is a query of the host API.
import type { Argv, CommandModule } from 'yargs';
import type * as Api from '../../runtime/cl/index.ts';

type Cl = typeof Api;
type Answers = Record<string, unknown>;

/** For the answers that are constants or sets of them, the names that those have. */
const CHOICES: readonly (readonly [query: RegExp, names: RegExp, isSet: boolean])[] = [
  [/DEVICE_TYPE$/, /^CL_DEVICE_TYPE_(?!ALL)/, true],
  [/FP_CONFIG/, /^CL_FP_/, true],
  [/EXECUTION_CAPABILITIES/, /^CL_EXEC_(NATIVE_)?KERNEL/, true],
  [/QUEUE_ON_\w+_PROPERTIES/, /^CL_QUEUE_\w+_ENABLE/, true],
  [/SVM_CAPABILITIES/, /^CL_DEVICE_SVM_(?!CAPABILITIES)/, true],
  [/ATOMIC_\w+_CAPABILITIES/, /^CL_DEVICE_ATOMIC_(ORDER|SCOPE)_/, true],
  [/FP_ATOMIC_CAPABILITIES/, /^CL_DEVICE_(GLOBAL|LOCAL)_FP_ATOMIC_/, true],
  [/DOT_PRODUCT_CAPABILITIES/, /^CL_DEVICE_INTEGER_DOT_PRODUCT_INPUT_(?!.*KHR)/, true],
  [/ENQUEUE_CAPABILITIES/, /^CL_DEVICE_QUEUE_(SUPPORTED|REPLACEABLE)/, true],
  [/PARTITION_PROPERTIES/, /^CL_DEVICE_PARTITION_/, false],
  [/CACHE_TYPE/, /^CL_(NONE|READ_\w+_CACHE)$/, false],
  [/LOCAL_MEM_TYPE/, /^CL_(LOCAL|GLOBAL)$/, false],
];

/** Handles, a second name of a query, and what repeats a neighbour. */
const OMITTED =
  /PLATFORM$|PARENT_DEVICE|REFERENCE_COUNT|DEVICE_QUEUE_PROPERTIES|WITH_VERSION|NUMERIC_VERSION|_KHR$|GROUP_SIZES$|PROPERTIES_4x8/;

export const infoCommand: CommandModule<object, { json?: boolean }> = {
  command: 'info',
  describe: 'Describe the OpenCL platform and device',
  builder: (yargs: Argv) =>
    yargs
      .option('json', { type: 'boolean', describe: 'Print the answers as JSON' })
      .example('$0 info', 'See the limits, the extensions and the number of threads'),
  handler: async ({ json }) => {
    const cl = await import('../../runtime/cl/index.ts');
    const [platform] = cl.clGetPlatformIDs();
    const [device] = cl.clGetDeviceIDs(platform, cl.CL_DEVICE_TYPE_ALL);
    const answers = {
      platform: ask(cl, /^CL_PLATFORM_/, (name) => cl.clGetPlatformInfo(platform, name)),
      device: ask(cl, /^CL_(DEVICE|DRIVER)_/, (name) => cl.clGetDeviceInfo(device, name)),
    };
    const { threads, reason } = cl.getThreading();
    if (json) return console.log(JSON.stringify({ ...answers, threading: { threads, reason } }, undefined, 2));
    const notes = [
      `Threads: ${threads} (${reason})`,
      "A program that imports 'clwasm/online' has a compiler and linker, reads SPIR-V, and finds OpenCL 3.1.",
    ];
    console.log(
      [table(cl, 'Platform', answers.platform), table(cl, 'Device', answers.device), notes.join('\n')].join('\n\n'),
    );
  },
};

/** Puts every constant with such a name as a query. Those that are flags or error codes are refused, and left out. */
function ask(cl: Cl, names: RegExp, query: (name: never) => unknown): Answers {
  const answers: Answers = {};
  const constants = Object.entries(cl).filter(([name]) => names.test(name) && !OMITTED.test(name));
  for (const [name, value] of constants) {
    try {
      const answer = query(value as never);
      answers[name] = answer instanceof Uint8Array ? Buffer.from(answer).toString('hex') : answer;
    } catch (error) {
      if (!(error instanceof cl.CLError && error.message.includes('param_name'))) throw error;
    }
  }
  return answers;
}

function table(cl: Cl, title: string, answers: Answers): string {
  const width = Math.max(...Object.keys(answers).map(({ length }) => length)) + 2;
  const rows = Object.entries(answers).map(([name, answer]) => {
    const lines = linesOf(cl, name, answer).filter(Boolean);
    return `  ${name.padEnd(width)}${lines.join(`\n  ${' '.repeat(width)}`) || 'none'}`;
  });
  return [title, ...rows].join('\n');
}

function linesOf(cl: Cl, query: string, answer: unknown): string[] {
  const [, names, isSet] = CHOICES.find(([pattern]) => pattern.test(query)) ?? [];
  if (names) {
    const isChosen = (value: unknown): boolean =>
      isSet ? (Number(value) & Number(answer)) !== 0 : [answer].flat().includes(value);
    return Object.entries(cl).flatMap(([name, value]) => (names.test(name) && isChosen(value) ? name : []));
  }
  if (query.endsWith('EXTENSIONS')) return String(answer).split(' ');
  if (query.includes('ACCELERATION'))
    return Object.entries(Object(answer)).flatMap(([name, holds]) => (holds ? name : []));
  if (!Array.isArray(answer) || typeof answer[0] !== 'object') return [[answer].flat().join(' x ')];
  return answer.map(({ name, version }) => `${name} ${cl.CL_VERSION_MAJOR(version)}.${cl.CL_VERSION_MINOR(version)}`);
}
