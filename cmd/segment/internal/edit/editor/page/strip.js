// The strip of all pictures, which shows how far the work has come, and the names that it has used.

import { button, element, find, make, setPressed, setText } from "./dom.js";
import { baseName, go } from "./files.js";
import { request } from "./server.js";
import { isUnsaved, segments, state, update, watch } from "./state.js";

/** @import { Folder } from "./types.d.ts" */

const list = element("#strip-list");
/** @type {Record<string, string>} */
const stateNames = { saved: "saved", unsaved: "unsaved changes", "": "not saved yet" };

/** Thumbnails load one at a time, which leaves the browser's other connections to the work. */
let loading = Promise.resolve();
const inSight = new IntersectionObserver(entries => {
  for (const { target, isIntersecting } of entries) {
    if (!isIntersecting) continue;
    inSight.unobserve(target);
    const image = find("img", HTMLImageElement, target);
    loading = loading.then(() => {
      image.src = `api/pictures/${image.dataset.number}/thumbnail.png`;
      return image.decode().catch(() => image.removeAttribute("src"));
    });
  }
}, { root: list, rootMargin: "300px" });

export function fillStrip() {
  const { pictures } = state.session;
  element("#strip").hidden = pictures.length < 2;
  pictures.forEach((name, i) => {
    const image = Object.assign(make("img"), { alt: "" }), tile = make("button", image, make("span", baseName(name)));
    image.dataset.number = String(i + 1);
    tile.onclick = () => go(i + 1);
    list.append(tile);
    inSight.observe(tile);
  });
}

/** states takes the present picture's from its view, which is newer. */
function states() {
  const { view, number, folder } = state;
  return folder.states.map((known, i) => (!view || i + 1 !== number ? known : isUnsaved() ? "unsaved" : view.stored ? "saved" : ""));
}

/** nextUnsaved returns 0 if all the others are saved. */
function nextUnsaved() {
  const open = states().flatMap((known, i) => (known === "saved" || i + 1 === state.number ? [] : i + 1));
  return open.find(number => number > state.number) ?? open[0] ?? 0;
}

export const goToUnsaved = () => go(nextUnsaved());

let shown = "", wasWaiting = false;

watch(() => {
  if (wasWaiting && !state.waiting && !state.lost) request("folder").then(folder => update({ folder: /** @type {Folder} */ (folder) }), () => {});
  wasWaiting = Boolean(state.waiting);
  const now = states(), names = [...new Set([...state.folder.names, ...segments().flatMap(({ name }) => name ?? [])])];
  button("#next-unsaved").disabled = !nextUnsaved() || Boolean(state.waiting || state.lost);
  if (shown === (shown = JSON.stringify([now, names, state.number]))) return;
  now.forEach((known, i) => {
    const tile = /** @type {HTMLElement} */ (list.children[i]);
    tile.dataset.state = known;
    tile.title = tile.ariaLabel = `${state.session.pictures[i]}: ${stateNames[known]}`;
    setPressed(tile, i + 1 === state.number);
    if (i + 1 === state.number) list.scrollLeft = tile.offsetLeft - (list.clientWidth - tile.offsetWidth) / 2;
  });
  setText(element("#strip-count"), `${now.filter(known => known === "saved").length} of ${now.length} saved`);
  element("#names").replaceChildren(...names.map(name => new Option(name)));
});
