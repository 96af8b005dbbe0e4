// `clwasm/online` under Node: the same compiler, behind the cache.
import { installCompiler } from '../../runtime/cl/objects/compiler.ts';
import { isCacheOn } from '../cache/index.ts';
import { connect } from './blocking.ts';
import { cachedCompiler } from './cached.ts';

// A bundle has no script for a thread, and a host may forbid one. Then the compiler is loaded now, to be ready.
const answer = (isCacheOn({}) && (await connect().catch(() => false as const))) || (await import('./calls.ts')).answer;

installCompiler(cachedCompiler(answer));
