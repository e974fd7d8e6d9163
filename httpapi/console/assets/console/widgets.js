/** @import { Children } from "../lib/html.js" */
/** @import { Paging } from "../lib/types.js" */
import { submitted, useAction } from "../lib/hooks.js";
import { html, useLayoutEffect, useRef } from "../lib/html.js";
import { Dialog, Failure, Icon } from "../lib/parts.js";
import { count } from "./format.js";
import { goWith, linkWith } from "./route.js";

/** How many rows a list shows at once. */
export const pageSize = 25;

/**
 * A page's heading, with its controls beside it. It names the tab too.
 * @param {{title: string, badge?: Children, note?: Children, children?: Children}} props
 */
export function PageHead({ title, badge, note, children }) {
  useLayoutEffect(() => void (document.title = `${title} · Cartwright`), [title]);
  return html`<div class="page-head">
    <div><div class="row"><h1>${title}</h1>${badge}</div>${note && html`<p class="muted">${note}</p>`}</div>
    <div class="controls">${children}</div>
  </div>`;
}

/** @param {{title: string, aside?: Children, children: Children}} props */
export const Card = ({ title, aside, children }) => html`<section class="card padded" aria-label=${title}>
  <header class="spread"><h2>${title}</h2>${aside && html`<small>${aside}</small>`}</header>
  ${children}
</section>`;

/**
 * A row of links, of which one is chosen.
 * @param {{label: string, kind?: string, links: {text: string, href: string, current: boolean}[]}} props
 */
export const Choices = ({ label, kind = "segments", links }) => html`<nav class=${kind} aria-label=${label}>
  ${links.map(({ text, href, current }) => html`<a href=${href} aria-current=${current ? "page" : null}>${text}</a>`)}
</nav>`;

/**
 * Returns the ref for an input whose value is in the link. It is set only when the link changes, so that data
 * which arrives late does not undo typing.
 * @param {string} value
 */
export function useLinkedInput(value) {
  const input = useRef(/** @type {HTMLInputElement | null} */ (null));
  useLayoutEffect(() => {
    if (input.current && input.current.value !== value) input.current.value = value;
  }, [value]);
  return input;
}

/**
 * A text filter that lives in the link, and applies on Enter or when it is left.
 * @param {{name: string, label: string, value?: string}} props
 */
export function SearchBox({ name, label, value = "" }) {
  const input = useLinkedInput(value);
  const apply = submitted((field) => field(name) !== value && goWith({ [name]: field(name) }));
  return html`<form class="search" role="search" onSubmit=${apply} onChange=${apply}>
    <${Icon} name="search" /><input ref=${input} type="search" name=${name} aria-label=${label} placeholder=${label} />
  </form>`;
}

/** @param {{paging: Paging}} props */
export function Pager({ paging: { total, limit, offset, hasMore } }) {
  /** @type {(text: string, to: number, possible: boolean) => Children} */
  const step = (text, to, possible) =>
    possible ? html`<a class="button" href=${linkWith({ offset: to })}>${text}</a>` : html`<button disabled>${text}</button>`;
  return html`<nav class="pager" aria-label="Pages">
    <span class="muted">${count(offset + 1)}–${count(Math.min(total, offset + limit))} of ${count(total)}</span>
    ${total > limit && html`<span class="row">${step("Previous", Math.max(0, offset - limit), offset > 0)}${step("Next", offset + limit, hasMore)}</span>`}
  </nav>`;
}

const statuses = new Map([["active", ["Active", "info"]], ["converted", ["Ordered", "good"]], ["abandoned", ["Abandoned", "warn"]], ["discarded", ["Discarded", ""]]]);

/** @param {{status: string}} props */
export function Status({ status }) {
  const [text, tone] = statuses.get(status) ?? [status, ""];
  return html`<span class="badge ${tone}">${text}</span>`;
}

/**
 * A form in a dialog. It closes once action succeeds, and shows the refusal otherwise.
 * @param {{title: string, verb: string, danger?: boolean, onClose: () => void, children: Children,
 *   action: (field: (name: string) => string) => Promise<unknown>}} props
 */
export function FormDialog({ title, verb, danger, action, onClose, children }) {
  const { run, busy, error } = useAction();
  return html`<${Dialog} title=${title} onClose=${onClose}>
    <form class="stack" onSubmit=${submitted((field) => busy || run(() => action(field).then(onClose)))}>
      ${children}
      <${Failure} error=${error} />
      <div class="actions">
        <button type="button" onClick=${onClose}>Cancel</button>
        <button class=${danger ? "danger" : "primary"} aria-busy=${busy}>${verb}</button>
      </div>
    </form>
  <//>`;
}
