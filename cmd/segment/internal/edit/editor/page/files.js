// Opening, saving and leaving pictures.

import { ask, button, count, element, find, input, make, setText } from "./dom.js";
import { isTyping } from "./legend.js";
import { reason, tell, warn } from "./notices.js";
import { accept, change, fetchView, request, settled, unanswered } from "./server.js";
import { showPicture } from "./stage.js";
import { editable, hasClasses, isUnsaved, segments, state, update, watch } from "./state.js";
import { withActions } from "./unanswered.js";
import { fit } from "./viewport.js";

const list = find("#pictures", HTMLSelectElement);
/** @type {Record<string, string>} */
const extraNames = { coco: "COCO", tiff: "TIFF", svg: "SVG", regions: "table" };
let opened = false;

/** @param {string} path */
export const baseName = path => path.replace(/.*[\\/]/, "");

export function listPictures() {
  const { pictures, extras } = state.session;
  const short = pictures.map(baseName), names = new Set(short).size === short.length ? short : pictures;
  names.forEach((name, i) => list.add(new Option(name, String(i + 1))));
  element("#extras").append(...extras.map(extra => {
    const box = Object.assign(make("input"), { type: "checkbox", name: extra.name });
    box.checked = (sessionStorage.getItem(`save ${extra.name}`) ?? String(extra.chosen)) === "true";
    box.onchange = () => sessionStorage.setItem(`save ${extra.name}`, String(box.checked));
    return Object.assign(make("label", box, extraNames[extra.name] ?? extra.name), { title: `--save ${extra.name}` });
  }));
}

const extraBoxes = () => [...element("#extras").querySelectorAll("input")];
const whatToSave = () => JSON.stringify({ overlay: state.overlay, extras: extraBoxes().filter(box => box.checked).map(box => box.name) });

/**
 * exclusively does some work once the actions so far are answered, and lets no other begin.
 * @param {string} waiting
 * @param {() => Promise<void>} work
 * @param {(reason: string) => void} failed
 */
async function exclusively(waiting, work, failed) {
  update({ waiting });
  try {
    await settled();
    warn("");
    await work();
    return true;
  } catch (error) {
    failed(reason(error));
    return false;
  } finally {
    update({ waiting: "" });
  }
}

/** @param {number} number */
export function open(number) {
  const name = state.session.pictures[number - 1];
  history.replaceState(null, "", `#${number}`);
  return exclusively(`Opening ${baseName(name)}…`, async () => {
    update({ number, view: undefined, selected: hasClasses() ? state.selected : 0, merging: 0, highlighted: [], mode: state.mode === "cutout" ? "overlay" : state.mode });
    const [view] = await Promise.all([fetchView(number), showPicture(`api/pictures/${number}/picture.png`).catch(async error => {
      await fetchView(number); // The server can say why.
      throw error;
    })]);
    const { picture, overlay } = view.edits;
    // The overlay's look carries over to a picture that has none of its own.
    if (view.stored || view.unsaved || !opened) state.overlay = overlay;
    state.settledOverlay = state.overlay;
    for (const box of extraBoxes()) box.checked ||= view.extras.includes(box.name);
    if (!view.classes) state.selected = 0;
    else if (!opened) state.tool = "brush";
    opened = true;
    state.size = Math.max(1, Math.round(Math.sqrt(picture.width * picture.height) / 45));
    accept(view);
    fit();
    warn(view.warning ?? "");
  }, why => warn(`${name} cannot be opened: ${why}`));
}

/** go opens another picture, and asks first if that would leave work unsaved. @param {number} number */
export async function go(number) {
  if (number < 1 || number > state.session.pictures.length || number === state.number || state.waiting || state.lost) return;
  await settled();
  if (isUnsaved()) {
    const answer = await ask("#leaving");
    if (!answer || !await (answer === "save" ? save() : discard())) return update();
  }
  if (!state.waiting) await open(number);
}

const discard = () => exclusively("Discarding…", async () => {
  state.overlay = state.settledOverlay;
  accept(await change("discard", "{}"));
}, warn);

