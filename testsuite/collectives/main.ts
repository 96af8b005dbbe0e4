// Runs every collective function, for every type and size of sub-group, beside its model.
// See `npm run collectives -- --help`.
import yargs from 'yargs';
import { COMBINATIONS } from '../../compiler/ir/opcodes.ts';
import { SUB_GROUP_SIZES } from '../../runtime/format/launch.ts';
import { runOnClwasm } from '../peers/clwasm.ts';
import { installedDrivers } from '../peers/drivers.ts';
import type { JobResult } from '../peers/jobs.ts';
import { runOnPeer } from '../peers/native.ts';
import { runSanitized } from '../sanitize/harness.ts';
import { type Variant, translateToSpirv } from '../spirv/translator.ts';
import { TYPES, isFloat, nonUniformCalls, uniformCalls, workGroupCalls } from './model.ts';
import { type Trial, faultsOf, jobOf } from './trial.ts';

const flags = yargs(process.argv.slice(2))
  .scriptName('npm run collectives --')
  .options({
    only: { type: 'string', default: '', describe: 'Run those whose name matches this regular expression' },
    every: { type: 'number', default: 1, describe: 'Run every nth of them' },
    through: {
      type: 'string',
      default: 'source',
      describe:
        'source, unoptimized, helper, sanitizer, spirv, or the name of an installed implementation, such as Intel',
    },
  })
  .version(false)
  .strict()
  .parseSync();

const TRANSLATOR_OPTIONS = ['--spirv-ext=+SPV_KHR_subgroup_rotate,+SPV_KHR_uniform_group_instructions'];

const UNIFORM_ARITHMETIC = /work_group_(reduce|scan_inclusive|scan_exclusive)_(logical_)?(mul|and|or|xor)/;

/** clang 15 lacks `cl_khr_work_group_uniform_arithmetic`, but its translator makes an instruction of a call by that name. */
function declarationsFor({ type, calls }: Trial): string {
  const found = Object.keys(calls).flatMap((call) =>
    UNIFORM_ARITHMETIC.test(call) ? [UNIFORM_ARITHMETIC.exec(call) ?? []] : [],
  );
  const lines = found.map(([name, kind, logical, operator]) => {
    const family = operator === 'mul' ? (isFloat(type) ? 'F' : 'I') : logical ? 'Logical' : 'Bitwise';
    const instruction = `__spirv_Group${family}${operator[0].toUpperCase()}${operator.slice(1)}KHR`;
    const operand = logical ? 'bool' : type;
    return `__attribute__((overloadable)) ${operand} ${instruction}(int, int, ${operand});
#define ${name}(x) ${instruction}(2, ${COMBINATIONS.findIndex((each) => each === kind)}, x)\n`;
  });
  return lines.join('');
}

function throughSpirv(trial: Trial, variant: Variant): JobResult {
  const job = jobOf(trial);
  const source = job.source.replace('\n', `\n${declarationsFor(trial)}`);
  const translation = translateToSpirv({ ...job, source }, variant, TRANSLATOR_OPTIONS);
  return 'il' in translation ? runOnClwasm(job, undefined, translation.il) : { error: translation.refusal };
}

function check(trial: Trial, index: number): string[] {
  switch (flags.through) {
    case 'source':
      return faultsOf(trial, runOnClwasm(jobOf(trial)));
    case 'unoptimized':
      return faultsOf(trial, runOnClwasm(jobOf(trial, '-cl-opt-disable')));
    case 'helper':
      return faultsOf(trial, runOnClwasm(jobOf({ ...trial, inHelper: true })));
    case 'sanitizer':
      return faultsOf(trial, runSanitized(jobOf(trial)));
    case 'spirv':
      return faultsOf(trial, throughSpirv(trial, index % 2 ? 'spir-O0' : 'spir64-O2'));
    default: {
      const calls = Object.fromEntries(Object.entries(trial.calls).filter(([call]) => !UNIFORM_ARITHMETIC.test(call)));
      const portable = { ...trial, calls, isPortable: true };
      if (!driver) throw new Error(`${flags.through} is not installed: name its prefix in CLWASM_PEERS`);
      return faultsOf(portable, runOnPeer(driver, jobOf(portable)));
    }
  }
}

const driver = /^[A-Z]/.test(flags.through) && installedDrivers().find(({ name }) => name.startsWith(flags.through));

const trials = TYPES.flatMap((type): [string, Trial][] => [
  [`${type} work-group`, { type, calls: workGroupCalls(type) }],
  ...SUB_GROUP_SIZES.flatMap((size): [string, Trial][] => [
    [`${type} ${size} together`, { type, size, calls: { ...uniformCalls(type), ...nonUniformCalls(type, size) } }],
    [`${type} ${size} divergent`, { type, size, calls: nonUniformCalls(type, size), diverges: true }],
  ]),
])
  .filter(([name, { calls }]) => new RegExp(flags.only).test(name) && Object.keys(calls).length > 0)
  .filter((_, index) => index % flags.every === 0);

let [calls, wrong] = [0, 0];
trials.forEach(([name, trial], index) => {
  const faults = check(trial, index);
  for (const fault of faults) console.log(`${name}: ${fault}`);
  calls += Object.keys(trial.calls).length;
  wrong += faults.length;
});
console.log(`${trials.length} kernels with ${calls} calls: ${wrong} faults`);
process.exitCode = wrong > 0 || trials.length === 0 ? 1 : 0;
