// Each bundler with the installed plugin, behind one interface. All bundles are minified.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { rspack, type Configuration as RspackConfiguration } from '@rspack/core';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import * as esbuild from 'esbuild';
import * as rolldown from 'rolldown';
import * as rollup from 'rollup';
import * as vite from 'vite';
import webpack from 'webpack';
import type { PluginOptions } from '../../dist/bin/plugin/options.js';
import { project } from './programs.ts';

interface Task {
  /** The bundle of its `entry` goes into its out/, as main.js, or for CommonJS as main.cjs. */
  readonly folder: string;
  readonly entry: string;
  readonly target: 'node' | 'commonjs' | 'browser';
  readonly options?: PluginOptions;
  /** Only Vite and webpack are ever run without. */
  readonly hasPlugin?: false;
}

/** The errors and warnings of one build, as text. */
interface Log {
  readonly failed: boolean;
  readonly text: string;
}

interface Bundler {
  build(task: Task): Promise<Log>;
  /** Builds now and after every change, until the returned function is called. */
  watch(task: Task, onBuild: (log: Log) => void): Promise<() => unknown>;
}

/** Loads from the installed package. */
export const installed = createRequire(join(project, 'package.json'));

const outputName = ({ target }: Task): string => (target === 'commonjs' ? 'main.cjs' : 'main.js');
const formatOf = ({ target }: Task): 'cjs' | 'esm' => (target === 'commonjs' ? 'cjs' : 'esm');
const failure = (error: unknown): Log => ({ failed: true, text: String(error) });

function esbuildOptions(task: Task): esbuild.BuildOptions {
  return {
    absWorkingDir: task.folder,
    entryPoints: [task.entry],
    outfile: join('out', outputName(task)),
    platform: task.target === 'browser' ? 'browser' : 'node',
    // esbuild's own choices are CommonJS for Node, and a plain script for browsers.
    format: task.target === 'node' ? 'esm' : undefined,
    bundle: true,
    minify: true,
    logLevel: 'silent',
    plugins: [installed('clwasm/esbuild').default(task.options)],
  };
}

function esbuildLog({ errors, warnings }: Pick<esbuild.BuildResult, 'errors' | 'warnings'>): Log {
  return { failed: errors.length > 0, text: [...errors, ...warnings].map(({ text }) => text).join('\n') };
}

function outputOf(task: Task): { dir: string; format: 'cjs' | 'esm'; entryFileNames: string; chunkFileNames: string } {
  const entryFileNames = outputName(task);
  return {
    dir: join(task.folder, 'out'),
    format: formatOf(task),
    entryFileNames,
    chunkFileNames: `[name]-${entryFileNames}`,
  };
}

function rollupOptions(task: Task): rollup.RollupOptions & { output: rollup.OutputOptions } {
  const minify: rollup.Plugin = {
    name: 'minify',
    renderChunk: async (code) => (await esbuild.transform(code, { minify: true })).code,
  };
  return {
    input: join(task.folder, task.entry),
    output: outputOf(task),
    plugins: [
      installed('clwasm/rollup').default(task.options),
      task.target === 'browser' && nodeResolve({ browser: true }),
      minify,
    ],
  };
}

function rolldownOptions(task: Task): rolldown.InputOptions & { output: rolldown.OutputOptions } {
  return {
    input: join(task.folder, task.entry),
    platform: task.target === 'browser' ? 'browser' : 'node',
    checks: { bundlerTimings: false },
    output: { ...outputOf(task), minify: true },
    plugins: [installed('clwasm/rollup').default(task.options)],
  };
}

/** The watchers of Vite and Rolldown have the events of Rollup's. */
function follow(watcher: rollup.RollupWatcher, onBuild: (log: Log) => void): () => unknown {
  watcher.on('event', (event) => {
    if (event.code === 'ERROR') onBuild(failure(event.error));
    if (event.code === 'BUNDLE_END') onBuild({ failed: false, text: '' });
  });
  return () => watcher.close();
}

