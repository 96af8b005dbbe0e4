// How names from a source appear in C and C++. SPIR-V allows any text as a name, so none is trusted.

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const KEYWORDS = words(
  `alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class co_await
  co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype default delete do
  double dynamic_cast else enum explicit export extern false float for friend goto if inline int long mutable namespace
  new noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires restrict
  return short signed sizeof static static_assert static_cast struct switch template this thread_local throw true try
  typedef typeid typename typeof typeof_unqual union unsigned using virtual void volatile wchar_t while xor xor_eq`,
);

/** Macros and types of the standard headers, which may be included before ours. */
const STANDARD = words(
  `BUFSIZ EOF FILE I INFINITY NAN NULL assert complex errno imaginary max_align_t noreturn offsetof ptrdiff_t size_t std
  stderr stdin stdout unix int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t intptr_t uintptr_t`,
);

/** What C compilers, the C library or the launcher call by themselves. A linker would take a kernel for one of them. */
const CALLED_UNSEEN = words(
  `abort calloc close exit fflush free main malloc memchr memcmp memcpy memmove memset open printf putchar read realloc
  sbrk strlen vprintf write`,
);

/** Why nothing in a header can have this name, if that is so. */
function reservation(name: string): string | undefined {
  if (KEYWORDS.has(name)) return 'is a keyword of C or C++';
  if (STANDARD.has(name)) return 'is defined by the standard headers of C or C++';
  return /^(clwasm_(range|image|sampler|half|u?[a-z]+\d+)|CLWASM_.*[^_])$/.test(name)
    ? 'is a name of the header'
    : undefined;
}

/** Why a function cannot have this name, if it cannot. */
export function nameProblem(name: string): string | undefined {
  return (
    reservation(name) ?? (CALLED_UNSEEN.has(name) ? 'would replace the function that C programs rely on' : undefined)
  );
}

function identifier(name: string): string {
  return name.replace(/\W/g, '_').replace(/^(?=\d|$)/, '_');
}

export function functionName(prefix: string, kernel: string): string {
  return identifier(prefix + kernel);
}

/** The names of one scope. */
export class Names {
  private readonly taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  takeIfFree(name: string): boolean {
    const isFree = name === identifier(name) && !this.taken.has(name) && !reservation(name);
    if (isFree) this.taken.add(name);
    return isFree;
  }

  /** A legal and new name, as close to the wanted one as can be. */
  take(wanted: string): string {
    let name = identifier(wanted);
    while (!this.takeIfFree(name)) name += '_';
    return name;
  }
}
