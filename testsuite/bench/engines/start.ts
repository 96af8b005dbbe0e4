// Starts an engine on guest.ts, with a server on loopback that gives it its scripts and its tasks.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { type ServerResponse, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { arrayBuffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { prepareFirefox } from '../../peers/firefox.ts';
import { optimiserFlags } from '../timing.ts';
import { type Answer, type Tasks, pack, unpack } from './messages.ts';

const DIST = new URL('../../../', import.meta.url);
const GUEST = new URL('guest.js', import.meta.url);
const PAGE = `<script type="module" src="/${GUEST.href.slice(DIST.href.length)}"></script>`;
/** Shared memory and a fine clock need these. */
const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
const ANSWER_MS = 120_000;

export interface Engine {
  ask<Name extends keyof Tasks>(name: Name, ...args: Parameters<Tasks[Name]>): Promise<ReturnType<Tasks[Name]>>;
  stop(): Promise<void>;
}

/** Starts a program that runs the guest against the server at `url`, and does not optimise in the background. */
type Starter = (program: string, url: URL) => ChildProcess;

const run = (program: string, args: readonly string[], variables = {}): ChildProcess =>
  spawn(program, args, { env: { ...process.env, ...variables }, stdio: 'ignore' });

export const startNode: Starter = (program, url) => {
  const [atOnce] = optimiserFlags(execFileSync(program, ['--print', 'process.versions.v8'], { encoding: 'utf8' }));
  return run(program, [atOnce, fileURLToPath(GUEST), url.href]);
};

export const startBun: Starter = (program, url) =>
  run(program, [fileURLToPath(GUEST), url.href], { BUN_JSC_useConcurrentJIT: '0', DO_NOT_TRACK: '1' });

export const startFirefox: Starter = (program, url) => {
  const profile = mkdtempSync(join(tmpdir(), 'clwasm-firefox-'));
  const preferences = { 'javascript.options.wasm_baselinejit': false, 'dom.max_script_run_time': 0 };
  const { args, variables } = prepareFirefox(profile, url.href, url, preferences);
  return run(program, args, variables).once('exit', () => rmSync(profile, { recursive: true, maxRetries: 5 }));
};

async function sendFile(path: string, response: ServerResponse): Promise<void> {
  const { pathname } = new URL(path, 'http://127.0.0.1');
  const body = path === '/' ? PAGE : await readFile(new URL(`.${pathname}`, DIST)).catch(() => undefined);
  const type = path === '/' ? 'text/html' : 'text/javascript';
  response.writeHead(body ? 200 : 404, { ...ISOLATION, 'Content-Type': type }).end(body);
}

export async function startEngine(program: string, start: Starter): Promise<Engine> {
  const answers = new EventEmitter<{ answer: [Answer] }>();
  let waiting: ServerResponse;
  const server = createServer(async (request, response) => {
    const path = request.url ?? '';
    // Only a request to a proxy names a host.
    if (!path.startsWith('/')) response.writeHead(403).end();
    else if (request.method !== 'POST') await sendFile(path, response);
    else {
      waiting = response;
      answers.emit('answer', await arrayBuffer(request).then(unpack<Answer>, (error) => ({ error: String(error) })));
    }
  });
  // A guest may wait long for its next task, while we compile and cannot see its connection's timers.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const child = start(program, new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
  const ended = once(child, 'exit').then(
    ([code, signal]): Answer => ({ error: `it ended (${signal ?? code})` }),
    (error): Answer => ({ error: String(error) }),
  );
  const nextResult = async (): Promise<unknown> => {
    const answered = once(answers, 'answer', { signal: AbortSignal.timeout(ANSWER_MS) }).then(
      ([answer]): Answer => answer,
      (): Answer => ({ error: `no answer in ${ANSWER_MS / 1000} s` }),
    );
    const answer = await Promise.race([ended, answered]);
    if ('error' in answer) throw new Error(`${program}: ${answer.error}`);
    return answer.result;
  };
  const stop = async (): Promise<void> => {
    child.kill();
    await ended;
    server.close().closeAllConnections();
  };
  try {
    await nextResult();
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    async ask(name, ...args) {
      waiting.end(new Uint8Array(await pack({ name, args }).arrayBuffer()));
      // The guest's tasks have these types.
      return (await nextResult()) as ReturnType<Tasks[typeof name]>;
    },
    stop,
  };
}
