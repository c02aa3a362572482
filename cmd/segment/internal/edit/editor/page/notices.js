// What the page tells the user: passing remarks, problems that stay until dismissed, and waits.

import { button, element, find, setText } from "./dom.js";
import { state, watch } from "./state.js";

const remark = element("#toast"), problem = element("#problem"), lost = element("#lost"), waiting = element("#waiting");
let fading = 0, slowTimer = 0, slow = false;

/** sentence turns one of the server's messages into one. @param {string} text */
export const sentence = text => text.replace(/^[a-z]+ /, word => word[0].toUpperCase() + word.slice(1)).replace(/\.?$/, ".");

/** @param {string[]} remarks */
export function tell(...remarks) {
  const text = remarks.map(sentence).join(" ");
  if (!text) return;
  setText(remark, text);
  remark.hidden = false;
  clearTimeout(fading);
  fading = setTimeout(() => (remark.hidden = true), 2000 + 40 * text.length);
}

/** warn shows a problem, or with no text takes it away. @param {string} text */
export function warn(text, offerDownload = false) {
  problem.hidden = !text;
  setText(element("p", problem), text);
  button("[data-download]", problem).hidden = !offerDownload;
}

/** @param {unknown} error */
export const reason = error => (error instanceof Error ? error.message : String(error)).replace(/\.?$/, ".");

/** @param {HTMLProgressElement} bar */
export function showDownload(bar) {
  const { done, total } = state.model;
  if (total) bar.value = done / total;
  else bar.removeAttribute("value");
  return total ? `Downloading the model: ${Math.round(done / 1e6)} of ${Math.round(total / 1e6)} MB` : "";
}

function show() {
  lost.hidden = !state.lost;
  setText(element("p", lost), state.lost);
  button("[data-download]", lost).hidden = !state.view;

  // A short wait passes without a flicker.
  if (state.pending || state.waiting) {
    slowTimer ||= setTimeout(() => {
      slow = true;
      show();
    }, 400);
  } else {
    clearTimeout(slowTimer);
    [slowTimer, slow] = [0, false];
  }
  waiting.hidden = !slow || Boolean(state.lost);
  const { classifying } = state.model, reached = classifying ? `Classifying ${classifying} of ${state.session.pictures.length}…` : "";
  if (slow) setText(element("span", waiting), showDownload(find("progress", HTMLProgressElement, waiting)) || reached || state.waiting || "Working…");
}

button("#dismiss").onclick = () => warn("");
watch(show);
