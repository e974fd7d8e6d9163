/** @import { Bag, Line, PendingGift } from "../lib/types.js" */
/** @import { Shop } from "./state.js" */
import { html, useState } from "../lib/html.js";
import { Banner, Dialog, Empty, Failure, Icon, LineOptions, Picture, vendorName } from "../lib/parts.js";
import * as api from "./api.js";
import { CheckoutStep, Totals } from "./checkout.js";
import { CouponBox } from "./coupons.js";

/**
 * The cart, then the checkout, then the order.
 * @param {{shop: Shop, onSignIn: () => void, onClose: () => void}} props
 */
export function Drawer({ shop, onSignIn, onClose }) {
  const [checkout, setCheckout] = useState(/** @type {api.Checkout | null} */ (null));
  const checkOut = () => shop.attempt(async () => {
    const prepared = await api.checkOut(shop.cart);
    await shop.show(prepared);
    setCheckout(prepared);
  });
  return html`<${Dialog} kind="drawer" title=${checkout ? "Checkout" : "Your cart"} onClose=${onClose}>
    ${checkout
      ? html`<${CheckoutStep} shop=${shop} checkout=${checkout} onBack=${() => setCheckout(null)} onClose=${onClose} />`
      : html`<${CartStep} shop=${shop} onCheckOut=${checkOut} onSignIn=${onSignIn} onClose=${onClose} />`}
  <//>`;
}

/** @param {{shop: Shop, onCheckOut: () => void, onSignIn: () => void, onClose: () => void}} props */
function CartStep({ shop, onCheckOut, onSignIn, onClose }) {
  const { cart } = shop;
  if (cart.bags.length === 0) {
    return html`<div class="scroll stack">
      <${Failure} error=${shop.error} />
      <${Empty} icon="bag" title="Your cart is empty"><p>What you add stays here, even if you close the tab.</p><button onClick=${onClose}>Keep shopping</button><//>
    </div>`;
  }
  return html`
    <div class="scroll stack" aria-busy=${shop.busy}>
      ${cart.notices.map(({ message }) => html`<${Banner} tone="warn">${message}<//>`)}
      ${cart.bags.map((bag) => html`<${VendorBag} key=${bag.vendorId} bag=${bag} shop=${shop} />`)}
      ${cart.pendingGifts.map((gift) => html`<${GiftPicker} key=${gift.ruleId} gift=${gift} shop=${shop} />`)}
      <${CouponBox} shop=${shop} />
      <label class="check">
        <input type="checkbox" checked=${cart.giftWrap} onClick=${() => shop.change(() => api.setGiftWrap(!cart.giftWrap))} />Wrap it as a gift
      </label>
    </div>
    <footer class="stack">
      <${Failure} error=${shop.error} />
      <${Totals} cart=${cart} money=${shop.money} />
      <div class="row">
        ${!shop.session.customerId && html`<button onClick=${onSignIn}>Sign in</button>`}
        <button class="primary" onClick=${onCheckOut}>Check out</button>
      </div>
    </footer>`;
}

/** @param {{bag: Bag, shop: Shop}} props */
const VendorBag = ({ bag, shop }) => html`<section aria-label=${vendorName(bag)}>
  <header class="spread">
    <h3>${vendorName(bag)}</h3>
    ${bag.shipping && html`<small class="number">${bag.shipping.cost > 0 ? `${shop.money(bag.shipping.cost)} shipping` : "Free shipping"}</small>`}
  </header>
  <ul class="plain lines">${bag.lines.map((line) => html`<${CartLine} key=${line.id} line=${line} shop=${shop} />`)}</ul>
</section>`;

/** @param {{line: Line, shop: Shop}} props */
function CartLine({ line, shop }) {
  const set = (/** @type {number} */ quantity) => () => shop.change(() => api.setQuantity(line.id, quantity));
  const isGift = line.type === "GIFT";
  return html`<li>
    <${Picture} url=${line.image} />
    <div>
      ${line.name}
      <${LineOptions} line=${line} />
      <small>${isGift ? `${line.quantity} free` : line.available ? `${shop.money(line.unitPrice)} each` : "No longer available"}</small>
    </div>
    ${isGift && html`<span class="badge good">Gift</span>`}
    ${!isGift && !line.available && html`<button class="small" onClick=${set(0)}>Remove</button>`}
    ${!isGift && line.available && html`
      <span class="stepper">
        <button class="quiet" aria-label=${`One less ${line.name}`} onClick=${set(line.quantity - 1)}><${Icon} name="minus" /></button>
        <output aria-label="Quantity">${line.quantity}</output>
        <button class="quiet" aria-label=${`One more ${line.name}`} onClick=${set(line.quantity + 1)}><${Icon} name="plus" /></button>
      </span>
      <strong class="number">${shop.money(line.unitPrice * line.quantity)}</strong>`}
  </li>`;
}

/** @param {{gift: PendingGift, shop: Shop}} props */
function GiftPicker({ gift, shop }) {
  const options = shop.products.filter(({ id }) => gift.optionVariantIds.includes(id) && !gift.alreadySelectedVariantIds.includes(id));
  return html`<section class="picker" aria-label=${gift.name}>
    <header class="spread"><h3>${gift.name}</h3><small class="number">Choose ${gift.slotCount - gift.alreadySelectedVariantIds.length}</small></header>
    <div>${options.map(({ id, name, image }) => html`
      <button aria-label=${`Pick ${name}`} onClick=${() => shop.change(() => api.pickGift(gift.ruleId, id))}><${Picture} url=${image} />${name}</button>`)}
    </div>
  </section>`;
}
