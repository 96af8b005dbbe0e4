// Building, compiling and linking programs (chapter 5.8.4 and 5.8.5). Each is done by the time its call returns.
import { type ErrorName, describe, fail } from '../error.ts';
import * as cl from '../constants/index.ts';
import { type OnlineCompiler, type Outcome, type Source, onlineCompiler } from '../objects/compiler.ts';
import type { Device } from '../objects/device.ts';
import { callBack, expect } from '../objects/handle.ts';
import { Program, openCode } from '../objects/program.ts';
import type { cl_context, cl_device_id, cl_program } from '../types.ts';
import { checkList, checkOptionalCallback, isNull } from './arguments.ts';
import { expectContext } from './contexts.ts';
import { checkDeviceList, expectProgram } from './programs.ts';

type DeviceList = readonly cl_device_id[] | null;
type Notify = ((program: cl_program) => void) | null;

/** The codes of one of the three steps. */
interface Step {
  readonly absent: ErrorName;
  readonly options: ErrorName;
  readonly program: ErrorName;
}

const STEPS = {
  build: {
    absent: 'CL_COMPILER_NOT_AVAILABLE',
    options: 'CL_INVALID_BUILD_OPTIONS',
    program: 'CL_BUILD_PROGRAM_FAILURE',
  },
  compile: {
    absent: 'CL_COMPILER_NOT_AVAILABLE',
    options: 'CL_INVALID_COMPILER_OPTIONS',
    program: 'CL_COMPILE_PROGRAM_FAILURE',
  },
  link: { absent: 'CL_LINKER_NOT_AVAILABLE', options: 'CL_INVALID_LINKER_OPTIONS', program: 'CL_LINK_PROGRAM_FAILURE' },
} as const satisfies Record<string, Step>;

interface Request {
  readonly step: Step;
  readonly devices: readonly Device[];
  readonly options: string;
  readonly notify: NonNullable<Notify> | undefined;
}

function checkRequest(
  step: Step,
  all: readonly Device[],
  list?: DeviceList,
  options?: string | null,
  notify?: Notify,
): Request {
  const devices = isNull(list) ? all : checkDeviceList(all, list);
  if (typeof (options ?? '') !== 'string') fail(step.options, `options must be a string, not ${describe(options)}`);
  return { step, devices, options: options ?? '', notify: checkOptionalCallback(notify, 'pfn_notify') };
}

function requireCompiler({ step }: Request): OnlineCompiler {
  const ways =
    "import 'clwasm/online' or a recording first, or compile ahead with `clwasm compile` and use clCreateProgramWithBinary";
  return onlineCompiler ?? fail(step.absent, `the runtime has no compiler of its own: ${ways}`);
}

function checkUnused(program: Program): void {
  if (program.kernelCount > 0) fail('CL_INVALID_OPERATION', 'program still has kernel objects: release them first');
}

/** Records the outcome, or without one that the program's own binary is built. Throws if it is a failure. */
function conclude(program: Program, { step, devices, options, notify }: Request, outcome?: Outcome): void {
  const fault = outcome && 'fault' in outcome ? outcome.fault : undefined;
  const code = !outcome ? program.code : 'binary' in outcome ? openCode(outcome.binary) : undefined;
  const log = outcome?.log ?? '';
  program.setBuild({ status: fault ? cl.CL_BUILD_ERROR : cl.CL_BUILD_SUCCESS, options, log, devices }, code);
  if (notify && fault !== 'options') callBack(() => notify(program));
  if (fault) fail(step[fault], log);
}

/** Makes a program ready to run. On failure, the error's message holds the build log. */
export function clBuildProgram(
  program: cl_program,
  device_list?: DeviceList,
  options?: string | null,
  pfn_notify?: Notify,
): void {
  const subject = expectProgram(program);
  const request = checkRequest(STEPS.build, subject.devices, device_list, options, pfn_notify);
  const { origin, code } = subject;
  checkUnused(subject);
  if (origin.kind === 'link') fail('CL_INVALID_OPERATION', 'program came from clLinkProgram, and cannot be built');
  if ('contents' in origin) conclude(subject, request, requireCompiler(request).build(origin, request.options));
  else if (code && code.kind !== 'executable')
    conclude(subject, request, requireCompiler(request).link([code.bytes], ''));
  else conclude(subject, request);
}

function sourceOf({ origin }: Program, name: string): Source {
  return 'contents' in origin ? origin : fail('CL_INVALID_OPERATION', `${name} has no source`);
}

/** Compiles a source to an object for `clLinkProgram`. Each header is a program, included by its name. */
export function clCompileProgram(
  program: cl_program,
  device_list?: DeviceList,
  options?: string | null,
  input_headers?: readonly cl_program[] | null,
  header_include_names?: readonly string[] | null,
  pfn_notify?: Notify,
): void {
  const subject = expectProgram(program);
  const request = checkRequest(STEPS.compile, subject.devices, device_list, options, pfn_notify);
  const [programs, names] = [input_headers ?? [], header_include_names ?? []];
  if (!Array.isArray(programs) || !Array.isArray(names) || programs.length !== names.length) {
    fail('CL_INVALID_VALUE', 'input_headers and header_include_names must be arrays of one length');
  }
  const headers = programs.map((header, index): [string, Source['contents']] => {
    const name = `input_headers[${index}]`;
    return [String(names[index]), sourceOf(expect(Program, header, name), name).contents];
  });
  checkUnused(subject);
  const source = sourceOf(subject, 'program');
  // Of two headers with one name, the first is used.
  conclude(subject, request, requireCompiler(request).compile(source, request.options, new Map(headers.reverse())));
}

/** Links objects and libraries into an executable or, under `-create-library`, a library. */
export function clLinkProgram(
  context: cl_context,
  device_list: DeviceList,
  options: string | null,
  input_programs: readonly cl_program[],
  pfn_notify?: Notify,
): cl_program {
  const owner = expectContext(context);
  const request = checkRequest(STEPS.link, owner.devices, device_list, options, pfn_notify);
  const programs = checkList(input_programs, 'input_programs').map((input, index) =>
    expect(Program, input, `input_programs[${index}]`),
  );
  const linker = requireCompiler(request);
  const inputs = programs.map(({ code }, index) => {
    if (code && code.kind !== 'executable') return code.bytes;
    fail('CL_INVALID_OPERATION', `input_programs[${index}] is not a compiled object or a library`);
  });
  const program = new Program(owner, request.devices, { kind: 'link' });
  try {
    conclude(program, request, linker.link(inputs, request.options));
  } catch (error) {
    // The caller never gets it, though `pfn_notify` may have retained it for its log.
    program.release();
    throw error;
  }
  return program;
}
