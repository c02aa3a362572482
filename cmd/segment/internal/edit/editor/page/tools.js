// What each tool does between a press and its release. Points are in pixels of the picture.

import { ask, element, make } from "./dom.js";
import { tell } from "./notices.js";
import { labelAt, labelsAlong } from "./runs.js";
import { act } from "./server.js";
import { hasClasses, highlight, NEW, segmentOf, state, tintOf, update } from "./state.js";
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

/** join merges segments into the first, and asks which name to keep if they have several. @param {number[]} labels */
async function join(labels) {
  const names = [...new Set(labels.flatMap(label => segmentOf(label)?.name || []))];
  let name = names[0] ?? "";
  if (names.length > 1) {
    element("#naming-choices").replaceChildren(...names.map(value => Object.assign(make("button", value), { value, className: "primary" })));
    if (!(name = await ask("#naming"))) return;
  }
  update({ selected: labels[0], merging: labels[0] });
  act({ type: "merge", labels, name });
}

/** joinOrSelect merges a segment into the selected one, or selects it if there is none. @param {number} label */
export function joinOrSelect(label) {
  const { selected } = state;
  if (selected > 0 && label && label !== selected && !hasClasses()) join([selected, label]);
  else update({ selected: label, merging: label });
}

/** @param {Ink} ink */
const wipe = ink => update({ inks: state.inks.filter(other => other !== ink) });

/** @param {Point} start @returns {Gesture} */
function select(start) {
  return { move() {}, cancel() {}, end: () => update({ selected: labelUnder(start), merging: 0 }) };
}

/** A click joins one segment to those clicked before. A drag joins all that it crosses to each other. @param {Point} start @returns {Gesture} */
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
      if (state.tool === "merge" && state.merging !== state.selected) state.selected = 0; // Another tool has left it.
      if (labels.length < 2 || hasClasses()) joinOrSelect(labels[0] ?? 0);
      else join(labels);
    },
  };
}

/** With nothing selected, paint extends the segment that it starts in. @param {"stroke" | "brush" | "erase"} type @param {Point} start @returns {Gesture} */
function paint(type, start) {
  const label = state.selected || (hasClasses() ? 0 : labelUnder(start));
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
      const chosen = label || !hasClasses() && ink.points.map(labelUnder).find(Boolean) || 0;
      if (!chosen && implied) {
        tell(`First select the ${hasClasses() ? "class" : "segment"} to paint with, or press New`);
      } else {
        // Of two quick strokes for a new segment, the second belongs to what the first made.
        await act(() => ({ type, points: ink.points, radius: ink.radius, implied, target: Math.max(chosen === NEW ? state.selected : chosen, 0) }));
      }
      wipe(ink);
    },
  };
}

/** @param {Exclude<Tool, "pan">} tool @param {Point} start */
export function begin(tool, start) {
  return tool === "select" ? select(start) : tool === "merge" ? merge(start) : paint(tool, start);
}
