// A job is one program and its launches, in a form that clwasm and the native implementations both run.

/** A 2D image. `order` and `channel` are the names of constants without their `CL_`. */
export interface ImageShape {
  readonly width: number;
  readonly height: number;
  readonly order: string;
  readonly channel: string;
}

export type Argument =
  | { readonly kind: 'value' | 'buffer'; readonly bytes: Uint8Array }
  | ({ readonly kind: 'image'; readonly bytes: Uint8Array } & ImageShape)
  | { readonly kind: 'null' }
  | { readonly kind: 'local'; readonly size: number }
  | { readonly kind: 'sampler'; readonly normalized: boolean; readonly addressing: string; readonly filter: string };

export interface Launch {
  readonly kernel: string;
  readonly global: readonly number[];
  readonly local?: readonly number[];
  readonly offset?: readonly number[];
  readonly args: readonly Argument[];
}

export interface Job {
  readonly source: string;
  /** Headers are looked for beside it. */
  readonly file: string;
  readonly options: string;
  readonly launches: readonly Launch[];
  /** Asks a native peer to time each launch too. */
  readonly timed?: boolean;
}

interface Failure {
  readonly error: string;
}

/** For each argument, what its buffer or image holds after the launch. Other arguments give no bytes. */
export type LaunchResult =
  | Failure
  | { readonly memories: readonly Uint8Array[]; readonly milliseconds?: number; readonly cpuMilliseconds?: number };

/** A failure here means that the program was refused. */
export type JobResult = Failure | { readonly launches: readonly LaunchResult[] };

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
