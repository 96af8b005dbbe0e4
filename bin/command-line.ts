// The commands. Each imports what is slow to load (Binaryen above all) only once it needs it.
import { createRequire } from 'node:module';
import yargs from 'yargs';
import { cflagsCommand } from './commands/cflags.ts';
import { checkCommand } from './commands/check.ts';
import { compileCommand } from './commands/compile.ts';
import { infoCommand } from './commands/info.ts';
import { inspectCommand } from './commands/inspect.ts';
import { runCommand } from './commands/run.ts';
import { typesCommand } from './commands/types.ts';
import { reportFailure, UsageError } from './failure.ts';
import { translateWords } from './words.ts';

const { version } = createRequire(import.meta.url)('clwasm/package.json') as { version: string };

/** Puts a message of yargs in our style. The only positional argument that a command demands is a file. */
function reworded(message: string): string {
  if (message.startsWith('Not enough non-option arguments')) return 'the name of an input file is needed';
  return message[0].toLowerCase() + message.slice(1);
}

/** Returns the exit status. */
export async function runCommandLine(words: readonly string[]): Promise<number> {
  const parser = yargs(translateWords(words))
    .scriptName('clwasm')
    .locale('en')
    .usage('Compiles OpenCL C to WebAssembly with SIMD, and runs it.\n\nUsage: $0 <command> [options]')
    .parserConfiguration({ 'greedy-arrays': false, 'parse-positional-numbers': false, 'dot-notation': false })
    .command(compileCommand)
    .command(checkCommand)
    .command(typesCommand)
    .command(runCommand)
    .command(inspectCommand)
    .command(infoCommand)
    .command(cflagsCommand)
    .completion('completion', 'Print a completion script for bash or zsh')
    .example('$0 compile saxpy.cl -o saxpy.wasm', 'Compile a kernel')
    .example('$0 run square.cl --global 8 in=count', 'Try one out')
    .example('$0 compile --help', 'See the options of a command')
    .demandCommand(1, 'a command is needed')
    .recommendCommands()
    .strict()
    .version(version)
    .alias('help', 'h')
    .wrap(Math.min(process.stdout.columns || 100, 120))
    .exitProcess(false)
    .fail((message, error) => {
      throw message ? new UsageError(reworded(message)) : error;
    });
  try {
    await parser.parseAsync();
    return 0;
  } catch (error) {
    return reportFailure(error);
  }
}
