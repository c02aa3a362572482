// The view of the eigenvectors: a strip of them, and the chosen one in the picture's place.

import { element, find, make, setPressed, setText } from "./dom.js";
import { reason } from "./notices.js";
import { request } from "./server.js";
import { state, watch } from "./state.js";

/** @import { Eigenvector } from "./types.d.ts" */

const EXPLANATION = "Solutions of (D − W)y = λDy on the picture's graph: blue is negative and red positive. " +
  "Each is nearly flat inside a region and jumps at its outline. The smaller λ, the cheaper that cut.";
const strip = element("#thumbnails"), note = element("#spectrum p"), large = find("#eigenvector", HTMLImageElement);

/** Which picture and graph the strip is for. */
let shown = "";

/** @param {Eigenvector} eigenvector */
function thumbnail({ caption, png, box: [x, y, width, height] }) {
  const src = `data:image/png;base64,${png}`;
  const control = make("button", Object.assign(make("img"), { src, alt: "" }), caption);
  control.onclick = () => {
    const whole = state.view?.edits.picture ?? { width, height };
    Object.assign(large, { src, alt: caption, hidden: state.mode !== "eigenvectors" });
    Object.assign(large.style, {
      left: `${100 * x / whole.width}%`, top: `${100 * y / whole.height}%`,
      width: `${100 * width / whole.width}%`, height: `${100 * height / whole.height}%`,
    });
    for (const other of strip.children) setPressed(other, other === control);
  };
  return control;
}

/** @param {string} wanted */
async function fill(wanted) {
  shown = wanted;
  strip.replaceChildren();
  try {
    const controls = /** @type {Eigenvector[]} */ (await request(`pictures/${state.number}/eigenvectors`)).map(thumbnail);
    if (shown !== wanted) return;
    strip.replaceChildren(...controls);
    controls[0]?.click();
    setText(note, controls.length ? EXPLANATION : "This picture's graph has no eigenvector that is not constant.");
  } catch (error) {
    setText(note, `The eigenvectors cannot be shown: ${reason(error)}`);
  }
}

watch(() => {
  const visible = state.mode === "eigenvectors" && Boolean(state.view);
  const wanted = visible ? `${state.number} ${state.view?.mode} ${state.view?.edits.objects && state.model.ready}` : "";
  if (wanted && wanted !== shown) fill(wanted);
  shown = wanted;
  element("#spectrum").hidden = !visible;
  large.hidden = !visible || !strip.children.length;
});
