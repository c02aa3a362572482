// Draws the stage's layers: the picture, the overlay, and the ink of strokes.

import { contextOf, element, find } from "./dom.js";
import { pack, paintMask } from "./overlay.js";
import { meanColors } from "./runs.js";
import { segments, state, strength, tintOf, watch } from "./state.js";
import { viewport } from "./viewport.js";

/** @import { Edits, View } from "./types.d.ts" */
/** @import { Look } from "./overlay.js" */

const paper = element("#paper");
const picture = find("#picture", HTMLImageElement);
const overlay = contextOf(find("#overlay", HTMLCanvasElement));
const fading = contextOf(find("#fading", HTMLCanvasElement));
const strokes = contextOf(find("#strokes", HTMLCanvasElement));
const ink = contextOf(find("#ink", HTMLCanvasElement));
const BLACK = [0, 0, 0], WHITE = [255, 255, 255], YELLOW = [255, 235, 60], GREY = [80, 80, 80];
/** The widths on the screen under which a rim, and then any outline, would swallow a thing. */
const LEAST_RIMMED = 20, LEAST_OUTLINED = 8;

let image = new ImageData(1, 1);
/** A small copy of the picture, made when first needed. @type {ImageData | undefined} */
let small;
/** @type {WeakMap<Edits, number[][]>} */
const means = new WeakMap();

/** @param {string} url */
export function showPicture(url) {
  small = undefined;
  picture.src = url;
  return new Promise((resolve, reject) => {
    picture.onload = resolve;
    picture.onerror = () => reject(new Error("the browser could not load it"));
  });
}

/** @param {Edits} edits */
function meansOf(edits) {
  if (!small) {
    const { width, height } = edits.picture, shrink = Math.min(1, 400 / Math.max(width, height));
    const context = contextOf(Object.assign(document.createElement("canvas"), { width: Math.ceil(shrink * width), height: Math.ceil(shrink * height) }));
    context.imageSmoothingQuality = "high";
    context.drawImage(picture, 0, 0, context.canvas.width, context.canvas.height);
    small = context.getImageData(0, 0, context.canvas.width, context.canvas.height);
  }
  const colors = means.get(edits) ?? meanColors(edits.mask, edits.picture.width, small);
  means.set(edits, colors);
  return colors;
}

/** @param {string} hex */
const rgb = hex => [1, 3, 5].map(i => parseInt(hex.slice(i, i + 2), 16));

/** lookOf follows the saved overlay, and adds marks for the selection and the pointer. @param {View} view @returns {Look} */
function lookOf({ edits, classes, look: { ground, width = Infinity } }) {
  const { mode, selected, overlay: { style } } = state, alpha = strength(), thin = Math.round(devicePixelRatio);
  const line = mode === "eigenvectors" ? pack(BLACK, 0.6) : style === "outline" ? pack(YELLOW, alpha) : pack(WHITE, 0.9);
  const onScreen = width * viewport.scale, tiny = onScreen < LEAST_OUTLINED && mode === "overlay" && style === "tint";
  const rim = mode === "eigenvectors" || onScreen < LEAST_RIMMED ? 0 : pack(BLACK, 0.35 * (style === "outline" ? alpha : 1));
  /** @type {Look} */
  const look = {
    fills: [{ overlay: classes?.report === "" ? 0 : pack(GREY, 0.7), cutout: pack(BLACK, 1), eigenvectors: 0 }[mode]],
    ranks: [0],
    pens: [{ color: line, rim, width: thin }, { color: pack([90, 235, 255], 1), rim: pack(BLACK, 0.5), width: 2 * thin }],
  };
  for (const { label, hidden } of edits.segments) {
    let fill = 0, rank = hidden ? 0 : 1;
    if (mode === "cutout") {
      [fill, rank] = [(selected > 0 ? label === selected : !hidden) ? 0 : pack(BLACK, 1), 0];
    } else if (mode === "overlay") {
      if (!hidden && style === "tint" && label !== ground) fill = pack(rgb(tintOf(label)), alpha);
      if (tiny) rank = 0;
      if (!hidden && style === "mean") [fill, rank] = [pack(meansOf(edits)[label], alpha), 0];
      if (classes) rank = style === "outline" ? 1 : 0; // Lines would bury fine classes.
      else if (label === selected) rank = 2;
      if (label !== selected && state.highlighted.includes(label)) fill = pack(rgb(tintOf(label)), style === "tint" && alpha > 0.6 ? alpha - 0.25 : 0.65);
    }
    look.fills[label] = fill;
    look.ranks[label] = rank;
  }
  return look;
}

