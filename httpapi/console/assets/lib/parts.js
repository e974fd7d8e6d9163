/** @import { Children } from "./html.js" */
/** @import { Load } from "./hooks.js" */
/** @import { Bag, Line } from "./types.js" */
import { html, useId, useLayoutEffect, useRef, useState } from "./html.js";
import { RequestError } from "./http.js";

const icons = {
  alert: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18ZM12 7.5V13M12 16.4v.1",
  back: "M14 6l-6 6 6 6",
  bag: "M5.5 8h13l1 12h-15ZM9 11V7a3 3 0 0 1 6 0v4",
  box: "M4 8l8-4 8 4v8l-8 4-8-4ZM4 8l8 4 8-4M12 12v8",
  chart: "M4 4v16h16M8 15l4-5 3 3 5-6",
  check: "M5 12.5l4.5 4.5L19 7.5",
  clock: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18ZM12 7v5l3 2",
  close: "M6 6l12 12M18 6L6 18",
  gift: "M4 8h16v4H4ZM6 12v8h12v-8M12 8v12M12 8C10 2 5 5 9 8M12 8c2-6 7-3 3 0",
  minus: "M6 12h12",
  plus: "M6 12h12M12 6v12",
  search: "M11 4a7 7 0 1 0 0 14 7 7 0 0 0 0-14ZM16 16l4 4",
  tag: "M4 4h7l9 9-7 7-9-9ZM8.5 8.4v.1",
  upload: "M12 15V4M7.5 8.5L12 4l4.5 4.5M4 15v5h16v-5",
};

/** @typedef {keyof typeof icons} IconName */

/** @param {{name: IconName}} props */
export const Icon = ({ name }) => html`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${icons[name]} /></svg>`;

/** @param {string} url */
const isHTTP = (url) => URL.canParse(url, location.href) && /^https?:$/.test(new URL(url, location.href).protocol);

/**
 * A product's picture, or a stand-in for one that is missing, broken or not at an http(s) URL.
 * @param {{url?: string | null}} props
 */
export function Picture({ url }) {
  const [broken, setBroken] = useState("");
  return html`<span class="picture">
    ${url && url !== broken && isHTTP(url) ? html`<img src=${url} alt="" loading="lazy" onError=${() => setBroken(url)} />` : html`<${Icon} name="box" />`}
  </span>`;
}

/** @param {{icon: IconName, title: string, children?: Children}} props */
export const Empty = ({ icon, title, children }) => html`<div class="empty">
  <span class="emblem"><${Icon} name=${icon} /></span>
  <strong>${title}</strong>
  ${children}
</div>`;

/** @param {{tone?: "warn" | "bad" | "good", icon?: IconName, children: Children}} props */
export const Banner = ({ tone, icon = "alert", children }) => html`<div class="banner ${tone}" role=${tone === "bad" ? "alert" : "status"}>
  <${Icon} name=${icon} /><div>${children}</div>
</div>`;

/**
 * Shows why an action failed, if one did.
 * @param {{error: Error | null}} props
 */
export function Failure({ error }) {
  const fields = error instanceof RequestError && error.fields.length > 1 ? error.fields : [];
  return error && html`<${Banner} tone="bad">
    ${error.message}
    ${fields.length > 0 && html`<ul>${fields.map((field) => html`<li>${field.path} ${field.message}</li>`)}</ul>`}
  <//>`;
}

export const Skeleton = () => html`<div class="skeleton" role="status" aria-label="Loading" aria-busy="true"><i /><i /><i /><i /></div>`;

/**
 * Shows a placeholder, an error with a way to retry, or what children makes of the data.
 * @template T
 * @param {{load: Load<T>, children: (data: T) => Children}} props
 */
export function Loaded({ load, children }) {
  if (load.error) {
    return html`<div role="alert"><${Empty} icon="alert" title="This could not be loaded">
      <p>${load.error.message}</p>
      <button onClick=${load.reload}>Try again</button>
    <//></div>`;
  }
  if (load.data === undefined) return html`<${Skeleton} />`;
  return html`<div aria-busy=${load.loading}>${children(load.data)}</div>`;
}

/**
 * A modal that is open for as long as it is rendered. The browser keeps the focus inside, and gives it back.
 * @param {{title: string, kind?: "drawer", onClose: () => void, children: Children}} props
 */
export function Dialog({ title, kind, onClose, children }) {
  const ref = useRef(/** @type {HTMLDialogElement | null} */ (null));
  const titleId = useId();
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    return () => dialog?.close();
  }, []);
  return html`<dialog ref=${ref} class=${kind} closedby=${kind === "drawer" ? "any" : "closerequest"} aria-labelledby=${titleId} onCancel=${onClose}>
    <header>
      <h2 id=${titleId}>${title}</h2>
      <button class="quiet square" aria-label="Close" onClick=${onClose}><${Icon} name="close" /></button>
    </header>
    ${children}
  </dialog>`;
}

/** @param {{line: Line}} props */
export const LineOptions = ({ line }) =>
  Object.entries(line.options).map(([name, value]) => html`<small>${name}: ${typeof value === "string" ? value : JSON.stringify(value)}</small>`);

/** @param {Bag} bag */
export const vendorName = (bag) => bag.vendor?.name || bag.vendorId;