export function viteOptions(task: Task, build: vite.BuildOptions = {}): vite.InlineConfig {
  const output = { format: formatOf(task), entryFileNames: outputName(task) };
  const rolldownOptions = { input: join(task.folder, task.entry), output, checks: { bundlerTimings: false } };
  return {
    root: task.folder,
    cacheDir: join(task.folder, 'node_modules/.vite'),
    base: './',
    configFile: false,
    logLevel: 'silent',
    build: { outDir: 'out', minify: true, ssr: task.target !== 'browser', rolldownOptions, ...build },
    plugins: task.hasPlugin === false ? [] : [installed('clwasm/vite').default(task.options)],
  };
}

function webpackOptions(task: Task): webpack.Configuration {
  const module = task.target === 'node';
  return {
    context: task.folder,
    entry: `./${task.entry}`,
    mode: 'production',
    // With a cache, a rebuild skips the modules that have not changed.
    cache: true,
    target: task.target === 'browser' ? 'web' : 'node20',
    output: { path: join(task.folder, 'out'), filename: outputName(task), module, clean: true },
    plugins: task.hasPlugin === false ? [] : [installed('clwasm/webpack')(task.options)],
  };
}

function webpackLog(error: Error | null, stats?: webpack.Stats): Log {
  return stats
    ? { failed: stats.hasErrors(), text: stats.toString({ all: false, errors: true, warnings: true }) }
    : failure(error);
}

async function gathering(build: (onwarn: (warning: { message: string }) => void) => Promise<unknown>): Promise<Log> {
  let text = '';
  return build(({ message }) => (text += message)).then(() => ({ failed: false, text }), failure);
}

function webpackLike(compilerOf: (task: Task) => webpack.Compiler): Bundler {
  return {
    build: (task) => new Promise((resolve) => compilerOf(task).run((...outcome) => resolve(webpackLog(...outcome)))),
    async watch(task, onBuild) {
      const watching = compilerOf(task).watch({}, (...outcome) => onBuild(webpackLog(...outcome)));
      return () => new Promise((resolve) => watching?.close(resolve));
    },
  };
}

export const BUNDLERS: Readonly<Record<string, Bundler>> = {
  esbuild: {
    build: (task) => esbuild.build(esbuildOptions(task)).then(esbuildLog, esbuildLog),
    async watch(task, onBuild) {
      const options = esbuildOptions(task);
      options.plugins?.push({ name: 'listen', setup: (build) => build.onEnd((result) => onBuild(esbuildLog(result))) });
      const context = await esbuild.context(options);
      await context.watch();
      return () => context.dispose();
    },
  },
  rollup: {
    build(task) {
      const options = rollupOptions(task);
      return gathering(async (onwarn) => (await rollup.rollup({ ...options, onwarn })).write(options.output));
    },
    watch: async (task, onBuild) => follow(rollup.watch(rollupOptions(task)), onBuild),
  },
  rolldown: {
    build(task) {
      const { output, ...input } = rolldownOptions(task);
      return gathering(async (onwarn) => (await rolldown.rolldown({ ...input, onwarn })).write(output));
    },
    watch: async (task, onBuild) =>
      follow(rolldown.watch(rolldownOptions(task)) as unknown as rollup.RollupWatcher, onBuild),
  },
  vite: {
    build(task) {
      const options = viteOptions(task);
      return gathering((onwarn) => vite.build(vite.mergeConfig(options, { build: { rolldownOptions: { onwarn } } })));
    },
    async watch(task, onBuild) {
      const watcher: unknown = await vite.build(viteOptions(task, { watch: {} }));
      return follow(watcher as rollup.RollupWatcher, onBuild);
    },
  },
  webpack: webpackLike((task) => webpack(webpackOptions(task))),
  // Rspack has webpack's interface, under types of its own.
  rspack: webpackLike((task) => rspack(webpackOptions(task) as RspackConfiguration) as unknown as webpack.Compiler),
};
