// Turns the mouse, pen and fingers on the stage into gestures.

import { element } from "./dom.js";
import { editable, highlight, state, watch } from "./state.js";
import { begin, labelUnder } from "./tools.js";
import { pan, toPicture, viewport, zoom } from "./viewport.js";

/** @import { Point, Tool } from "./types.d.ts" */

const stage = element("#stage"), cursor = element("#cursor");
const MIDDLE = 1, RIGHT = 2, PEN_ERASER = 5;

/** Where each pointer that is down was last. With no gesture, they pan and zoom. @type {Map<number, Point>} */
const pressed = new Map();
/** @type {import("./tools.js").Gesture | undefined} */
let gesture;
let firstType = "";
/** Where a mouse or pen hovers. @type {Point | undefined} */
let hovering;

/** @returns {Tool} */
const presentTool = () => (state.spaceHeld || state.mode === "eigenvectors" ? "pan" : state.tool);
/** @param {Tool} tool */
export const paints = tool => tool === "stroke" || tool === "brush" || tool === "erase";

/** @param {MouseEvent} event @returns {Point} */
function onStage(event) {
  const { left, top } = stage.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** @param {PointerEvent} event @returns {Tool} */
function toolFor(event) {
  const tool = presentTool();
  if (tool === "pan" || event.button === MIDDLE) return "pan";
  if (event.button === RIGHT || event.altKey) return "select";
  if (event.button === PEN_ERASER) return "erase";
  return tool === "select" && event.shiftKey ? "merge" : tool;
}

/** cancelGesture reports whether there was one. */
export function cancelGesture() {
  const cancelled = gesture;
  gesture = undefined;
  cancelled?.cancel();
  return Boolean(cancelled);
}

stage.onpointerdown = event => {
  if (!editable() || pressed.size > 0 && firstType === "pen") return; // That would be the palm.
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  event.preventDefault();
  cancelGesture();
  if (event.pointerType === "pen") pressed.clear();
  stage.setPointerCapture(event.pointerId);
  pressed.set(event.pointerId, onStage(event));
  if (pressed.size > 1) return;
  firstType = event.pointerType;
  const tool = toolFor(event);
  if (tool !== "pan") gesture = begin(tool, toPicture(onStage(event)));
};

stage.onpointermove = event => {
  const at = onStage(event), last = pressed.get(event.pointerId);
  hovering = event.pointerType === "touch" ? undefined : at;
  showCursor();
  if (!last) {
    const picks = presentTool() === "select" || presentTool() === "merge";
    if (!gesture) highlight(picks && hovering ? [labelUnder(toPicture(at))] : []);
    return;
  }
  pressed.set(event.pointerId, at);
  if (gesture) {
    for (const step of [...event.getCoalescedEvents?.() ?? [], event]) gesture.move(toPicture(onStage(step)));
    return;
  }
  const other = [...pressed.values()].find(point => point !== at);
  if (!other) return pan(at[0] - last[0], at[1] - last[1]);
  /** @param {Point} point */
  const spread = point => 1 + Math.hypot(point[0] - other[0], point[1] - other[1]);
  pan((at[0] - last[0]) / 2, (at[1] - last[1]) / 2);
  zoom(spread(at) / spread(last), [(at[0] + other[0]) / 2, (at[1] + other[1]) / 2]);
};

stage.onpointerup = event => {
  if (!pressed.delete(event.pointerId)) return;
  if (state.view && !state.waiting) gesture?.end(); // Without a server it waits, and a download has it.
  else gesture?.cancel();
  gesture = undefined;
};

stage.onpointercancel = event => {
  if (pressed.delete(event.pointerId)) cancelGesture();
};

stage.onpointerleave = () => {
  hovering = undefined;
  showCursor();
  highlight([]);
};

stage.oncontextmenu = event => event.preventDefault();

/** When two fingers last moved on a touchpad. */
let lastSwipe = -Infinity;

/** isSwipe tells a touchpad from a wheel, which clicks in large steps along one axis. A swipe starts gently. @param {WheelEvent} event */
function isSwipe({ ctrlKey, deltaMode, deltaX, deltaY, timeStamp }) {
  if (ctrlKey || deltaMode || !deltaX && Math.abs(deltaY) >= 50 && timeStamp - lastSwipe > 200) return false;
  lastSwipe = timeStamp;
  return true;
}

stage.addEventListener("wheel", event => {
  event.preventDefault();
  if (isSwipe(event)) return pan(-event.deltaX, -event.deltaY);
  // A touchpad's pinch comes as small steps with the control key.
  const steps = event.deltaY / (event.deltaMode ? 12 : event.ctrlKey ? 100 : 500);
  zoom(Math.exp(-Math.min(Math.max(steps, -0.4), 0.4)), onStage(event));
}, { passive: false });

function showCursor() {
  const tool = presentTool();
  if (stage.dataset.tool !== tool) stage.dataset.tool = tool;
  cursor.hidden = !hovering || !paints(tool);
  if (!hovering || cursor.hidden) return;
  const side = `${state.size * viewport.scale}px`;
  Object.assign(cursor.style, { transform: `translate(${hovering[0]}px, ${hovering[1]}px)`, width: side, height: side });
}

watch(showCursor);
