// The controls around the stage: tools, views, the brush's size and the overlay's look.

import { button, element, input, setPressed, setText } from "./dom.js";
import { rename } from "./legend.js";
import { paints } from "./pointer.js";
import { act } from "./server.js";
import { editable, hasClasses, nameOf, NEW, state, strength, tintOf, update, watch } from "./state.js";
import { viewport } from "./viewport.js";

/** @import { Mode, Style, Tool } from "./types.d.ts" */

/** @type {Tool[]} */
const tools = ["select", "merge", "stroke", "brush", "erase", "pan"];
/** @type {Mode[]} */
const modes = ["overlay", "cutout", "eigenvectors"];
/** @type {Style[]} */
const styles = ["tint", "outline", "mean"];
/** @type {Record<string, string>} */
const actionNames = { cut: "the new cut", name: "the name", lock: "the lock", hide: "hiding", erase: "erasing", reset: "starting over", load: "loading", delete: "deleting" };

const size = input("#size"), alpha = input("#alpha");

const largestSize = () => Math.max(2, Math.round(Math.max(state.view?.edits.picture.width ?? 0, state.view?.edits.picture.height ?? 0) / 3));

/** @param {number} pixels */
const resize = pixels => update({ size: Math.min(Math.max(Math.round(pixels), 1), largestSize()) });

/** @param {1 | -1} direction */
export const stepSize = direction => resize(state.size + direction * Math.max(1, state.size / 5));
export const nextStyle = () => update({ overlay: { style: styles[(styles.indexOf(state.overlay.style) + 1) % styles.length] } });

/** @param {Tool} tool */
export function useTool(tool) {
  if (hasClasses() && (tool === "merge" || tool === "stroke")) return;
  update({ tool, merging: 0, highlighted: [], mode: state.mode === "eigenvectors" && tool !== "pan" ? "overlay" : state.mode });
}

export async function startNewSegment() {
  if (!hasClasses()) state.selected = state.selected === NEW ? 0 : NEW;
  useTool(state.tool === "brush" || hasClasses() ? "brush" : "stroke");
  if (hasClasses()) await act({ type: "class" }).then(() => rename(state.selected));
}

export function deleteSelected() {
  if (state.selected > 0) act({ type: "delete", labels: [state.selected] });
}

function hint() {
  const { tool, selected, mode } = state, name = nameOf(selected);
  if (mode === "eigenvectors") return "Drag to pan and scroll to zoom. The lines are the present segments.";
  if (mode === "cutout" && !selected) return "Select a segment in the list to see it alone.";
  const pick = "Right-click selects another.";
  if (hasClasses() && tool !== "pan") {
    return tool === "erase" ? "Paint over strokes to take them away." : selected ? `Paint a few strokes over ${name}, above all where it is wrong.` : "Select a class in the list.";
  }
  return {
    select: "Click a segment to select it. Shift-click merges another into it.",
    merge: selected > 0 && selected === state.merging ? `Click segments to merge them into ${name}. Esc starts afresh.` : "Drag across the segments that belong together, or click them one by one.",
    stroke: selected ? `Draw a line through what belongs to ${name}; the outline follows. ${pick}` : "Draw from a segment into what belongs to it; the outline follows.",
    brush: selected ? `Paint exactly the pixels that belong to ${name}. ${pick}` : "Paint outward from a segment to extend it by exactly those pixels.",
    erase: "Paint pixels to leave them out of every segment.",
    pan: "Drag to pan; the wheel or a pinch zooms. Holding Space pans with any tool.",
  }[tool];
}

/** @param {"undo" | "redo"} id */
function showHistory(id) {
  const control = button(`#${id}`), action = state.view?.[id];
  control.disabled = !action || !editable();
  control.title = `${control.getAttribute("aria-label")}${action ? ` ${actionNames[action] ?? `the ${action}`}` : ""} (${control.dataset.key})`;
}

size.oninput = () => resize(largestSize() ** (size.valueAsNumber / 100));
alpha.oninput = () => update({ overlay: { style: state.overlay.style, alpha: alpha.valueAsNumber } });
for (const style of styles) button(`#style-${style}`).onclick = () => update({ overlay: { style } });

const peek = button("#peek");
peek.onpointerdown = () => update({ bare: true });
peek.onpointerup = peek.onpointerleave = peek.onpointercancel = () => update({ bare: false });
peek.oncontextmenu = event => event.preventDefault();

watch(() => {
  for (const part of document.querySelectorAll("[data-editing]")) part.toggleAttribute("inert", !editable());
  for (const tool of tools) setPressed(button(`#tool-${tool}`), tool === state.tool);
  for (const mode of modes) setPressed(button(`#view-${mode}`), mode === state.mode);
  for (const style of styles) setPressed(button(`#style-${style}`), style === state.overlay.style);
  showHistory("undo");
  showHistory("redo");
  setText(element("#hint"), state.view ? hint() : "");
  setText(button("#zoom-actual"), state.view ? `${Math.round(100 * viewport.scale)}%` : "");

  element("#target").hidden = !state.selected;
  element("#target .swatch").style.background = tintOf(state.selected);
  setText(element("#target span"), state.selected === NEW ? "New segment" : nameOf(state.selected));
  button("#delete").hidden = state.selected === NEW;
  button("#save-cutout").hidden = state.mode !== "cutout";
  element("#sizing").hidden = !paints(state.tool) || state.mode === "cutout";
  if (Math.round(largestSize() ** (size.valueAsNumber / 100)) !== state.size) size.valueAsNumber = 100 * Math.log(state.size) / Math.log(largestSize());
  setText(element("#size-shown"), `${state.size} px`);
  if (alpha.valueAsNumber !== strength()) alpha.valueAsNumber = strength();
  setText(element("#alpha-shown"), `${Math.round(100 * strength())}%`);
});