export async function save() {
  if (!editable()) return false;
  return exclusively("Saving…", async () => {
    const view = await change("save", whatToSave());
    // Saving numbers the segments by falling area.
    const byArea = segments().map(({ label }) => label).sort((a, b) => state.areas[b] - state.areas[a]);
    if (state.selected > 0 && !hasClasses()) state.selected = byArea.indexOf(state.selected) + 1;
    Object.assign(state, { highlighted: [], merging: 0, settledOverlay: state.overlay });
    accept(view);
    warn(view.warning ?? "");
    const written = view.written ?? [];
    tell(`Saved ${written[0]} and ${count(written.length - 1, "more file")}`, ...view.notes ?? []);
  }, why => warn(`Saving failed: ${why} Your work is still here: put that right and save again, or download it.`, true));
}

const saveCutout = () => exclusively("Cutting out…", async () => {
  tell(`Saved ${(await change("cutout", JSON.stringify({ label: Math.max(state.selected, 0) }))).written?.[0]}`);
}, why => warn(`The cut-out was not saved: ${why}`));

const classifyAll = () => exclusively("Classifying…", async () => {
  try {
    const [table] = /** @type {string[]} */ (await request("folder", whatToSave()));
    state.settledOverlay = state.overlay;
    tell(`Classified ${count(state.session.pictures.length, "picture")}. The shares are in ${table}`);
  } finally {
    accept({ ...await fetchView(state.number), notes: [] });
  }
}, why => warn(`Not every picture was classified: ${why}`));

/** download needs no server, since every answer holds the whole file of edits. */
function download() {
  if (!state.view) return;
  const edits = withActions(state.view.edits, unanswered(), segments());
  const file = new Blob([JSON.stringify({ ...edits, overlay: state.overlay })], { type: "application/json" });
  const link = Object.assign(make("a"), { href: URL.createObjectURL(file), download: baseName(state.view.editsPath) });
  link.click();
  setTimeout(URL.revokeObjectURL, 60_000, link.href);
}

/** @param {File | undefined} file */
function load(file) {
  if (!file || !editable()) return;
  exclusively("Loading…", async () => {
    const view = await change("load", file);
    state.overlay = view.edits.overlay;
    accept(view);
  }, why => warn(`${file.name} was not loaded: ${why}`));
}

button("#save-cutout").onclick = saveCutout;
button("#classify-all").onclick = classifyAll;
const chooser = input("#load-file");
button("#load").onclick = () => chooser.click();
chooser.onchange = () => {
  load(chooser.files?.[0]);
  chooser.value = "";
};
addEventListener("dragover", event => event.preventDefault());
addEventListener("drop", event => {
  event.preventDefault();
  load(event.dataTransfer?.files[0]);
});
for (const link of document.querySelectorAll("[data-download]")) link.addEventListener("click", download);
list.onchange = () => {
  go(Number(list.value));
  list.blur();
};
addEventListener("beforeunload", event => {
  if (isUnsaved() || state.pending || isTyping()) event.preventDefault();
});

watch(() => {
  const { view, number, session: { pictures } } = state, stuck = Boolean(state.waiting || state.lost), unsaved = isUnsaved();
  if (list.value !== String(number)) list.value = String(number);
  list.disabled = stuck;
  button("#previous").hidden = button("#next").hidden = pictures.length < 2;
  button("#previous").disabled = stuck || number <= 1;
  button("#next").disabled = stuck || number >= pictures.length;
  button("#save").disabled = !editable();
  const place = pictures.length > 1 && `${number} of ${pictures.length}`;
  setText(element("#facts"), [place, view && `${view.edits.picture.width} × ${view.edits.picture.height}`].filter(Boolean).join(" · "));
  setText(element("#standing"), unsaved ? "Unsaved changes" : view?.stored ? "Saved" : view ? "Automatic result" : "");
  document.body.classList.toggle("unsaved", unsaved);
  const title = `${unsaved ? "• " : ""}${view ? `${view.edits.picture.name} – ` : ""}segment edit`;
  if (document.title !== title) document.title = title;
});
