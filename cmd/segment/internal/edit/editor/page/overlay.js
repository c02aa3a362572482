// Paints a mask straight from its runs at the screen's resolution, so that the work does not grow with the picture.

/** @import { Runs } from "./types.d.ts" */

/**
 * @typedef {object} Pen
 * @property {number} color
 * @property {number} rim the colour that sets the line off from any ground
 * @property {number} width in the canvas's pixels
 *
 * @typedef {object} Look
 * @property {number[]} fills a colour for each label
 * @property {number[]} ranks for each label, 0 for no outline or else its place in pens, from 1; the higher of two wins
 * @property {Pen[]} pens
 */

/** pack returns a pixel as a little-endian Uint32Array holds it. @param {number[]} rgb @param {number} alpha from 0 to 1 */
export const pack = ([r, g, b], alpha) => (r | g << 8 | b << 16 | Math.round(255 * alpha) << 24) >>> 0;

/**
 * @param {ImageData} image
 * @param {Runs} mask
 * @param {{x: number, y: number, scale: number}} place of the mask on the image
 * @param {Look} look
 */
export function paintMask(image, mask, place, { fills, ranks, pens }) {
  const { width, height } = image;
  const pixels = new Uint32Array(image.data.buffer).fill(0);
  /** For each pen, the stretches of outline: x from, x to, y. @type {number[][]} */
  const edges = pens.map(() => []);
  /** @type {(a: number, b: number, from: number, to: number, y: number) => void} */
  const addEdge = (a, b, from, to, y) => {
    if (a !== b) edges[Math.max(ranks[a], ranks[b]) - 1]?.push(from, to, y);
  };
  const left = Math.min(Math.max(Math.round(place.x), 0), width);
  const bottom = Math.min(height, Math.round(place.y + place.scale * mask.length));
  /** @type {number[]} */
  let above = [];
  for (let y = Math.max(0, Math.round(place.y)); y < bottom; y++) {
    const source = Math.min(Math.max(Math.floor((y + 0.5 - place.y) / place.scale), 0), mask.length - 1);
    const row = onScreen(mask[source], place, left, width);
    for (let i = 0, x = left; i < row.length; x = row[i + 1], i += 2) {
      pixels.fill(fills[row[i]], y * width + x, y * width + row[i + 1]);
      if (i > 0) addEdge(row[i - 2], row[i], x, x, y);
    }
    for (let i = 0, j = 0, x = left; i < row.length && j < above.length;) {
      const end = Math.min(row[i + 1], above[j + 1]);
      addEdge(row[i], above[j], x, end, y);
      if (row[i + 1] === end) i += 2;
      if (above[j + 1] === end) j += 2;
      x = end;
    }
    above = row;
  }
  pens.forEach((pen, i) => pen.rim && trace(pixels, width, edges[i], pen.width + 2, pen.rim));
  pens.forEach((pen, i) => trace(pixels, width, edges[i], pen.width, pen.color));
}

/**
 * onScreen returns the visible runs of a row as: label, end, label, end, ...
 * @param {number[]} row
 * @param {{x: number, scale: number}} place
 * @param {number} left
 * @param {number} right
 */
function onScreen(row, place, left, right) {
  const runs = [];
  for (let i = 0, x = 0, reached = left; i < row.length && reached < right; i += 2) {
    x += row[i + 1];
    const end = Math.min(Math.round(place.x + place.scale * x), right);
    if (end > reached) runs.push(row[i], (reached = end));
  }
  return runs;
}

/** @param {Uint32Array} pixels @param {number} width @param {number[]} edges @param {number} thickness @param {number} color */
function trace(pixels, width, edges, thickness, color) {
  const before = thickness >> 1, after = thickness - before, height = pixels.length / width;
  for (let i = 0; i < edges.length; i += 3) {
    const from = Math.max(edges[i] - before, 0), to = Math.min(Math.max(edges[i + 1] - 1, edges[i]) + after, width);
    for (let y = Math.max(edges[i + 2] - before, 0); y < Math.min(edges[i + 2] + after, height); y++) {
      for (let at = y * width + from; at < y * width + to; at++) pixels[at] = color;
    }
  }
}
