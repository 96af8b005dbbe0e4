// Asks for all the bands at once and puts them together. The platform does the scheduling.
import { deepStrictEqual } from 'node:assert';
import { invoke } from './platform.js';

const size = 1000;
const bandRows = 300;

const picture = new Uint16Array(size * size);
const firstRows = Array.from({ length: Math.ceil(size / bandRows) }, (_, band) => band * bandRows);
await Promise.all(
  firstRows.map(async (firstRow) => {
    picture.set(await invoke({ size, firstRow, rows: Math.min(bandRows, size - firstRow) }), firstRow * size);
  }),
);

deepStrictEqual(picture, await invoke({ size, firstRow: 0, rows: size }));
const area = picture.filter((steps) => steps === 1000).length * (2.6 / size) ** 2;
console.log(`${firstRows.length} instances gave the same picture as one. The set's area is ${area.toFixed(2)}.`);
