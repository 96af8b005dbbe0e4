// `clwasm/rollup`.
import type { UnpluginInstance } from 'unplugin';
import { type PluginOptions, pluginFor } from './index.ts';

export type { PluginOptions };

const plugin: UnpluginInstance<PluginOptions | undefined, false>['rollup'] = pluginFor('rollup');
export default plugin;
