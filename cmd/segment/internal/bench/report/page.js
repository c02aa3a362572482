"use strict";

/** @param {string} selector @param {ParentNode} within */
const one = (selector, within = document) => /** @type {HTMLElement} */ (within.querySelector(selector));
/** @param {HTMLElement} form */
const controlsOf = form => /** @type {HTMLFormControlsCollection & Record<string, HTMLInputElement>} */ (/** @type {HTMLFormElement} */ (form).elements);
/** @param {Element} link */
const thumbnailOf = link => /** @type {HTMLImageElement} */ (link.firstElementChild);

const form = one("#controls");
const controls = controlsOf(form);
const grid = one("#grid");
const rows = /** @type {HTMLElement[]} */ ([...grid.children]);
/** @param {string} selector */
const links = selector => /** @type {HTMLAnchorElement[]} */ ([...grid.querySelectorAll(selector)]);

// Switching views.

function showView() {
  const view = controls.view.value;
  for (const link of links("a[data-overlay]")) {
    link.href = link.dataset[view] ?? "";
    thumbnailOf(link).src = thumbnailOf(link).dataset[view] ?? "";
  }
}

// Sorting and filtering.

const collator = new Intl.Collator(undefined, { numeric: true });
/** @param {Element} row */
const nameOf = row => one(".name", row).textContent;
/** @param {Element} row */
const figureOf = row => one(`[data-method="${controls.method.value}"]`, row);
/** @type {Record<string, {labels: string[], byMethod?: boolean, key?: (row: HTMLElement) => number}>} */
const orders = {
  name: { labels: ["A to Z", "Z to A"] },
  time: { labels: ["quickest first", "slowest first"], byMethod: true, key: row => Number(figureOf(row).dataset.time) },
  score: { labels: ["best first", "worst first"], byMethod: true, key: row => -Number(figureOf(row).dataset.score) },
  loss: { labels: ["largest first", "smallest first"], key: row => -Number(row.dataset.loss) },
};
let reversed = false;

function arrange() {
  const order = orders[controls.sort.value];
  const sign = reversed ? -1 : 1;
  const keyed = rows.map(row => ({ row, name: nameOf(row), key: order.key ? order.key(row) : 0 }));
  // Rows that lack the figure go last in either direction.
  keyed.sort((a, b) => +isNaN(a.key) - +isNaN(b.key) || sign * (a.key - b.key || collator.compare(a.name, b.name)));
  for (const { row } of keyed) {
    row.hidden = Boolean(controls.lost?.checked) && !row.dataset.loss;
    grid.append(row);
  }
  one("#of").hidden = !order.byMethod;
  controls.reverse.textContent = order.labels[+reversed];
  controls.reverse.setAttribute("aria-pressed", String(reversed));
}

// The address holds the choices, so that Back, a reload and a shared link all keep them.

function remember() {
  const choices = new URLSearchParams(/** @type {any} */ (new FormData(/** @type {HTMLFormElement} */ (form))));
  if (reversed) choices.set("reversed", "on");
  history.replaceState(history.state, "", `?${choices}${location.hash}`);
}

function recall() {
  const choices = new URLSearchParams(location.search);
  for (const name of ["view", "sort", "method"]) {
    const value = choices.get(name) ?? "";
    if (form.querySelector(`[name=${name}][value="${CSS.escape(value)}"], [name=${name}] [value="${CSS.escape(value)}"]`)) controls[name].value = value;
  }
  if (controls.lost) controls.lost.checked = choices.has("lost");
  reversed = choices.has("reversed");
  showView();
  arrange();
}

function rearrange() {
  arrange();
  remember();
  const section = one("#images");
  if (section.getBoundingClientRect().top < 0) section.scrollIntoView();
}

form.addEventListener("change", event => {
  if (/** @type {HTMLInputElement} */ (event.target).name !== "view") return rearrange();
  showView();
  remember();
});
controls.reverse.addEventListener("click", () => {
  reversed = !reversed;
  rearrange();
});
recall();

// The full-size viewer.

const viewer = /** @type {HTMLDialogElement} */ (one("#viewer"));
const buttons = controlsOf(one("form", viewer));
const stage = one("#viewer-stage");
/** @type {HTMLAnchorElement} */
let current;

/** @param {HTMLAnchorElement} link */
function view(link) {
  current = link;
  const picture = new Image();
  picture.src = link.href;
  picture.alt = thumbnailOf(link).alt;
  stage.replaceChildren(picture);
  one("#viewer-name").textContent = nameOf(/** @type {Element} */ (link.closest("article")));
  one("#viewer-caption").replaceChildren(link.nextElementSibling?.cloneNode(true) ?? "");
  if (viewer.open) return;
  viewer.showModal();
  history.pushState("viewer", "");
}

// The open viewer is a step in the history, so that Back closes it.
addEventListener("popstate", () => {
  viewer.close();
  remember();
});
viewer.addEventListener("close", () => history.state === "viewer" && !viewer.open && history.back());

/** @param {number} by */
function step(by) {
  const shown = links("article:not([hidden]) .picture");
  view(shown[(shown.indexOf(current) + by + shown.length) % shown.length]);
}

function zoom() {
  buttons.zoom.setAttribute("aria-pressed", String(stage.classList.toggle("actual")));
}

grid.addEventListener("click", event => {
  const link = /** @type {Element} */ (event.target).closest(".picture");
  if (!(link instanceof HTMLAnchorElement) || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  view(link);
});
buttons.previous.addEventListener("click", () => step(-1));
buttons.next.addEventListener("click", () => step(1));
buttons.zoom.addEventListener("click", zoom);
stage.addEventListener("click", zoom);
viewer.addEventListener("keydown", event => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!by) return;
  event.preventDefault();
  step(by);
});

// Some browsers would print the pictures that were never scrolled to as blanks.
addEventListener("beforeprint", () => {
  for (const picture of grid.querySelectorAll("img")) picture.loading = "eager";
});
