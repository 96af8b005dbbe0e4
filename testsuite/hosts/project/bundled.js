// What each bundler is given. It has no top-level await, which CommonJS and plain scripts lack.
import * as kernels from './kernels.cl';
import { probe } from './probe.js';

probe(kernels).then((report) => console.log(JSON.stringify(report)));
