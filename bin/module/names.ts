// How names from a source appear in a generated module. SPIR-V allows any text as a name, so none is trusted.

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield`.split(/\s+/),
);

/** `then` would make `import()` take the module for a promise, and bundlers give the others a meaning. */
const UNEXPORTABLE = new Set(['default', 'then', '__proto__', '__esModule']);

function isIdentifier(name: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(name);
}

export function isExportable(name: string): boolean {
  return isIdentifier(name) && !UNEXPORTABLE.has(name);
}

/** The name under which an export is declared. No reserved word, global or other name of the module ends like it. */
export function localName(name: string): string {
  return `${name}_`;
}

export function exportList(names: Iterable<string>): string {
  return `export {${[...names].map((name) => `\n  ${localName(name)} as ${name},`).join('')}\n};`;
}

/** Legal and distinct names for parameters, as close to the given ones as can be. */
export function parameterNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((given, index) => {
    let name = isIdentifier(given) ? given : `argument${index}`;
    while (RESERVED.has(name) || taken.has(name)) name += '_';
    taken.add(name);
    return name;
  });
}

/** A string literal on one line. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);
}

export function propertyName(name: string): string {
  return isIdentifier(name) ? name : quote(name);
}

/** Has `text`, if there is any, and then `code`. */
export function docComment(code: string, text?: string): string {
  const quoted = `\`${code.replace(/[^ -~]|[`@/]/g, '?')}\``;
  if (!text) return `/** ${quoted} */`;
  // All that follows a tag such as `@param` belongs to it.
  const [prose, ...tags] = text.replaceAll('*/', '*\\/').split(/^(?=[ \t]*@\w)/m);
  const lines = [prose.trim(), quoted, tags.join('')].filter(Boolean).join('\n\n').split('\n');
  return ['/**', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */'].join('\n');
}
