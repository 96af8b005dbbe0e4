// Every constant of `CL/cl.h`, and those of the device's extensions.
export * from './commands.ts';
export * from './errors.ts';
export * from './extensions.ts';
export * from './memory.ts';
export * from './platform.ts';
export * from './programs.ts';
export * from './versions.ts';