/** fadingOf turns the picture grey under the tints, as in the saved overlay. @param {Look} look @returns {Look} */
function fadingOf({ fills }) {
  const tinted = state.mode === "overlay" && state.overlay.style === "tint";
  const grey = pack(GREY, tinted ? Math.min(strength() / state.session.tintOpacity, 1) : 0);
  return { fills: fills.map(fill => fill && grey), ranks: [], pens: [] };
}

/** strokesLook sets the strokes of classes off from what is predicted. @returns {Look} */
function strokesLook() {
  const look = { fills: [0], ranks: [0], pens: [{ color: pack(WHITE, 0.9), rim: pack(BLACK, 0.4), width: Math.round(devicePixelRatio) }] };
  for (const { label } of segments()) [look.fills[label], look.ranks[label]] = [pack(rgb(tintOf(label)), 0.85), 1];
  return look;
}

/** @param {CanvasRenderingContext2D} context */
function matchStage({ canvas }) {
  const [width, height] = [viewport.width, viewport.height].map(side => Math.max(1, Math.round(side * devicePixelRatio)));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
}

/** @param {View} view */
function drawOverlay(view) {
  const { edits } = view, { x, y, scale } = viewport, ratio = devicePixelRatio;
  Object.assign(paper.style, {
    left: `${x}px`, top: `${y}px`, width: `${scale * edits.picture.width}px`, height: `${scale * edits.picture.height}px`,
  });
  paper.classList.toggle("magnified", scale >= 3);
  matchStage(overlay);
  matchStage(fading);
  const { width, height } = overlay.canvas;
  if (image.width !== width || image.height !== height) image = new ImageData(width, height);
  const place = { x: ratio * x, y: ratio * y, scale: ratio * scale }, look = lookOf(view);
  paintMask(image, edits.mask, place, fadingOf(look));
  fading.putImageData(image, 0, 0);
  paintMask(image, edits.mask, place, look);
  overlay.putImageData(image, 0, 0);
  strokes.canvas.hidden = !view.classes?.strokes || state.mode !== "overlay";
  if (view.classes?.strokes) {
    matchStage(strokes);
    paintMask(image, view.classes.strokes, place, strokesLook());
    strokes.putImageData(image, 0, 0);
  }
  if (state.mode === "cutout") {
    overlay.globalCompositeOperation = "source-in";
    overlay.fillStyle = checkerboard();
    overlay.fillRect(0, 0, width, height);
  }
}

function checkerboard() {
  const side = Math.round(8 * devicePixelRatio), colors = getComputedStyle(paper);
  const tile = contextOf(Object.assign(document.createElement("canvas"), { width: 2 * side, height: 2 * side }));
  for (let i = 0; i < 4; i++) {
    tile.fillStyle = colors.getPropertyValue(i % 3 ? "--check" : "--panel");
    tile.fillRect(side * (i % 2), side * (i >> 1), side, side);
  }
  return tile.createPattern(tile.canvas, "repeat") ?? "grey";
}

function drawInks() {
  ink.canvas.hidden = state.inks.length === 0;
  if (ink.canvas.hidden) return;
  const ratio = devicePixelRatio;
  matchStage(ink);
  ink.resetTransform();
  ink.clearRect(0, 0, ink.canvas.width, ink.canvas.height);
  ink.setTransform(ratio * viewport.scale, 0, 0, ratio * viewport.scale, ratio * viewport.x, ratio * viewport.y);
  for (const { points, radius, color } of state.inks) {
    Object.assign(ink, { lineCap: "round", lineJoin: "round", globalAlpha: 0.75, strokeStyle: color, lineWidth: Math.max(2 * radius, 1 / viewport.scale) });
    ink.beginPath();
    ink.moveTo(points[0][0] + 0.01, points[0][1]); // A line of no length would not be drawn.
    for (const [x, y] of points) ink.lineTo(x, y);
    ink.stroke();
  }
}

let frame = 0, drawn = "";

function draw() {
  frame = 0;
  const { view, mode, selected, highlighted } = state;
  const wanted = JSON.stringify([view?.revision, viewport, devicePixelRatio, mode, state.overlay, selected, highlighted]);
  if (view && wanted !== drawn) {
    drawOverlay(view);
    overlay.canvas.dataset.revision = String(view.revision);
  }
  drawn = wanted;
  drawInks();
}

watch(() => {
  document.body.classList.toggle("bare", state.bare);
  document.body.classList.toggle("empty", !state.view);
  frame ||= requestAnimationFrame(draw);
});

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  drawn = "";
  draw();
});
