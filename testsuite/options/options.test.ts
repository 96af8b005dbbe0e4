import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyWarningOptions, OptionsError, parseBuildOptions } from '../../compiler/options/index.ts';
import { joinWords, splitWords } from '../../compiler/options/words.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';

test('options in an array are refused, not read as their text', () => {
  expect(() => parseBuildOptions(['-DA', '-DB'])).toThrow('the build options must be one string');
});

test('the default is OpenCL C 1.2, whose work-groups are uniform', () => {
  expect(parseBuildOptions('')).toMatchObject({ version: 120, uniformWorkGroupSize: true, fastRelaxedMath: false });
  expect(parseBuildOptions('-cl-std=CL2.0')).toMatchObject({ version: 200, uniformWorkGroupSize: false });
});

test('-cl-fast-relaxed-math sets the options that the specification says it includes', () => {
  const implied = { finiteMathOnly: true, unsafeMathOptimizations: true, noSignedZeros: true, madEnable: true };
  expect(parseBuildOptions('-cl-fast-relaxed-math')).toMatchObject(implied);
});

test('quotes hold a path together, and Windows paths keep their backslashes', () => {
  const options = parseBuildOptions(String.raw`-I "my -g dir" -I'a b' -I C:\cl\inc -I "C:\my cl\" -I a\ b`);
  expect(options.includeFolders).toEqual(['my -g dir', 'a b', 'C:\\cl\\inc', 'C:\\my cl\\', 'a b']);
  expect(options.debug).toBe(false);
});

test('a macro may be attached, have parameters, be empty or hold a string', () => {
  expect(parseBuildOptions(String.raw`-DN=4 -D M -DE= -DF(x)=x -DS=\"a\" -UN`).macros).toEqual([
    { name: 'N', body: '4' },
    { name: 'M', body: '1' },
    { name: 'E', body: '' },
    { name: 'F(x)', body: 'x' },
    { name: 'S', body: '"a"' },
    { name: 'N' },
  ]);
});

test("another vendor's tuning gets a warning, even under -Werror", () => {
  const diagnostics = new Diagnostics();
  applyWarningOptions(parseBuildOptions('-Werror -cl-nv-verbose -O3 -x cl'), diagnostics);
  expect(diagnostics.list.map(({ severity }) => severity)).toEqual(['warning', 'warning', 'warning']);
  expect(diagnostics.warnings).toBe('error');
});

test('the linker takes its own options', () => {
  expect(parseBuildOptions('-create-library -enable-link-options', 'link').createLibrary).toBe(true);
});

test.each([
  ['-cl-fast-math', 'build', "unknown build option '-cl-fast-math'"],
  ['-create-library', 'build', "unknown build option '-create-library'"],
  ['-cl-std=CL1.3', 'build', "unknown language version 'CL1.3'"],
  ['-x clc++', 'build', "the language 'clc++' of '-x' is not supported"],
  ['-D', 'build', "'-D' needs a value"],
  ['-D 1=2', 'build', 'does not name a macro'],
  ['-I "a', 'build', 'not closed'],
  ['-DN', 'link', "unknown link option '-DN'"],
  ['-enable-link-options', 'link', "needs '-create-library'"],
])('%s is refused in a %s', (text, step, message) => expect(() => parseBuildOptions(text, step)).toThrow(message));

const pieces = ['-D', '-I', '-U', '-cl-std=', 'CL2.0', '-w', 'a', '=', '(', '"', "'", '\\', ' ', '\n'];
const scramble = fc.string({ unit: fc.constantFrom(...pieces) });

test('any words survive being joined and split', () => {
  const survives = (words) => void expect(splitWords(joinWords(words))).toEqual(words);
  fc.assert(fc.property(fc.array(scramble), survives), { seed: 1, numRuns: 500 });
});

test('any text gives options or an OptionsError', () => {
  const ends = (text) => {
    try {
      return parseBuildOptions(text).text === text;
    } catch (error) {
      return error instanceof OptionsError;
    }
  };
  fc.assert(fc.property(scramble, ends), { seed: 1, numRuns: 1000 });
});
