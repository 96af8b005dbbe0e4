// Builds sanitized kernels, and finds the lines that their reports should name.
import { CompileError, type CompileOptions, compile } from '../../compiler/index.ts';
import { type Kernels, build } from '../harness/kernels.ts';
import { runLaunch, withProgram } from '../peers/clwasm.ts';
import type { Job, JobResult } from '../peers/jobs.ts';

interface Sanitized {
  readonly kernels: Kernels;
  /** A pattern for the position of the line that ends with the comment `// mark`. */
  at(mark: string): string;
}

export async function sanitized(source: string, options: CompileOptions = {}): Promise<Sanitized> {
  const kernels = await build(source, { fileName: 'k.cl', buildOptions: '-cl-std=CL3.0', ...options, sanitize: true });
  const at = (mark: string): string => {
    const index = source.split('\n').findIndex((line) => line.endsWith(`// ${mark}`));
    if (index < 0) throw new Error(`no line is marked '${mark}'`);
    return `k.cl:${index + 1}`;
  };
  return { kernels, at };
}

/** The message with which a launch fails, without columns, or 'clean'. */
export function reportOf(launch: Promise<void>): Promise<string> {
  return launch.then(
    () => 'clean',
    (error: Error) => error.message.replace(/(k\.cl:\d+):\d+/g, '$1'),
  );
}

export function compileJob({ source, file, options }: Job): Uint8Array {
  return compile(source, { fileName: file, buildOptions: options, sanitize: true }).wasm;
}

export function runSanitized(job: Job): JobResult {
  try {
    return withProgram(compileJob(job), (program) => ({
      launches: job.launches.map((each) => runLaunch(program, each)),
    }));
  } catch (error) {
    if (error instanceof CompileError) return { error: error.message };
    throw error;
  }
}
