// Every command with its key and its button. The list of shortcuts and the tooltips are made from the same table.

import { stepCount } from "./cutting.js";
import { ask, button, element, make } from "./dom.js";
import { go, save } from "./files.js";
import { rename } from "./legend.js";
import { deleteSelected, nextStyle, startNewSegment, stepSize, useTool } from "./options.js";
import { cancelGesture } from "./pointer.js";
import { act } from "./server.js";
import { editable, state, update } from "./state.js";
import { goToUnsaved } from "./strip.js";
import { fit, viewport, zoom } from "./viewport.js";

/**
 * @typedef {object} Command
 * @property {string} name
 * @property {string[]} keys as keyOf spells them; the first is the one shown
 * @property {string} [button] its id
 * @property {() => unknown} [run] missing for what is only listed
 * @property {"bare" | "spaceHeld"} [holds] what is true while the key is down
 * @property {boolean} [always] It works with no picture too.
 */

/** @param {import("./types.d.ts").Mode} mode */
const show = mode => update({ mode, highlighted: [] });

/** @type {Record<string, Command[]>} */
const groups = {
  Tools: [
    { name: "Select", keys: ["V"], button: "tool-select", run: () => useTool("select") },
    { name: "Merge", keys: ["M"], button: "tool-merge", run: () => useTool("merge") },
    { name: "Stroke, which moves an outline", keys: ["S"], button: "tool-stroke", run: () => useTool("stroke") },
    { name: "Brush", keys: ["B"], button: "tool-brush", run: () => useTool("brush") },
    { name: "Eraser", keys: ["E"], button: "tool-erase", run: () => useTool("erase") },
    { name: "Pan", keys: ["H"], button: "tool-pan", run: () => useTool("pan") },
    { name: "Smaller brush", keys: ["["], run: () => stepSize(-1) },
    { name: "Larger brush", keys: ["]"], run: () => stepSize(1) },
  ],
  Segments: [
    { name: "Fewer segments", keys: [","], run: () => stepCount(-1) },
    { name: "More segments", keys: ["."], run: () => stepCount(1) },
    { name: "Paint a new segment or class", keys: ["N"], button: "new", run: startNewSegment },
    { name: "Select with any tool", keys: ["Right-click"] },
    { name: "Select nothing", keys: ["Escape"], button: "deselect", run: () => cancelGesture() || update({ selected: 0 }) },
    { name: "Name the selected segment", keys: ["F2"], run: () => rename(state.selected) },
    { name: "Delete the selected segment", keys: ["Delete", "Backspace"], button: "delete", run: deleteSelected },
    { name: "Undo", keys: ["Ctrl+Z"], button: "undo", run: () => cancelGesture() || act({ type: "undo" }) },
    { name: "Redo", keys: ["Ctrl+Shift+Z", "Ctrl+Y"], button: "redo", run: () => cancelGesture() || act({ type: "redo" }) },
  ],
  View: [
    { name: "Hold for the bare picture", keys: ["Q"], button: "peek", holds: "bare" },
    { name: "Hold to pan", keys: ["Space"], holds: "spaceHeld" },
    { name: "Zoom in", keys: ["+", "="], button: "zoom-in", run: () => zoom(Math.SQRT2) },
    { name: "Zoom out", keys: ["-"], button: "zoom-out", run: () => zoom(Math.SQRT1_2) },
    { name: "Fit the window", keys: ["0"], button: "zoom-fit", run: fit },
    { name: "Actual size", keys: ["1"], button: "zoom-actual", run: () => zoom(1 / viewport.scale) },
    { name: "Overlay", keys: ["O"], button: "view-overlay", run: () => show("overlay") },
    { name: "Cut-out", keys: ["C"], button: "view-cutout", run: () => show("cutout") },
    { name: "Eigenvectors", keys: ["G"], button: "view-eigenvectors", run: () => show("eigenvectors") },
    { name: "Next overlay style", keys: ["T"], run: nextStyle },
  ],
  Pictures: [
    { name: "Save", keys: ["Ctrl+S"], button: "save", run: save },
    { name: "Previous picture", keys: ["←", "PageUp"], button: "previous", always: true, run: () => go(state.number - 1) },
    { name: "Next picture", keys: ["→", "PageDown"], button: "next", always: true, run: () => go(state.number + 1) },
    { name: "Next picture that is not saved", keys: ["U"], button: "next-unsaved", always: true, run: goToUnsaved },
    { name: "Shortcuts", keys: ["?"], button: "help", always: true, run: () => ask("#shortcuts") },
  ],
};
const commands = Object.values(groups).flat();

/** @type {Record<string, string>} */
const keyNames = { " ": "Space", ArrowLeft: "←", ArrowRight: "→" };

/** @param {KeyboardEvent} event */
const plainKey = ({ key }) => keyNames[key] ?? (key.length === 1 ? key.toUpperCase() : key);

/** keyOf allows for layouts on which a bracket takes AltGr or Option. @param {KeyboardEvent} event */
function keyOf(event) {
  const key = plainKey(event);
  if (event.altKey) return "[]".includes(key) ? key : "";
  return event.ctrlKey || event.metaKey ? `Ctrl+${event.shiftKey ? "Shift+" : ""}${key}` : key;
}

/** belongsToControl reports whether the focused control has its own use for a key. @param {EventTarget | null} target @param {string} key */
function belongsToControl(target, key) {
  if (!(target instanceof HTMLElement) || key === "Ctrl+S") return false;
  if (target.matches("[type=text], [type=number], select")) return true;
  if (key === "Space") return target.matches("button, [type=checkbox]") && !element("#stage").matches(":hover");
  return target.matches("[type=range]") && /←|→|Page/.test(key);
}

addEventListener("keydown", event => {
  if (!event.key || document.querySelector("dialog[open]")) return;
  const key = keyOf(event), command = commands.find(({ keys }) => keys.includes(key));
  if (!command || belongsToControl(event.target, key)) return;
  event.preventDefault();
  // A name that is being typed is saved too, and Space must not press a button.
  if ((key === "Ctrl+S" || key === "Space") && event.target instanceof HTMLElement) event.target.blur();
  if (command.holds) update({ [command.holds]: true });
  else if (command.always || editable()) command.run?.();
});
addEventListener("keyup", event => {
  const holds = event.key && commands.find(({ keys }) => keys.includes(plainKey(event)))?.holds;
  if (holds) update({ [holds]: false });
});
addEventListener("blur", () => update({ bare: false, spaceHeld: false }));

/** @param {Command} command */
const shownKey = ({ keys: [key] }) => (/Mac|iP/.test(navigator.platform) ? key.replace("Ctrl+", "⌘").replace("Shift+", "⇧") : key);

for (const command of commands) {
  if (!command.button) continue;
  const control = button(`#${command.button}`);
  control.dataset.key = shownKey(command);
  control.title = `${command.name} (${shownKey(command)})`;
  control.onclick = () => command.run?.();
}
button("#reset").onclick = () => act({ type: "reset" });

element("#shortcut-groups").append(...Object.entries(groups).map(([title, group]) => make("section",
  make("h3", title),
  make("dl", ...group.flatMap(command => [make("dt", command.name), make("dd", make("kbd", shownKey(command)))])),
)));
