// The compiled library, which build.ts writes and the compiler imports as `#library`.

/** For each name, its overloads as the checker reads them. */
export const builtins: Readonly<Record<string, string>>;

/** For each symbol, the function or variable as IR text. */
export const definitions: Readonly<Record<string, string>>;
