// The types of the host API, under their C names.

/** An OpenCL object. `using` releases it. */
export interface Opaque<Kind extends string> {
  readonly kind: Kind;
  [Symbol.dispose](): void;
}

export type cl_platform_id = Opaque<'platform'>;
export type cl_device_id = Opaque<'device'>;
export type cl_context = Opaque<'context'>;
export type cl_command_queue = Opaque<'queue'>;
export type cl_mem = Opaque<'memory'>;
export type cl_sampler = Opaque<'sampler'>;
export type cl_program = Opaque<'program'>;
export type cl_kernel = Opaque<'kernel'>;
export type cl_event = Opaque<'event'>;

/** A boolean, or `CL_TRUE` or `CL_FALSE`. */
export type cl_bool = boolean | number;

/** Names and values in turn, as in C. The closing 0 may be left out. */
export type PropertyList<Value = number> = readonly (number | Value)[] | null;

/** The events that must complete before a command starts. */
export type WaitList = readonly cl_event[] | null;

/** One to three sizes, or coordinates. */
export type Sizes = ArrayLike<number>;

export interface cl_image_format {
  readonly image_channel_order: number;
  readonly image_channel_data_type: number;
}

/** A field that is left out is 0 or `NULL`. */
export interface cl_image_desc {
  readonly image_type: number;
  readonly image_width: number;
  readonly image_height?: number;
  readonly image_depth?: number;
  readonly image_array_size?: number;
  readonly image_row_pitch?: number;
  readonly image_slice_pitch?: number;
  readonly num_mip_levels?: number;
  readonly num_samples?: number;
  readonly buffer?: cl_mem | null;
  readonly mem_object?: cl_mem | null;
}

export interface cl_buffer_region {
  readonly origin: number;
  readonly size: number;
}

export interface cl_name_version {
  readonly version: number;
  readonly name: string;
}

export interface cl_device_integer_dot_product_acceleration_properties {
  readonly signed_accelerated: boolean;
  readonly unsigned_accelerated: boolean;
  readonly mixed_signedness_accelerated: boolean;
  readonly accumulating_saturating_signed_accelerated: boolean;
  readonly accumulating_saturating_unsigned_accelerated: boolean;
  readonly accumulating_saturating_mixed_signedness_accelerated: boolean;
}

export interface MappedBuffer {
  /** Holds the buffer's bytes from when `event` completes until it is unmapped. */
  readonly view: Uint8Array;
  readonly event: cl_event;
}

export interface MappedImage extends MappedBuffer {
  readonly image_row_pitch: number;
  readonly image_slice_pitch: number;
}

export interface WaitOptions {
  /** Fails the commands that are waited for, and rejects the wait with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called now and then with the part of their kernels that has run, and with 1 at the end. */
  readonly onProgress?: (fraction: number) => void;
}
