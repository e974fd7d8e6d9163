/** @import { Children } from "../lib/html.js" */
/** @import { Cart, Reply, Totals } from "../lib/types.js" */
import { useLoad } from "../lib/hooks.js";
import { html, useState } from "../lib/html.js";
import { Loaded } from "../lib/parts.js";
import { clockTime, date, plural, shortId, words } from "./format.js";
import { link } from "./route.js";
import { api, money } from "./session.js";
import { Card } from "./widgets.js";

/**
 * @typedef {object} CartEvent its type says which of the parts it has
 * @property {string} id
 * @property {string} type
 * @property {string} at
 * @property {{variantId: string, name: string, quantity: number, previousQuantity: number}} line
 * @property {{variantId: string}} pick
 * @property {{code: string, reason: string, autoApplied?: boolean}} coupon
 * @property {{fromCartId: string, lineCount: number}} merge
 * @property {{cartTotals: Totals, orderId: string}} checkout
 */

/** @type {Record<string, ((event: CartEvent, all: CartEvent[]) => Children) | undefined>} */
const sentences = {
  "cart.created": () => "Cart started",
  "cart.item.added": ({ line }) => `Added ${line.quantity} × ${line.name}`,
  "cart.item.quantity.changed": ({ line }) => `Changed ${line.name} from ${line.previousQuantity} to ${line.quantity}`,
  "cart.item.removed": ({ line }) => `Removed ${line.name}`,
  "cart.coupon.applied": ({ coupon }) => (coupon.autoApplied ? `Coupon ${coupon.code} applied itself` : `Applied coupon ${coupon.code}`),
  "cart.coupon.removed": ({ coupon }) => `Removed coupon ${coupon.code}`,
  "cart.coupon.auto.removed": ({ coupon }) => `Coupon ${coupon.code} dropped: ${words(coupon.reason)}`,
  "cart.gift.selected": ({ pick: { variantId } }, all) => `Picked ${all.find(({ line }) => line?.variantId === variantId)?.line.name ?? variantId} as a gift`,
  "cart.gift.attached": ({ line }) => `Gift added: ${line.name}`,
  "cart.gift.removed": ({ line }) => `Gift removed: ${line.name}`,
  "cart.merged": ({ merge }) => html`Merged ${plural(merge.lineCount, "line")} from cart <a href=${link(`carts/${merge.fromCartId}`)}>${shortId(merge.fromCartId)}</a>`,
  "cart.checkout.prepared": ({ checkout }) => `Checked out at ${money(checkout.cartTotals.total)}`,
  "cart.converted": ({ checkout }) => `Placed order ${checkout.orderId}`,
  "cart.abandoned": () => "Abandoned",
  "cart.recovered": () => "Recovered",
};

/**
 * @param {string} cartId
 * @param {number} pages
 */
async function loadEvents(cartId, pages) {
  const events = [];
  let [after, hasMore] = ["", true];
  for (let read = 0; read < pages && hasMore; read++) {
    /** @type {Reply<CartEvent[]>} */
    const page = await api("GET", "admin/cart-events", { query: { cartId, after, limit: 200 } });
    events.push(...page.data);
    ({ next: after, hasMore } = page.metadata);
  }
  return { events, hasMore };
}

/** @param {{cart: Cart}} props */
export function Timeline({ cart }) {
  const [pages, setPages] = useState(1);
  const load = useLoad(() => loadEvents(cart.cartId, pages), `${pages} ${cart.lastActivityAt}`);
  return html`<${Card} title="Timeline" aside="Oldest first">
    <${Loaded} load=${load}>${(/** @type {Awaited<ReturnType<typeof loadEvents>>} */ { events, hasMore }) => html`
      ${events.length === 0 && html`<p class="muted">This cart’s events are older than those that are kept.</p>`}
      <ol class="plain timeline">${events.map((event, i) => html`<li key=${event.id} class="spread">
        <span>${sentences[event.type]?.(event, events) ?? words(event.type)}</span>
        <time class="number muted" datetime=${event.at}>
          ${(i === 0 || date(events[i - 1].at) !== date(event.at)) && html`<span>${date(event.at)} </span>`}${clockTime(event.at)}
        </time>
      </li>`)}</ol>
      ${hasMore && html`<button class="small" onClick=${() => setPages(pages + 1)}>Show later events</button>`}`}<//>
  <//>`;
}
