const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
const tooltip = /** @type {HTMLElement} */ (document.querySelector("#name"));

const LAYERS = 16; // painted from back to front, the far ones paler
const MOST_WHILE_MOVING = 15000; // lines and dots in one frame; the rest follow when the view is still
const count = graph.names.length;
const marks = graph.strokes.reduce((sum, stroke) => sum + stroke.ends.length / 2, count);
const onScreen = new Float32Array(3 * count); // x and y in CSS pixels, and nearness from 0 to 1

let reach = 1;
for (let i = 0; i < 3 * count; i += 3) {
  reach = Math.max(reach, Math.hypot(graph.points[i], graph.points[i + 1], graph.points[i + 2]));
}

/** The screen's right, down and near directions in the drawing's coordinates. @type {number[][]} */
let axes;
let zoom = 1;

/** turn rolls the drawing like a ball under the hand, by angles in radians. @param {number} right @param {number} down */
function turn(right, down) {
  for (const [axis, angle] of [[0, right], [1, down]]) {
    const [across, near, sin, cos] = [axes[axis], axes[2], Math.sin(angle), Math.cos(angle)];
    axes[axis] = across.map((x, k) => cos * x + sin * near[k]);
    axes[2] = near.map((x, k) => cos * x - sin * across[k]);
  }
  schedule();
}

/** @param {number} factor */
function magnify(factor) {
  zoom = Math.min(200, Math.max(0.2, zoom * factor));
  schedule();
}

function reset() {
  axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  zoom = 1;
  turn(0.4, 0.3);
}

/** @param {number} width @param {number} height */
function project(width, height) {
  const scale = zoom * 0.45 * Math.min(width, height) / reach;
  for (let i = 0; i < 3 * count; i += 3) {
    /** @param {number[]} axis */
    const along = axis => axis[0] * graph.points[i] + axis[1] * graph.points[i + 1] + axis[2] * graph.points[i + 2];
    const near = along(axes[2]) / reach;
    const perspective = scale / (1 - near / 5);
    onScreen[i] = width / 2 + perspective * along(axes[0]);
    onScreen[i + 1] = height / 2 + perspective * along(axes[1]);
    onScreen[i + 2] = (near + 1) / 2;
  }
}

/** @param {number} nearness */
const layerOf = nearness => Math.max(0, Math.min(LAYERS - 1, Math.floor(nearness * LAYERS)));

/**
 * sortIntoLayers gathers every step-th edge and vertex: edges by stroke, as pairs of offsets into onScreen.
 * @param {number} step
 */
function sortIntoLayers(step) {
  /** @type {{lines: number[][], dots: number[]}[]} */
  const layers = Array.from({length: LAYERS}, () => ({lines: graph.strokes.map(() => []), dots: []}));
  graph.strokes.forEach(({ends}, s) => {
    for (let e = 0; e < ends.length; e += 2 * step) {
      const a = 3 * ends[e], b = 3 * ends[e + 1];
      layers[layerOf((onScreen[a + 2] + onScreen[b + 2]) / 2)].lines[s].push(a, b);
    }
  });
  for (let v = 0; v < count; v += step) {
    layers[layerOf(onScreen[3 * v + 2])].dots.push(v);
  }
  return layers;
}

/** @param {number[]} ends @param {{ink: string, width: number}} stroke */
function paintLines(ends, stroke) {
  const perPath = 2 * 50; // browsers stroke one long path far slower than many short ones
  context.strokeStyle = stroke.ink;
  context.lineWidth = stroke.width * Math.sqrt(zoom);
  for (let first = 0; first < ends.length; first += perPath) {
    context.beginPath();
    for (let e = first; e < Math.min(ends.length, first + perPath); e += 2) {
      context.moveTo(onScreen[ends[e]], onScreen[ends[e] + 1]);
      context.lineTo(onScreen[ends[e + 1]], onScreen[ends[e + 1] + 1]);
    }
    context.stroke();
  }
}

/** @param {number} v */
function paintDot(v) {
  const [x, y, nearness] = onScreen.subarray(3 * v, 3 * v + 3);
  const radius = graph.radius * (0.7 + 0.4 * nearness) * Math.sqrt(zoom);
  context.fillStyle = graph.inks[graph.parts ? graph.parts[v] : 0];
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
  if (graph.labels) {
    context.fillStyle = "#1b222b";
    context.fillText(graph.names[v], x + radius + 3, y + 4);
  }
}

/** @param {number} step */
function paint(step) {
  const {clientWidth: width, clientHeight: height} = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "12px system-ui, sans-serif";
  project(width, height);
  sortIntoLayers(step).forEach(({lines, dots}, layer) => {
    const clearness = 0.25 + 0.75 * (layer + 1) / LAYERS;
    context.globalAlpha = graph.opacity * clearness;
    lines.forEach((ends, s) => paintLines(ends, graph.strokes[s]));
    context.globalAlpha = Math.min(1, 1.3 * clearness);
    dots.forEach(paintDot);
  });
}

let frame = 0, rest = 0;
function schedule() {
  tooltip.hidden = true;
  cancelAnimationFrame(frame);
  clearTimeout(rest);
  frame = requestAnimationFrame(() => {
    const step = Math.ceil(marks / MOST_WHILE_MOVING);
    paint(step);
    if (step > 1) rest = setTimeout(paint, 300, 1);
  });
}

/** @param {number} x @param {number} y */
function showName(x, y) {
  let found = -1, least = graph.radius + 6;
  for (let v = 0; v < count; v++) {
    const distance = Math.hypot(onScreen[3 * v] - x, onScreen[3 * v + 1] - y);
    if (distance < least) [found, least] = [v, distance];
  }
  tooltip.hidden = found < 0;
  tooltip.textContent = graph.names[found] ?? "";
  tooltip.style.left = `${x + 12}px`;
  tooltip.style.top = `${y + 12}px`;
}

/** The last position of each finger or mouse that is down. @type {Map<number, number[]>} */
const pressed = new Map();
canvas.onpointerdown = event => {
  canvas.setPointerCapture(event.pointerId);
  pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
  showName(event.offsetX, event.offsetY);
};
canvas.onpointerup = canvas.onpointercancel = event => pressed.delete(event.pointerId);
canvas.onpointermove = ({pointerId, offsetX: x, offsetY: y}) => {
  const last = pressed.get(pointerId);
  if (!last) return showName(x, y);
  const other = [...pressed.values()].find(position => position !== last);
  if (other) {
    magnify((1 + Math.hypot(x - other[0], y - other[1])) / (1 + Math.hypot(last[0] - other[0], last[1] - other[1])));
  } else {
    turn((x - last[0]) / 200, (y - last[1]) / 200);
  }
  pressed.set(pointerId, [x, y]);
};
canvas.addEventListener("wheel", event => {
  event.preventDefault();
  magnify(Math.exp(-event.deltaY / (event.deltaMode ? 20 : 600)));
}, {passive: false});

/** @type {Record<string, () => void>} */
const keys = {
  ArrowLeft: () => turn(-0.1, 0), ArrowRight: () => turn(0.1, 0), ArrowUp: () => turn(0, -0.1), ArrowDown: () => turn(0, 0.1),
  "+": () => magnify(1.2), "=": () => magnify(1.2), "-": () => magnify(1 / 1.2),
};
document.onkeydown = event => {
  if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key]();
};
document.querySelector("button")?.addEventListener("click", reset);
window.onresize = schedule;
reset();
