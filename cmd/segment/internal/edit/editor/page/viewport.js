// Zoom and pan: where the picture lies on the stage, in CSS pixels.

import { element } from "./dom.js";
import { state, update } from "./state.js";

/** @import { Point } from "./types.d.ts" */

const MARGIN = 16;
const CLOSEST = 48;
const stage = element("#stage");

export const viewport = { x: 0, y: 0, scale: 1, width: 0, height: 0 };
let fitted = true;

const pictureSize = () => state.view?.edits.picture ?? { width: 1, height: 1 };

function fittingScale() {
  const { width, height } = pictureSize();
  return Math.min(Math.max(viewport.width - 2 * MARGIN, 1) / width, Math.max(viewport.height - 2 * MARGIN, 1) / height, CLOSEST);
}

export function fit() {
  const { width, height } = pictureSize(), scale = fittingScale();
  Object.assign(viewport, { scale, x: (viewport.width - scale * width) / 2, y: (viewport.height - scale * height) / 2 });
  fitted = true;
  update();
}

/** pan never lets the picture leave the stage. @param {number} dx @param {number} dy */
export function pan(dx, dy) {
  const { width, height } = pictureSize(), kept = 3 * MARGIN;
  viewport.x = Math.min(Math.max(viewport.x + dx, kept - viewport.scale * width), viewport.width - kept);
  viewport.y = Math.min(Math.max(viewport.y + dy, kept - viewport.scale * height), viewport.height - kept);
  fitted = false;
  update();
}

/** @param {number} factor @param {Point} about the point of the stage that stays in place */
export function zoom(factor, about = [viewport.width / 2, viewport.height / 2]) {
  const [x, y] = toPicture(about), before = viewport.scale;
  viewport.scale = Math.min(Math.max(before * factor, Math.min(fittingScale() / 2, 1)), CLOSEST);
  pan(x * (before - viewport.scale), y * (before - viewport.scale));
}

/** @param {Point} point @returns {Point} */
export const toPicture = ([x, y]) => [(x - viewport.x) / viewport.scale, (y - viewport.y) / viewport.scale];

new ResizeObserver(([{ contentRect: { width, height } }]) => {
  const dx = (width - viewport.width) / 2, dy = (height - viewport.height) / 2;
  Object.assign(viewport, { width, height });
  if (fitted) fit();
  else pan(dx, dy);
}).observe(stage);
