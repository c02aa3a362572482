// Questions about a mask that is held as runs.

/** @import { Point, Runs } from "./types.d.ts" */

/** labelAt returns 0 outside the picture. @param {Runs} mask @param {Point} point */
export function labelAt(mask, [x, y]) {
  const row = mask[Math.floor(y)] ?? [];
  for (let i = 0, end = 0; x >= 0 && i < row.length; i += 2) {
    end += row[i + 1];
    if (x < end) return row[i];
  }
  return 0;
}

/** labelsAlong lists the labels other than 0 that a line meets, in order. @param {Runs} mask @param {Point} from @param {Point} to */
export function labelsAlong(mask, from, to) {
  const steps = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1])) + 1;
  /** @type {Set<number>} */
  const labels = new Set();
  for (let i = 0; i <= steps; i++) {
    labels.add(labelAt(mask, [from[0] + (to[0] - from[0]) * i / steps, from[1] + (to[1] - from[1]) * i / steps]));
  }
  return [...labels].filter(Boolean);
}

/** @param {Runs} mask */
export function areasOf(mask) {
  const areas = [0];
  for (const row of mask) {
    for (let i = 0; i < row.length; i += 2) areas[row[i]] = (areas[row[i]] ?? 0) + row[i + 1];
  }
  return areas;
}

/**
 * meanColors returns each label's mean red, green and blue, as near as a small copy of the picture tells.
 * @param {Runs} mask
 * @param {number} width of the mask
 * @param {ImageData} small
 */
export function meanColors(mask, width, small) {
  /** @type {number[][]} */
  const sums = [];
  mask.forEach((row, y) => {
    const first = Math.floor(y * small.height / mask.length) * small.width;
    for (let i = 0, x = 0; i < row.length; i += 2) {
      const sum = (sums[row[i]] ??= [0, 0, 0, 0]);
      for (const end = x + row[i + 1]; x < end;) {
        const column = Math.floor(x * small.width / width);
        const length = Math.max(1, Math.min(end, Math.ceil((column + 1) * width / small.width)) - x);
        for (let c = 0; c < 3; c++) sum[c] += length * small.data[4 * (first + column) + c];
        sum[3] += length;
        x += length;
      }
    }
  });
  return sums.map(sum => sum.slice(0, 3).map(total => Math.round(total / sum[3])));
}

/** expand returns the label of each pixel. @param {number[]} row */
export const expand = row => row.flatMap((value, i) => (i % 2 ? Array.from({ length: value }, () => row[i - 1]) : []));

/** runsOf undoes expand. @param {number[]} labels */
export function runsOf(labels) {
  /** @type {number[]} */
  const row = [];
  for (const label of labels) {
    if (row.at(-2) === label) row[row.length - 1]++;
    else row.push(label, 1);
  }
  return row;
}
