// Holds the models of the extensions against each installed implementation of OpenCL that has them.
// Usage: npm run against-peers
import { installedDrivers } from '../peers/drivers.ts';
import { runOnPeer } from '../peers/native.ts';
import { type Call, faultsOf, jobOf } from './calls.ts';
import { BIT_OPERATIONS, DOT_PRODUCTS, floatAtomics } from './extension-models.ts';

/** By the macro of the feature. */
const FAMILIES: Record<string, readonly Call[]> = {
  cl_khr_extended_bit_ops: BIT_OPERATIONS,
  cl_khr_integer_dot_product: DOT_PRODUCTS,
  __opencl_c_ext_fp16_global_atomic_add: floatAtomics('half', 'global'),
  cl_ext_float_atomics: [...floatAtomics('float', 'global'), ...floatAtomics('double', 'global')],
};
const ABSENT = 'the feature is absent';

const drivers = installedDrivers();
if (drivers.length === 0)
  throw new Error('no implementation of OpenCL is installed: see CLWASM_PEERS in docs/performance.md');
for (const driver of drivers) {
  for (const [macro, calls] of Object.entries(FAMILIES)) {
    const job = jobOf(calls, 1);
    const source = `#ifndef ${macro}\n#error ${ABSENT}\n#endif\n${job.source}`;
    const faults = faultsOf(calls, runOnPeer(driver, { ...job, source }));
    const isAbsent = faults[0]?.includes(ABSENT);
    console.log(
      `${driver.name}, ${macro}: ${isAbsent ? 'absent' : faults.join('\n  ') || `${calls.length} calls agree`}`,
    );
    if (faults.length > 0 && !isAbsent) process.exitCode = 1;
  }
}
