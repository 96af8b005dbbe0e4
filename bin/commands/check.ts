// `clwasm check`: the diagnostics of each source, and no code.
import type { Argv, CommandModule } from 'yargs';
import { drive, type DriveFlags } from '../build/drive.ts';
import { BUILD_OPTIONS_HELP, SOURCE_OPTIONS, SOURCES, WATCH_OPTION } from '../build/options.ts';

export const checkCommand: CommandModule<object, DriveFlags> = {
  command: 'check <sources..>',
  describe: 'Report errors and warnings without compiling',
  builder: (yargs: Argv) =>
    yargs
      .positional('sources', SOURCES)
      .options({ ...SOURCE_OPTIONS, watch: WATCH_OPTION })
      .example('$0 check kernels/*.cl -Werror', 'Check each file, and fail on warnings too')
      .example('$0 check - --json < saxpy.cl', 'Check standard input, as an editor would')
      .epilogue(BUILD_OPTIONS_HELP),
  handler: (flags) =>
    drive(flags, async (build) => {
      const { translate } = await import('../../compiler/frontend.ts');
      const { link } = await import('../../compiler/library/link.ts');
      await build.stage(flags.sources, (source, settings, diagnostics) => {
        const unit = translate(source, settings, diagnostics);
        // One of several sources may call what another defines. A source alone must be whole, as for `compile`.
        if (flags.sources.length === 1) link([unit], diagnostics);
      });
      return [];
    }),
};
