// The controls of the automatic result: what a segment is, their number, and whole objects.

import { button, count, element, find, input, setPressed, setText } from "./dom.js";
import { reason, sentence, showDownload, warn } from "./notices.js";
import { act, loadModel } from "./server.js";
import { editable, hasClasses, segments, state, update, watch } from "./state.js";

const slider = input("#count"), typed = input("#count-typed"), objects = input("#objects");
const modes = ["regions", "instances", "classes"];
const bar = find("#download", HTMLProgressElement);

/** The cut last asked for, until it is answered. @type {{k: number, objects: boolean, mode?: string} | undefined} */
let wanted;
/** Not 0 while the slider is dragged, so that one undo takes back the whole drag. */
let gesture = 0;
/** @type {AbortController | undefined} */
let loading;

const present = () => wanted ?? state.view?.edits ?? { k: 0, objects: false, mode: undefined };
const shownCount = () => wanted?.k || segments().length;

/** fetchModel reports whether the model is ready. The user can go on working meanwhile, or give it up. */
async function fetchModel() {
  if (loading) return false;
  const { signal } = (loading = new AbortController());
  warn("");
  update();
  try {
    await loadModel(signal);
  } catch (error) {
    if (!signal.aborted) warn(`Whole objects need the model: ${reason(error)}`);
  }
  loading = undefined;
  update();
  return state.model.ready && !signal.aborted;
}

/** cut passes over the steps that the slider has left behind by their turn. @param {{k?: number, objects?: boolean, mode?: string}} changes */
async function cut(changes) {
  const { number } = state;
  if ((changes.objects ?? present().objects) && !state.model.ready && !await fetchModel()) return;
  if (!editable() || number !== state.number) return;
  const mine = (wanted = { k: present().k && shownCount(), objects: present().objects, mode: present().mode, ...changes }), drag = gesture;
  await act(() => (wanted === mine || !drag ? { type: "cut", ...mine, gesture: drag } : undefined));
  if (wanted === mine) wanted = undefined;
  update(changes.mode ? { selected: 0, tool: hasClasses() ? "brush" : "merge" } : {});
}

/** @param {number} by */
export function stepCount(by) {
  const k = shownCount() + by;
  if (k >= 1 && k <= state.session.mostSegments && !hasClasses()) cut({ k });
}

slider.oninput = () => {
  gesture ||= Date.now();
  cut({ k: slider.valueAsNumber });
};
slider.onchange = slider.onblur = () => {
  gesture = 0;
  update();
};
typed.onchange = () => {
  if (typed.reportValidity()) cut({ k: typed.valueAsNumber });
};
// The keys are the page's again, so that Ctrl+Z undoes the cut and not the typing.
typed.onkeydown = ({ key }) => {
  if (key === "Enter" && typed.reportValidity()) typed.blur();
};
typed.onblur = () => setTimeout(update);
button("#auto").onclick = () => cut({ k: 0 });
for (const mode of modes) button(`#mode-${mode}`).onclick = () => cut({ mode, k: 0, objects: present().objects && mode !== "instances" });
objects.onchange = () => {
  const on = objects.checked;
  loading?.abort();
  if (on !== present().objects) cut({ objects: on });
};

watch(() => {
  const { mostSegments, modelBytes } = state.session, k = shownCount();
  slider.disabled = typed.disabled = button("#auto").disabled = !mostSegments;
  // The scale changes when the thumb is left near one of its ends, and never under the hand.
  if (!gesture && !wanted && (k >= Number(slider.max) || 4 * k < Number(slider.max))) slider.max = String(Math.min(Math.max(24, 2 * k), mostSegments));
  if (!gesture && slider.valueAsNumber !== k) slider.value = String(k);
  typed.max = String(mostSegments);
  if (document.activeElement !== typed) typed.value = String(k || "");
  element("#kinds").hidden = !state.view?.mode;
  for (const mode of modes) setPressed(button(`#mode-${mode}`), mode === state.view?.mode);
  setPressed(button("#auto"), state.view && !present().k);

  const classes = state.view?.classes;
  document.body.classList.toggle("classes", Boolean(classes));
  button("#classify-all").disabled = !classes?.report;
  setText(element("#report"), classes?.report ? sentence(classes.report) : "Make two or more classes with New, and paint a stroke of each. The whole picture follows.");

  const locked = segments().filter(segment => segment.locked).length;
  setText(element("#locks"), !locked ? "The slider leaves alone what you merge, paint or name."
    : locked === segments().length ? "Every segment is locked. Unlock one in the list to let the slider change it."
      : `The slider leaves ${count(locked, "locked segment")} alone, and cuts the rest anew.`);

  objects.disabled = !modelBytes;
  objects.checked = present().objects || Boolean(loading && !loading.signal.aborted);
  bar.hidden = !loading;
  setText(element("#objects-note"), !modelBytes ? "Not with this method or affinity"
    : loading ? showDownload(bar) || "Loading the model…"
      : state.model.absent ? `The first use downloads ${Math.round(modelBytes / 1e6)} MB` : "With the DINOv2 transformer");
  bar.title = state.model.message;
});
