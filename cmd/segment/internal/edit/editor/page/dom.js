// Finding and changing elements.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} within
 * @returns {T}
 */
export function find(selector, type, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

/** @param {string} selector @param {ParentNode} [within] */
export const element = (selector, within) => find(selector, HTMLElement, within);
/** @param {string} selector @param {ParentNode} [within] */
export const button = (selector, within) => find(selector, HTMLButtonElement, within);
/** @param {string} selector @param {ParentNode} [within] */
export const input = (selector, within) => find(selector, HTMLInputElement, within);

/**
 * make returns a new element. Strings among its children stay text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {...(Node | string)} children
 */
export function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** setText spares the browser a layout when nothing changes. @param {Element} target @param {string} text */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** @param {Element} target @param {unknown} pressed */
export function setPressed(target, pressed) {
  const value = String(Boolean(pressed));
  if (target.getAttribute("aria-pressed") !== value) target.setAttribute("aria-pressed", value);
}

/** @param {HTMLCanvasElement} canvas */
export function contextOf(canvas) {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("the browser cannot draw");
  return context;
}

/** ask shows a dialog, and returns the value of the button that closes it. @param {string} selector @returns {Promise<string>} */
export function ask(selector) {
  const dialog = find(selector, HTMLDialogElement);
  dialog.returnValue = "";
  dialog.onclick = ({ target }) => {
    const pressed = target instanceof Element && target.closest("button");
    if (pressed) dialog.close(pressed.value);
  };
  dialog.showModal();
  return new Promise(resolve => (dialog.onclose = () => resolve(dialog.returnValue)));
}

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
