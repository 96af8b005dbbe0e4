// For hosts that run a file and have a file system.
import { readFileSync } from 'node:fs';
import * as kernels from './gen/kernels.js';
import { probeCl } from './probe-cl.js';
import { probe } from './probe.js';

const binary = readFileSync(new URL('gen/kernels.wasm', import.meta.url));
console.log(JSON.stringify({ cl: await probeCl(binary), ...(await probe(kernels)) }));
