// What the compiler tells the runtime about a program. It is stored as JSON in the `clwasm` section.

export type ScalarName =
  'bool' | 'char' | 'uchar' | 'short' | 'ushort' | 'int' | 'uint' | 'long' | 'ulong' | 'half' | 'float' | 'double';

interface Field {
  readonly name: string;
  readonly offset: number;
  readonly type: DataType;
}

/** The layout of bytes that pass between host and kernel. Enumerations, pointers and `size_t` appear as integers. */
export type DataType =
  /** `signless` marks an integer whose source does not say whether it has a sign. */
  | { readonly kind: 'number'; readonly scalar: ScalarName; readonly lanes: number; readonly signless?: true }
  | { readonly kind: 'array'; readonly element: DataType; readonly length: number }
  | {
      readonly kind: 'struct' | 'union';
      readonly name: string;
      readonly size: number;
      readonly fields: readonly Field[];
    };

export type ImageShape = '1d' | '1d_array' | '1d_buffer' | '2d' | '2d_array' | '2d_depth' | '2d_array_depth' | '3d';
export type Access = 'read_only' | 'write_only' | 'read_write';
export type Qualifier = 'const' | 'restrict' | 'volatile';

/** What a parameter takes, and so what its bytes in the launch block hold. */
export type ParameterKind =
  /** The address of a buffer, or 0. `pointee` is absent for `void` and incomplete types. */
  | { readonly kind: 'global' | 'constant'; readonly pointee?: DataType }
  /** An offset from the start of the thread's local memory. */
  | { readonly kind: 'local'; readonly pointee?: DataType }
  /** The value itself. */
  | { readonly kind: 'value'; readonly type: DataType }
  /** The address of an image descriptor. */
  | { readonly kind: 'image'; readonly shape: ImageShape; readonly access: Access }
  /** The sampler's `CLK_` bits. */
  | { readonly kind: 'sampler' }
  /** The address of a pipe. */
  | { readonly kind: 'pipe'; readonly access: Access; readonly packet?: DataType }
  /** The size of a device queue. */
  | { readonly kind: 'queue' };

export type Parameter = ParameterKind & {
  readonly name: string;
  /** As `CL_KERNEL_ARG_TYPE_NAME` gives it. */
  readonly typeName: string;
  /** As `CL_KERNEL_ARG_TYPE_QUALIFIER` gives them: `const` and `volatile` describe the pointee. */
  readonly qualifiers: readonly Qualifier[];
};

/** What a kernel's declaration says. */
export interface KernelSignature {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** From `reqd_work_group_size`. */
  readonly requiredGroupSize?: readonly [number, number, number];
  /** Present where an attribute or a build option chose it. */
  readonly subGroupSize?: number;
  /** Whether the work-items of a sub-group run each instruction together, as those of a GPU do. */
  readonly lockStep?: true;
  /** The number of sub-groups that a whole work-group must have. */
  readonly subGroupCount?: number;
  /** As `CL_KERNEL_ATTRIBUTES` gives them. */
  readonly attributes: string;
  /** Whether the global size must be a multiple of the local size. */
  readonly uniformGroups: boolean;
  /** Made of a block, and hidden from the host. It takes its captures as one value, then its local pointers. */
  readonly isBlock?: true;
}

/** A compiled kernel. Its entry point is the export named `name`. */
export interface KernelManifest extends KernelSignature {
  /**
   * False if nothing in the kernel can tell how work-items are grouped. The runtime then ignores the local size and
   * must launch groups that are `n` long in `laneDimension` and 1 in the others, for any `n` it likes.
   */
  readonly observesGroups: boolean;
  /** The dimension whose neighbouring work-items run side by side. Groups are still numbered x first. */
  readonly laneDimension: 0 | 1;
  /** How many neighbouring work-items the widest code runs in one step. */
  readonly width: number;
  /** A rough count of the operations that one work-item runs, to size the first chunks of a launch. */
  readonly cost: number;
  /** Local memory that the kernel declares. Local arguments go after it. */
  readonly localBytes: number;
  /** Private memory that a thread needs whatever the size of the group. */
  readonly frameBytes: number;
  /** Further private memory for each work-item of a group: what it keeps across barriers. */
  readonly itemBytes: number;
  /** Whether the launch block needs a `printf` buffer. */
  readonly prints: boolean;
  /** Whether it checks itself. It then needs the bounds of its arguments, and must run on the calling thread alone. */
  readonly sanitized?: true;
  /** Whether it needs the buffer of device-queue.ts. */
  readonly enqueues?: true;
}

/** Program-scope variables. The runtime places one copy in each context that uses the program. */
export interface DataManifest {
  /** The initial bytes follow the manifest in the section; the rest, up to this size, is zero. */
  readonly size: number;
  /** How much of that is in the global address space, if not all. */
  readonly globalSize?: number;
  readonly alignment: number;
  /** Offsets of 32-bit words to which the address of the data is added. */
  readonly relocations: readonly number[];
}

/** The code from this offset in the module on is of this `file:line`, or of none if that is empty. */
export type Line = readonly [offset: number, place: string];

export interface Manifest {
  /** With `-g`, in the order of their offsets. */
  readonly lines?: readonly Line[];
  readonly buildOptions: string;
  readonly kernels: readonly KernelManifest[];
  readonly data: DataManifest;
}
