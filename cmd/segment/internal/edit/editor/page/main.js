// Starts the editor. Each part of the page wires itself up as it is imported.

import "./commands.js";
import "./eigenvectors.js";
import { listPictures, open } from "./files.js";
import { reason, warn } from "./notices.js";
import { keepWatch, request } from "./server.js";
import { state, update } from "./state.js";
import { fillStrip } from "./strip.js";

try {
  update({ session: /** @type {import("./types.d.ts").Session} */ (await request("session")) });
  listPictures();
  fillStrip();
  keepWatch();
  const number = Number(location.hash.slice(1));
  await open(state.session.pictures[number - 1] ? number : 1);
} catch (error) {
  warn(`The editor cannot start: ${reason(error)}`);
}
