// Version numbers, packed as `cl_version` packs them.

export const CL_NAME_VERSION_MAX_NAME_SIZE = 64;
export const CL_VERSION_MAJOR_BITS = 10;
export const CL_VERSION_MINOR_BITS = 10;
export const CL_VERSION_PATCH_BITS = 12;
export const CL_VERSION_MAJOR_MASK = 0x3ff;
export const CL_VERSION_MINOR_MASK = 0x3ff;
export const CL_VERSION_PATCH_MASK = 0xfff;

/** The first part of a packed version. */
export function CL_VERSION_MAJOR(version: number): number {
  return version >>> (CL_VERSION_MINOR_BITS + CL_VERSION_PATCH_BITS);
}

/** The second part of a packed version. */
export function CL_VERSION_MINOR(version: number): number {
  return (version >>> CL_VERSION_PATCH_BITS) & CL_VERSION_MINOR_MASK;
}

/** The third part of a packed version. */
export function CL_VERSION_PATCH(version: number): number {
  return version & CL_VERSION_PATCH_MASK;
}

/** Packs a version into one number. */
export function CL_MAKE_VERSION(major: number, minor: number, patch: number): number {
  const upper = ((major & CL_VERSION_MAJOR_MASK) << CL_VERSION_MINOR_BITS) | (minor & CL_VERSION_MINOR_MASK);
  return ((upper << CL_VERSION_PATCH_BITS) | (patch & CL_VERSION_PATCH_MASK)) >>> 0;
}
