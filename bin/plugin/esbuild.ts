// `clwasm/esbuild`.
import type { UnpluginInstance } from 'unplugin';
import { type PluginOptions, pluginFor } from './index.ts';

export type { PluginOptions };

const plugin: UnpluginInstance<PluginOptions | undefined, false>['esbuild'] = pluginFor('esbuild');
export default plugin;
