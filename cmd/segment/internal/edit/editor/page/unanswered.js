// Applies to a copy of the work the actions that the server has not answered, so that a download lacks none.
// A stroke then covers only what the brush did, since spreading it takes the graph.

import { areasOf, expand, runsOf } from "./runs.js";

/** @import { Action, Edits, Point, Runs, Segment } from "./types.d.ts" */

/** @param {Point} point @param {Point} from @param {Point} to */
function distance([x, y], [fromX, fromY], [toX, toY]) {
  const dx = toX - fromX, dy = toY - fromY, along = Math.min(Math.max(((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(x - fromX - along * dx, y - fromY - along * dy);
}

/** @param {Runs} mask @param {{points: Point[], radius: number}} stroke @param {number} label */
function paint(mask, { points, radius }, label) {
  const reach = Math.max(radius, Math.SQRT1_2), lines = points.map((to, i) => [points[i - 1] ?? to, to]);
  return mask.map((row, y) => {
    const near = lines.filter(([from, to]) => Math.min(from[1], to[1]) - reach <= y + 1 && y <= Math.max(from[1], to[1]) + reach);
    return near.length ? runsOf(expand(row).map((old, x) => (near.some(([from, to]) => distance([x + 0.5, y + 0.5], from, to) <= reach) ? label : old))) : row;
  });
}

/** @param {Edits} edits @param {Action[]} actions @param {Segment[]} classes that may not be in the mask yet */
export function withActions(edits, actions, classes) {
  let { mask, painted } = edits;
  const known = new Map([...classes, ...edits.segments].map(segment => [segment.label, segment])), fresh = Math.max(0, ...known.keys()) + 1;
  /** @param {number[]} labels @param {Partial<Segment>} changes */
  const set = (labels, changes) => labels.forEach(label => known.set(label, { ...known.get(label), label, ...changes }));
  for (const action of actions) {
    if ("points" in action) {
      const label = action.type === "erase" ? 0 : action.target || fresh;
      [mask, painted] = [paint(mask, action, label), paint(painted, action, Math.min(label, 1))];
      set([label], { locked: true });
    } else if (action.type === "merge") {
      mask = mask.map(row => row.map((value, i) => (i % 2 === 0 && action.labels.includes(value) ? action.labels[0] : value)));
      set(action.labels, { locked: true, name: action.name });
    } else if (action.type === "name") {
      set(action.labels, { name: action.name });
    } else if (action.type === "lock" || action.type === "hide") {
      set(action.labels, action.type === "lock" ? { locked: action.on } : { hidden: action.on });
    }
  }
  const segments = areasOf(mask).flatMap((_, label) => (label && known.get(label)) || []);
  return { ...edits, segments, mask, painted };
}
