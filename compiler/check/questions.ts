// What `__has_builtin` and its like answer. Each asks the table that the compiler itself goes by.
import type { BuildOptions } from '../options/index.ts';
import { isWarningOption } from '../options/warnings.ts';
import { isKeyword } from '../parse/terminals.ts';
import type { Questions } from '../preprocess/index.ts';
import { type BuiltinIndex, COMPILER_PREFIX, isHidden, readIndex } from './builtins.ts';
import { isCompilerBuiltin } from './calls/compiler-builtins.ts';
import { isKnownAttribute } from './declarations/attributes.ts';

/** clang's names for what this compiler has beyond C99, each with the first version of the language that has it. */
const FEATURES: ReadonlyMap<string, number> = new Map([
  ...`c_alignas c_alignof c_generic_selections c_static_assert c_fixed_enum cxx_fixed_enum cxx_binary_literals
    attribute_ext_vector_type attribute_overloadable attribute_deprecated_with_message attribute_unused_on_fields
    enumerator_attributes overloadable_unmarked`
    .split(/\s+/)
    .map((name) => [name, 100] as const),
  ['c_atomic', 200],
  ['blocks', 200],
]);

/** Any of these names may be written between double underscores. */
const plain = (name: string): string => name.replace(/^__(.+)__$/, '$1');

const never = (): boolean => false;

export function questionsFor({ version }: BuildOptions, index: BuiltinIndex): Questions {
  const builtins = readIndex(index);
  const hasFeature = (name: string): boolean => (FEATURES.get(plain(name)) ?? Infinity) <= version;
  return {
    __has_builtin(name) {
      if (name.startsWith(COMPILER_PREFIX)) return isKeyword(name) || isCompilerBuiltin(builtins, name);
      return (
        name === 'printf' || (!isHidden(name) && builtins.overloads(name).some(({ since = 0 }) => since <= version))
      );
    },
    __has_attribute: (name) => isKnownAttribute(plain(name)),
    __has_feature: hasFeature,
    __has_extension: hasFeature,
    __is_identifier: (name) => /^[A-Za-z_$][\w$]*$/.test(name) && !isKeyword(name),
    __has_c_attribute: never,
    __has_declspec_attribute: never,
    __has_warning: (quoted) => isWarningOption(quoted.slice(1, -1)),
  };
}
