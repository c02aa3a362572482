"use strict";
const form = document.getElementById("controls");
const controls = form.elements;
const grid = document.getElementById("grid");
const rows = [...grid.children];

// Switching views.

function showView() {
  const view = controls.view.value;
  for (const link of grid.querySelectorAll("a[data-overlay]")) {
    link.href = link.dataset[view];
    link.firstElementChild.src = link.firstElementChild.dataset[view];
  }
}

// Sorting and filtering.

const collator = new Intl.Collator(undefined, { numeric: true });
const nameOf = row => row.querySelector(".name").textContent;
const figureOf = row => row.querySelector(`[data-method="${controls.method.value}"]`);
const orders = {
  name: { labels: ["A to Z", "Z to A"] },
  time: { labels: ["quickest first", "slowest first"], byMethod: true, key: row => +figureOf(row).dataset.time },
  score: { labels: ["best first", "worst first"], byMethod: true, key: row => -figureOf(row).dataset.score },
  loss: { labels: ["largest first", "smallest first"], key: row => -row.dataset.loss },
};
let reversed = false;

function arrange() {
  const order = orders[controls.sort.value];
  const sign = reversed ? -1 : 1;
  const keyed = rows.map(row => ({ row, name: nameOf(row), key: order.key ? order.key(row) : 0 }));
  // Rows that lack the figure go last in either direction.
  keyed.sort((a, b) => isNaN(a.key) - isNaN(b.key) || sign * (a.key - b.key || collator.compare(a.name, b.name)));
  for (const { row } of keyed) {
    row.hidden = Boolean(controls.lost?.checked) && !row.dataset.loss;
    grid.append(row);
  }
  document.getElementById("of").hidden = !order.byMethod;
  controls.reverse.textContent = order.labels[+reversed];
  controls.reverse.setAttribute("aria-pressed", reversed);
}

function rearrange() {
  arrange();
  const section = document.getElementById("images");
  if (section.getBoundingClientRect().top < 0) section.scrollIntoView();
}

form.addEventListener("change", event => (event.target.name === "view" ? showView() : rearrange()));
controls.reverse.addEventListener("click", () => {
  reversed = !reversed;
  rearrange();
});
arrange();

// The full-size viewer.

const viewer = document.getElementById("viewer");
const buttons = viewer.querySelector("form").elements;
const stage = document.getElementById("viewer-stage");
let current;

function view(link) {
  current = link;
  const picture = new Image();
  picture.src = link.href;
  picture.alt = link.firstElementChild.alt;
  stage.replaceChildren(picture);
  document.getElementById("viewer-name").textContent = nameOf(link.closest("article"));
  document.getElementById("viewer-caption").replaceChildren(link.nextElementSibling.cloneNode(true));
  if (!viewer.open) viewer.showModal();
}

function step(by) {
  const links = [...grid.querySelectorAll("article:not([hidden]) .picture")];
  view(links.at((links.indexOf(current) + by) % links.length));
}

function zoom() {
  buttons.zoom.setAttribute("aria-pressed", stage.classList.toggle("actual"));
}

grid.addEventListener("click", event => {
  const link = event.target.closest(".picture");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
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
