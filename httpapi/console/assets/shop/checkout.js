/** @import { Cart } from "../lib/types.js" */
/** @import { Shop } from "./state.js" */
import { html, useLayoutEffect, useRef, useState } from "../lib/html.js";
import { Banner, Empty, Failure, Picture } from "../lib/parts.js";
import * as api from "./api.js";

/** @param {{cart: Cart, money: Shop["money"]}} props */
export function Totals({ cart: { cartTotals: totals, appliedOffers, appliedCoupons, bags }, money }) {
  /** @type {(label: string, amount: number) => unknown} */
  const row = (label, amount) => amount !== 0 && html`<div class="spread"><dt>${label}</dt><dd class="number ${amount < 0 ? "saving" : ""}">${money(amount)}</dd></div>`;
  return html`<dl class="totals">
    ${row("Items", totals.subtotal)}
    ${appliedOffers.map((offer) => row(offer.name, -offer.discountAmount))}
    ${appliedCoupons.map((coupon) => row(coupon.code, -coupon.discountAmount))}
    ${row("Shipping", totals.shippingTotal)}
    ${row("Gift wrap", totals.giftWrapTotal)}
    ${row(bags.some((bag) => bag.tax?.inclusive) ? "Tax included" : "Tax", totals.taxTotal)}
    <div class="spread sum"><dt>Total</dt><dd class="number total">${money(totals.total)}</dd></div>
  </dl>`;
}

/**
 * Shows exactly what is held, and orders it. A real shop takes payment here.
 * @param {{shop: Shop, checkout: api.Checkout, onBack: () => void, onClose: () => void}} props
 */
export function CheckoutStep({ shop, checkout, onBack, onClose }) {
  const [orderId, setOrderId] = useState("");
  const next = useRef(/** @type {HTMLButtonElement | null} */ (null));
  useLayoutEffect(() => next.current?.focus(), [orderId]);
  const order = () => shop.attempt(async () => {
    setOrderId((await api.placeOrder(checkout)).orderId);
    await shop.reload(); // The ordered cart is closed, so this starts a new one.
  });
  const heldUntil = new Date(checkout.reservationExpiresAt).toLocaleTimeString(undefined, { timeStyle: "short" });

  return html`
    <div class="scroll stack">
      ${orderId
        ? html`<div class="thanks" role="status"><${Empty} icon="check" title=${`Order ${orderId} is placed`}><p>Thank you. You can now find this cart in the console.</p><//></div>`
        : html`<${Banner} icon="clock">These items are held for you until ${heldUntil}.<//>`}
      <ul class="plain lines">${checkout.bags.flatMap((bag) => bag.lines).map((line) => html`<li key=${line.id}>
        <${Picture} url=${line.image} />
        <div>${line.quantity} × ${line.name}</div>
        ${line.type === "GIFT" ? html`<span class="badge good">Gift</span>` : html`<strong class="number">${shop.money(line.unitPrice * line.quantity)}</strong>`}
      </li>`)}</ul>
    </div>
    <footer class="stack">
      <${Failure} error=${shop.error} />
      <${Totals} cart=${checkout} money=${shop.money} />
      <div class="row">
        ${!orderId && html`<button onClick=${onBack}>Back to cart</button>`}
        <button ref=${next} class="primary" aria-busy=${shop.busy} onClick=${orderId ? onClose : order}>${orderId ? "Keep shopping" : "Place order"}</button>
      </div>
    </footer>`;
}
