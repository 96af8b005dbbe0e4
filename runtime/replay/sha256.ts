// SHA-256 (FIPS 180-4). `clBuildProgram` is synchronous, and the only hash that all hosts have is not.
import type { Hash } from './digest.ts';

const BLOCK_BYTES = 64;

const isPrime = (number: number): boolean =>
  number > 1 && Array.from({ length: Math.sqrt(number) - 1 }, (_, index) => number % (index + 2)).every(Boolean);
const PRIMES = Array.from({ length: 312 }, (_, number) => number).filter(isPrime);

/** The first 32 bits of the fraction. No root here is so near a boundary that an engine's rounding could show. */
const fractionOf = (root: number): number => ((root % 1) * 2 ** 32) | 0;
const INITIAL = PRIMES.slice(0, 8).map(Math.sqrt).map(fractionOf);
const ROUNDS = PRIMES.map(Math.cbrt).map(fractionOf);

const rotate = (word: number, bits: number): number => (word >>> bits) | (word << (32 - bits));

export class Sha256 implements Hash {
  readonly #state = Int32Array.from(INITIAL);
  readonly #block = new DataView(new ArrayBuffer(BLOCK_BYTES));
  readonly #schedule = new Int32Array(ROUNDS.length);
  #length = 0;

  update(data: string | Uint8Array): void {
    for (const byte of typeof data === 'string' ? new TextEncoder().encode(data) : data) this.#add(byte);
  }

  digest(): string {
    const bits = this.#length * 8;
    this.#add(0x80);
    while (this.#length % BLOCK_BYTES !== BLOCK_BYTES - 8) this.#add(0);
    this.#block.setBigUint64(BLOCK_BYTES - 8, BigInt(bits));
    this.#compress();
    return Array.from(this.#state, (word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
  }

  #add(byte: number): void {
    this.#block.setUint8(this.#length++ % BLOCK_BYTES, byte);
    if (this.#length % BLOCK_BYTES === 0) this.#compress();
  }

  #compress(): void {
    const words = this.#schedule;
    for (let round = 0; round < 16; round++) words[round] = this.#block.getInt32(4 * round);
    for (let round = 16; round < words.length; round++) {
      const [early, late] = [words[round - 15], words[round - 2]];
      const mixed =
        (rotate(early, 7) ^ rotate(early, 18) ^ (early >>> 3)) + (rotate(late, 17) ^ rotate(late, 19) ^ (late >>> 10));
      words[round] = words[round - 16] + words[round - 7] + mixed;
    }
    let [a, b, c, d, e, f, g, h] = this.#state;
    for (let round = 0; round < words.length; round++) {
      const choice = (e & f) ^ (~e & g);
      const majority = (a & b) ^ (a & c) ^ (b & c);
      const first = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + choice + ROUNDS[round] + words[round];
      const second = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + majority;
      [a, b, c, d, e, f, g, h] = [(first + second) | 0, a, b, c, (d + first) | 0, e, f, g];
    }
    [a, b, c, d, e, f, g, h].forEach((word, index) => (this.#state[index] += word));
  }
}
