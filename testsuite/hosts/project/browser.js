// For a page or a worker.
import * as kernels from './gen/kernels.js';
import { probeCl } from './probe-cl.js';
import { probe } from './probe.js';

const binary = new Uint8Array(await (await fetch('gen/kernels.wasm')).arrayBuffer());
console.log(JSON.stringify({ cl: await probeCl(binary), ...(await probe(kernels)) }));
