// Talks to the server. Changes go one at a time and in order, and wait out a server that does not answer.

import { reason, tell, warn } from "./notices.js";
import { areasOf } from "./runs.js";
import { NEW, state, update } from "./state.js";

/** @import { Action, ModelStatus, View } from "./types.d.ts" */

const NO_ANSWER = "The editor's server does not answer. Your work is still on this page, which keeps trying. " +
  "If the server has stopped, download the edits, start segment edit again, and choose Load edits.";
const REPLACED = "The editor was started again, under a new address. Download the edits here, and choose Load edits there.";
/** How long the server may take to say that it is there, in milliseconds. */
const PATIENCE = 4000;

/** The name of this tab, which outlasts a reload. */
const tab = sessionStorage.getItem("tab") ?? String(Math.random());
sessionStorage.setItem("tab", tab);

/** An error that the server gave, or with status 0 its silence. */
class Failure extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * request returns the server's answer. With a body it posts that.
 * @param {string} path
 * @param {string | Blob} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<unknown>}
 */
export async function request(path, body, signal) {
  let response, text;
  try {
    response = await fetch(`api/${path}`, { method: body === undefined ? "GET" : "POST", body, signal });
    text = await response.text();
  } catch (error) {
    if (signal?.aborted && signal.reason.name !== "TimeoutError") throw error;
    update({ lost: NO_ANSWER });
    throw new Failure(0, "the server does not answer");
  }
  const lost = response.status === 403 ? REPLACED : "";
  if (lost !== state.lost) update({ lost });
  if (!response.ok) throw new Failure(response.status, text.trim());
  return JSON.parse(text);
}

/** @param {number} number */
export const fetchView = number => /** @type {Promise<View>} */ (request(`pictures/${number}`));

/** @param {View} view */
export function accept(view) {
  const areas = areasOf(view.edits.mask);
  const stays = (view.classes?.legend ?? view.edits.segments).some(({ label }) => label === state.selected) || state.selected === NEW && !view.classes;
  update({ view, areas, selected: view.created ?? (view.uncreated && !view.classes ? NEW : stays ? state.selected : 0) });
  tell(...view.notes ?? []);
}

/** change posts a change to the picture, on the revision that is shown. @param {string} verb @param {string | Blob} body */
export async function change(verb, body) {
  try {
    return /** @type {View} */ (await request(`pictures/${state.number}/${verb}?revision=${state.view?.revision}&tab=${tab}`, body));
  } catch (error) {
    if (error instanceof Failure && error.status === 409) accept({ ...await fetchView(state.number), notes: [] });
    throw error;
  }
}

/** @param {number} milliseconds */
const sleep = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

/** @type {Promise<void>} */
let queue = Promise.resolve();
let failures = 0;
/** @type {(() => Action | undefined)[]} */
const waiting = [];

/** unanswered lists the actions that are under way, or wait for their turn. */
export const unanswered = () => waiting.flatMap(action => action() ?? []);

/** settled resolves once every action so far has been answered. */
export const settled = () => queue;

/**
 * act sends an action after those before it. A function is called when its turn comes, and may return nothing.
 * @param {Action | (() => Action | undefined)} action
 */
export function act(action) {
  const failuresBefore = failures;
  update({ pending: waiting.push(typeof action === "function" ? action : () => action) });
  queue = queue.then(async () => {
    const ready = waiting[0]();
    try {
      // What was asked before a failure showed may rest on a mask that never came to be.
      if (ready && failures === failuresBefore) accept(await persist(JSON.stringify(ready)));
    } catch (error) {
      failures++;
      warn(`That was not done: ${reason(error)}`);
    }
    waiting.shift();
    update({ pending: waiting.length });
  });
  return queue;
}

/** persist may safely repeat an action, since the server refuses a revision that has passed. @param {string} body */
async function persist(body) {
  for (;;) {
    try {
      return await change("actions", body);
    } catch (error) {
      if (!(error instanceof Failure) || error.status !== 0) throw error;
      await sleep(1000);
    }
  }
}

let loadingModel = false;

/** @param {AbortSignal} signal */
export async function loadModel(signal) {
  loadingModel = true;
  try {
    update({ model: /** @type {ModelStatus} */ (await request("model", "", signal)) });
  } finally {
    loadingModel = false;
  }
}

/** keepWatch follows long work, and so also learns when the server goes, hangs or comes back. */
export async function keepWatch() {
  for (let tick = 0; state.lost !== REPLACED; tick++) {
    if (tick % 8 === 0 || !state.lost && (loadingModel || state.waiting || !state.view || state.model.total)) {
      const model = /** @type {ModelStatus} */ (await request("model", undefined, AbortSignal.timeout(PATIENCE)).catch(() => state.model));
      model.ready ||= state.model.ready; // An answer may be overtaken by that of the loading itself.
      if (JSON.stringify(model) !== JSON.stringify(state.model)) update({ model });
    }
    await sleep(250);
  }
}
