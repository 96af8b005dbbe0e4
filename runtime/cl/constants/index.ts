// Every constant of `CL/cl.h`.
export * from './commands.ts';
export * from './errors.ts';
export * from './memory.ts';
export * from './platform.ts';
export * from './programs.ts';
export * from './versions.ts';
