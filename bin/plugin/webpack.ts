// `clwasm/webpack`.
import type { UnpluginInstance } from 'unplugin';
import { type PluginOptions, pluginFor } from './index.ts';

export type { PluginOptions };

const plugin: UnpluginInstance<PluginOptions | undefined, false>['webpack'] = pluginFor('webpack');
export default plugin;

// Most of webpack's configurations are CommonJS. This is what `require` gives them.
export { plugin as 'module.exports' };
