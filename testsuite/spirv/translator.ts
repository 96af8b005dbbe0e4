// Makes SPIR-V from OpenCL C with Debian's clang-15 and llvm-spirv-15.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { splitWords } from '../../compiler/options/words.ts';
import type { Job } from '../peers/jobs.ts';

export const VARIANTS = ['spir-O0', 'spir-O2', 'spir64-O0', 'spir64-O2'] as const;
export type Variant = (typeof VARIANTS)[number];

export type Translation = { readonly il: Uint8Array } | { readonly refusal: string };

const MAX_OUTPUT = 2 ** 28;

/** Gives what the tool writes, or the first line of its complaint. A tool that is not installed is an error. */
export function runTool(tool: string, args: readonly string[], input: string | Uint8Array): Translation {
  const { error, status, stdout, stderr } = spawnSync(tool, args, { input, maxBuffer: MAX_OUTPUT });
  if (error && status === null && !stderr) throw new Error(`cannot run ${tool}: install Debian's package of that name`);
  if (status === 0) return { il: new Uint8Array(stdout) };
  const text = stderr.toString();
  return { refusal: `${tool}: ${(/error: (.*)/.exec(text)?.[1] ?? text.replace(/\s+/g, ' ')).slice(0, 100)}` };
}

export function translateToSpirv(
  { source, file, options }: Omit<Job, 'launches'>,
  variant: Variant,
  translatorOptions: readonly string[] = [],
): Translation {
  const [target, level] = variant.split('-');
  const language = file.endsWith('.clcpp') ? 'clcpp' : 'cl';
  const flags = ['-c', '-emit-llvm', '-target', target, `-${level}`, '-Xclang', '-no-opaque-pointers', '-w'];
  const input = ['-x', language, '-I', dirname(file), ...(splitWords(options) ?? []), '-', '-o', '-'];
  const bitcode = runTool('clang-15', [...flags, ...input], source);
  return 'il' in bitcode ? runTool('llvm-spirv-15', [...translatorOptions, '-', '-o', '-'], bitcode.il) : bitcode;
}

/** Keeps translations in a folder, by their source and options. */
export function translateCached(folder: string, job: Job, variant: Variant): Translation {
  const stem = join(folder, createHash('sha256').update([variant, job.options, job.source].join('\0')).digest('hex'));
  if (existsSync(`${stem}.spv`)) return { il: readFileSync(`${stem}.spv`) };
  if (existsSync(`${stem}.txt`)) return { refusal: readFileSync(`${stem}.txt`, 'utf8') };
  const translation = translateToSpirv(job, variant);
  mkdirSync(folder, { recursive: true });
  if ('il' in translation) writeFileSync(`${stem}.spv`, translation.il);
  else writeFileSync(`${stem}.txt`, translation.refusal);
  return translation;
}
