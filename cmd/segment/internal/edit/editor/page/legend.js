// The list of segments, in which each is selected, named, locked and hidden.

import { button, count, element, find, input, make, setPressed, setText } from "./dom.js";
import { act } from "./server.js";
import { hasClasses, highlight, NEW, segmentOf, segments, state, tintOf, update, watch } from "./state.js";
import { joinOrSelect } from "./tools.js";

/** @import { Segment } from "./types.d.ts" */

/** Past this many rows, only segments that are selected, named, locked or hidden are listed. */
const MOST_ROWS = 300;
const list = element("#legend");
const more = Object.assign(make("li"), { className: "more quiet" });
/** Rows are kept, so that focus and typing outlast a change to the mask. @type {Map<number, HTMLElement>} */
const rows = new Map();

/** isTyping reports whether a name is being typed. */
export function isTyping() {
  const field = document.activeElement;
  return field instanceof HTMLInputElement && list.contains(field) && field.value !== field.defaultValue;
}

/** @param {number} label */
export function rename(label) {
  const row = rows.get(label);
  if (!row) return;
  const field = input("input", row), pick = button(".pick", row), old = segmentOf(label)?.name ?? "";
  Object.assign(field, { hidden: false, defaultValue: old, value: old, placeholder: `Segment ${label}` });
  [pick.hidden, state.merging] = [true, 0];
  field.onblur = () => {
    field.onblur = null;
    [field.hidden, pick.hidden] = [true, false];
    if (field.value !== old) act({ type: "name", labels: [label], name: field.value.replace(/\p{Cc}/gu, " ") });
  };
  field.onkeydown = ({ key, isComposing }) => {
    if (isComposing || key !== "Escape" && key !== "Enter") return;
    if (key === "Escape") field.value = old;
    field.blur();
  };
  field.focus();
  field.select();
}

/** @param {number} label */
function makeRow(label) {
  const row = element("li", document.importNode(find("#legend-row", HTMLTemplateElement).content, true));
  row.dataset.label = String(label);
  button(".pick", row).onclick = event => (event.shiftKey ? joinOrSelect(label) : update({ selected: label, merging: 0 }));
  button(".pick", row).ondblclick = button(".rename", row).onclick = () => rename(label);
  button(".lock", row).onclick = () => act(() => ({ type: "lock", labels: [label], on: !segmentOf(label)?.locked }));
  button(".hide", row).onclick = () => act(() => ({ type: "hide", labels: [label], on: !segmentOf(label)?.hidden }));
  row.onpointerenter = () => highlight([label]);
  row.onpointerleave = () => highlight([]);
  rows.set(label, row);
  return row;
}

/** @param {HTMLElement} toggle @param {unknown} on @param {string} icon */
function showToggle(toggle, on, icon) {
  const use = find("use", SVGUseElement, toggle);
  if (use.getAttribute("href") !== icon) use.setAttribute("href", icon);
  setPressed(toggle, on);
}

/** @param {HTMLElement} row @param {Segment} segment @param {number} total */
function showRow(row, { label, name, locked, hidden }, total) {
  const area = state.areas[label] ?? 0, percent = 100 * area / total, title = name || `Segment ${label}`;
  element(".swatch", row).style.background = label === state.view?.look.ground ? "none" : tintOf(label);
  setText(element(".name", row), title);
  setText(element(".area", row), state.view?.classes?.report === "" ? "" : percent < 1 ? `${area} px` : `${percent.toFixed(1)}%`);
  button(".pick", row).title = `${title}: ${count(area, "pixel")}`;
  setPressed(button(".pick", row), label === state.selected);
  showToggle(button(".lock", row), locked, locked ? "#i-locked" : "#i-unlocked");
  showToggle(button(".hide", row), hidden, hidden ? "#i-hidden" : "#i-shown");
  row.classList.toggle("selected", label === state.selected);
  row.classList.toggle("concealed", Boolean(hidden));
}

/** reveal scrolls the list, and never the page. @param {HTMLElement | undefined} row */
function reveal(row) {
  if (!row) return;
  const inner = row.getBoundingClientRect(), outer = list.getBoundingClientRect();
  list.scrollTop += Math.min(inner.top - outer.top, Math.max(inner.bottom - outer.bottom, 0));
}

let shownView = state.view, shownSelection = 0;

watch(() => {
  if (shownView === state.view && shownSelection === state.selected) return;
  const all = segments(), total = all.reduce((sum, { label }) => sum + (state.areas[label] ?? 0), 0);
  const listed = all.filter((s, i) => i < MOST_ROWS || s.name || s.locked || s.hidden || s.label === state.selected);
  const wanted = new Set(listed.map(({ label }) => label));
  for (const [label, row] of rows) {
    if (!wanted.has(label) && rows.delete(label)) row.remove();
  }
  listed.forEach((segment, i) => {
    const row = rows.get(segment.label) ?? makeRow(segment.label);
    if (list.children[i] !== row) list.insertBefore(row, list.children[i] ?? null);
    showRow(row, segment, total);
  });
  more.hidden = listed.length === all.length;
  setText(more, `${all.length - listed.length} more; select one on the picture to list it.`);
  if (!more.parentNode) list.append(more);
  setText(element("#legend-title"), hasClasses() ? "Classes" : all.length ? count(all.length, "segment") : "Segments");
  setPressed(button("#new"), state.selected === NEW);
  if (shownSelection !== state.selected) reveal(rows.get(state.selected));
  [shownView, shownSelection] = [state.view, state.selected];
});
