// Why a module cannot be read. The first fault ends the reading, as the rest of a damaged binary means little.

export class Refusal extends Error {
  /** The instruction at fault. */
  place: string | undefined;
}

/** The module breaks a rule of SPIR-V or of its OpenCL environment. */
export function invalid(fault: string): never {
  throw new Refusal(`invalid SPIR-V: ${fault}`);
}

export function unsupported(what: string): never {
  throw new Refusal(`${what} is not supported`);
}

/** An id does not stand for what is needed, or not yet. */
export class NotDefined extends Refusal {}

export function notDefined(id: number, what: string): never {
  throw new NotDefined(`invalid SPIR-V: %${id} is not ${what}`);
}
