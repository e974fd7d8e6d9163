import htm from "../third_party/htm.js";
import { h } from "../third_party/preact.js";

export { render } from "../third_party/preact.js";
export { useEffect, useId, useLayoutEffect, useRef, useState } from "../third_party/preact-hooks.js";

/** Builds elements from a template. A value is always text, never markup. */
export const html = htm.bind(h);

/** @typedef {import("../third_party/preact.js").ComponentChildren} Children */
