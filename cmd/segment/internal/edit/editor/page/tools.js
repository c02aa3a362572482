// What each tool does between a press and its release. Points are in pixels of the picture.

import { tell } from "./notices.js";
import { labelAt, labelsAlong } from "./runs.js";
import { act } from "./server.js";
import { highlight, NEW, state, tintOf, update } from "./state.js";
import { viewport } from "./viewport.js";

/** @import { Ink, Point, Tool } from "./types.d.ts" */

/**
 * @typedef {object} Gesture
 * @property {(point: Point) => void} move
 * @property {() => void} end
 * @property {() => void} cancel
 */

const MOST_POINTS = 4096;
/** How far, in CSS pixels, a click may slip. */
const SLIP = 6;

const mask = () => state.view?.edits.mask ?? [];
/** @param {Point} a @param {Point} b */
const onScreenBetween = (a, b) => viewport.scale * Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @param {Point} point */
export const labelUnder = point => labelAt(mask(), point);

/** joinOrSelect merges a segment into the selected one, or selects it if there is none. @param {number} label */
export function joinOrSelect(label) {
  const { selected } = state;
  if (selected > 0 && label && label !== selected) act({ type: "merge", labels: [selected, label] });
  else update({ selected: label === selected ? 0 : label });
}

/** @param {Ink} ink */
const wipe = ink => update({ inks: state.inks.filter(other => other !== ink) });

/** @param {Point} start @returns {Gesture} */
function select(start) {
  return { move() {}, cancel() {}, end: () => update({ selected: labelUnder(start) }) };
}

/** A click joins one segment to the selection. A drag joins all that it crosses to each other. @param {Point} start @returns {Gesture} */
function merge(start) {
  /** @type {Ink} */
  const ink = { points: [start], radius: 1.5 / viewport.scale, color: "#ffffff" };
  const crossed = new Set(labelsAlong(mask(), start, start));
  update({ inks: [...state.inks, ink] });
  const cancel = () => {
    wipe(ink);
    highlight([]);
  };
  return {
    cancel,
    move(point) {
      if (ink.points.length === 1 && onScreenBetween(start, point) < SLIP) return;
      for (const label of labelsAlong(mask(), ink.points[ink.points.length - 1], point)) crossed.add(label);
      ink.points.push(point);
      update({ highlighted: [...crossed] });
    },
    end() {
      cancel();
      const labels = [...crossed];
      if (labels.length < 2) return joinOrSelect(labels[0] ?? 0);
      update({ selected: labels[0] });
      act({ type: "merge", labels });
    },
  };
}

/** With nothing selected, paint extends the segment that it starts in. @param {"stroke" | "brush" | "erase"} type @param {Point} start @returns {Gesture} */
function paint(type, start) {
  const label = state.selected || labelUnder(start);
  /** @type {Ink} */
  const ink = { points: [start], radius: state.size / 2, color: type === "erase" ? "#505050" : tintOf(label) };
  const implied = !state.selected && type !== "erase";
  update({ inks: [...state.inks, ink] });
  return {
    cancel: () => wipe(ink),
    move(point) {
      if (onScreenBetween(ink.points[ink.points.length - 1], point) < 1) return;
      if (ink.points.length === MOST_POINTS) ink.points = ink.points.filter((_, i) => i % 2 === 0);
      ink.points.push(point);
      update();
    },
    async end() {
      const met = new Set(implied ? ink.points.map(labelUnder).filter(Boolean) : []);
      const chosen = label || [...met][0] || 0;
      if (implied && met.size < 2) tell("Start inside a segment and paint beyond it, or first select the segment to paint with");
      if (chosen || type === "erase") {
        // Of two quick strokes for a new segment, the second belongs to what the first made.
        await act(() => ({ type, points: ink.points, radius: ink.radius, target: Math.max(chosen === NEW ? state.selected : chosen, 0) }));
      }
      wipe(ink);
    },
  };
}

/** @param {Exclude<Tool, "pan">} tool @param {Point} start */
export function begin(tool, start) {
  return tool === "select" ? select(start) : tool === "merge" ? merge(start) : paint(tool, start);
}
