// Builds sanitized kernels, and finds the lines that their reports should name.
import type { CompileOptions } from '../../compiler/index.ts';
import { type Kernels, build } from '../harness/kernels.ts';

export interface Sanitized {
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
