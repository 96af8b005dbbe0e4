// A function as Cloudflare runs it, with the module that `--module` writes.
import * as kernels from './gen/kernels.js';
import source from './gen/kernels.wasm';
import { answer } from './answer.js';
import { probeCl } from './probe-cl.js';
import { probe } from './probe.js';

await kernels.default({ source });

export default {
  async fetch(request) {
    const number = new URL(request.url).pathname.slice(1);
    if (number) return Response.json(await answer(Number(number)));
    return Response.json({ cl: await probeCl(source), ...(await probe(kernels, { source })) });
  },
};
