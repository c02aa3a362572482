// All that the page knows. Whoever changes it calls update, and every part of the page then shows it anew.

/** @import { Folder, Ink, Mode, ModelStatus, Overlay, Session, Tool, View } from "./types.d.ts" */

/** The selection while the next stroke is to make a new segment. */
export const NEW = -1;

export const state = {
  /** @type {Session} */
  session: { pictures: [], tints: [], tintOpacity: 1, extras: [], mostSegments: 0, modelBytes: 0 },
  /** @type {ModelStatus} */
  model: { ready: false, absent: true, message: "", done: 0, total: 0 },
  /** The picture's place in the session, from 1. */
  number: 0,
  /** @type {View | undefined} */
  view: undefined,
  /** The pixels of each label. @type {number[]} */
  areas: [],
  /** @type {Overlay} */
  overlay: { style: "tint" },
  /** The overlay as the picture was opened or saved. @type {Overlay} */
  settledOverlay: { style: "tint" },
  /** @type {Folder} */
  folder: { states: [], names: [] },

  /** @type {Tool} */
  tool: "merge",
  /** @type {Mode} */
  mode: "overlay",
  /** A label, NEW, or 0 for none. */
  selected: 0,
  /** The label that the merge tool's clicks add to, while it is the selected one. */
  merging: 0,
  /** The labels under the pointer, or crossed by it. @type {number[]} */
  highlighted: [],
  /** The brush's diameter in pixels of the picture. */
  size: 10,
  /** @type {Ink[]} */
  inks: [],
  bare: false,
  spaceHeld: false,

  /** Changes that the server has yet to answer. */
  pending: 0,
  /** What the user must wait for, such as "Saving…". */
  waiting: "",
  /** Why the server does not answer. */
  lost: "",
};

/** @type {(() => void)[]} */
const watchers = [];

/** @param {() => void} watcher */
export function watch(watcher) {
  watchers.push(watcher);
}

/** @param {Partial<typeof state>} changes */
export function update(changes = {}) {
  Object.assign(state, changes);
  for (const watcher of watchers) watcher();
}

export const editable = () => Boolean(state.view) && !state.waiting && !state.lost;
export const hasClasses = () => Boolean(state.view?.classes);
export const segments = () => state.view?.classes?.legend ?? state.view?.edits.segments ?? [];
export const isUnsaved = () => Boolean(state.view &&
  (state.view.unsaved || state.overlay.style !== state.settledOverlay.style || state.overlay.alpha !== state.settledOverlay.alpha));
export const strength = () => state.overlay.alpha ?? (state.overlay.style === "tint" ? state.session.tintOpacity : 1);

/** @param {number} label */
export const segmentOf = label => segments().find(segment => segment.label === label);
/** @param {number} label */
export const nameOf = label => (label === NEW ? "a new segment" : segmentOf(label)?.name || `Segment ${label}`);
/** @param {number} label */
export const tintOf = label => (label > 0 ? state.view?.look.recolored[label] ?? state.session.tints[(label - 1) % state.session.tints.length] : "#ffffff");

/** @param {number[]} highlighted */
export function highlight(highlighted) {
  if (String(highlighted) !== String(state.highlighted)) update({ highlighted });
}
