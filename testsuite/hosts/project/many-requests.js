// Prints how much memory is in use after each thousand of 10,000 requests, which come 20 at a time.
import { answer } from './answer.js';

const samples = [];
for (let first = 0; first < 10_000; first += 20) {
  const answers = await Promise.all(Array.from({ length: 20 }, (_, index) => answer(first + index)));
  if (answers.some(({ value }, index) => value !== 2 * (first + index) + 100)) throw new Error('a wrong answer');
  if ((first + 20) % 1000 > 0) continue;
  globalThis.gc();
  samples.push({ kernel: answers[19].memoryBytes, script: process.memoryUsage().heapUsed });
}
console.log(JSON.stringify(samples));
