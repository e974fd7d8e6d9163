/** @import { Children } from "../lib/html.js" */
/** @import { Address, Cart } from "../lib/types.js" */
/** @import { VendorCart } from "./receipt.js" */
import { useLoad } from "../lib/hooks.js";
import { html, useState } from "../lib/html.js";
import { RequestError } from "../lib/http.js";
import { Banner, Empty, Icon, Loaded } from "../lib/parts.js";
import { BagCard } from "./bag.js";
import { clockTime, dateTime, plural, shortId } from "./format.js";
import { CartReceipt, VendorReceipt } from "./receipt.js";
import { link } from "./route.js";
import { api, area, can, money } from "./session.js";
import { Timeline } from "./timeline.js";
import { Card, FormDialog, PageHead, Status } from "./widgets.js";

/** @param {{id: string}} props */
export function CartPage({ id }) {
  const load = useLoad(() => api("GET", `${area()}/carts/${encodeURIComponent(id)}`));
  const missing = load.error instanceof RequestError && load.error.status === 404;
  return html`
    <a class="back" href=${link("carts")}><${Icon} name="back" />Carts</a>
    ${missing
      ? html`<${PageHead} title="Cart not found" /><div class="card"><${Empty} icon="search" title="There is no such cart">
          <p>It may have been purged, or be one that your token does not open.</p>
        <//></div>`
      : html`<${Loaded} load=${load}>${(/** @type {{data: Cart | VendorCart}} */ { data: cart }) =>
          "vendorBag" in cart ? html`<${VendorView} cart=${cart} />` : html`<${OperatorView} cart=${cart} onChange=${load.reload} />`}<//>`}`;
}

/** @param {{cart: Cart | VendorCart, children?: Children}} props */
const CartHead = ({ cart, children }) => html`<${PageHead} title=${`Cart ${shortId(cart.cartId)}`} badge=${html`<${Status} status=${cart.status} />`}
  note=${cart.status === "converted" ? "Exactly what was bought, at the prices of the order." : "Priced as of now."}>${children}<//>`;

/** @param {{cart: VendorCart}} props */
const VendorView = ({ cart }) => html`
  <${CartHead} cart=${cart} />
  <div class="cart-layout">
    <${VendorReceipt} cart=${cart} />
    <div class="stack contents"><${BagCard} bag=${cart.vendorBag} /></div>
    <${Facts} facts=${commonFacts(cart)} />
  </div>`;

/** @param {{cart: Cart, onChange: () => void}} props */
const OperatorView = ({ cart, onChange }) => html`
  <${CartHead} cart=${cart}>${can("cart:manage") && html`<${Actions} cart=${cart} onChange=${onChange} />`}<//>
  <${Notices} cart=${cart} />
  <div class="cart-layout">
    <${CartReceipt} cart=${cart} />
    <div class="stack contents">
      ${cart.bags.map((bag) => html`<${BagCard} key=${bag.vendorId} bag=${bag} />`)}
      ${cart.bags.length === 0 && html`<div class="card"><${Empty} icon="bag" title="This cart is empty" /></div>`}
      <${Timeline} cart=${cart} />
    </div>
    <${Facts} facts=${[...customerFacts(cart), ...commonFacts(cart)]} />
  </div>`;

/** @param {{cart: Cart, onChange: () => void}} props */
function Actions({ cart, onChange }) {
  const [asking, setAsking] = useState("");
  const route = `admin/carts/${cart.cartId}`;
  return html`
    ${cart.hold && html`<button onClick=${() => setAsking("release")}>Release hold</button>`}
    ${["active", "abandoned"].includes(cart.status) && html`<button onClick=${() => setAsking("discard")}>Discard cart</button>`}
    ${asking === "release" && html`<${FormDialog} title="Release this hold?" verb="Release" onClose=${() => setAsking("")}
      action=${() => api("POST", `${route}/release-reservations`).then(onChange)}>
      <p>Its stock and coupon uses go back on sale. The shopper keeps the cart, and can check out again.</p>
    <//>`}
    ${asking === "discard" && html`<${FormDialog} title="Discard this cart?" verb="Discard" danger onClose=${() => setAsking("")}
      action=${() => api("DELETE", route).then(onChange)}>
      <p>The shopper gets an empty cart on their next visit, and any hold is released. This cannot be undone.</p>
    <//>`}`;
}

/** @param {{cart: Cart}} props */
const Notices = ({ cart: { hold, notices, pendingGifts, status } }) => html`<div class="stack notices">
  ${hold && html`<${Banner} icon="clock">
    <strong>In checkout.</strong> Stock is held until ${clockTime(hold.expiresAt)}, for a total of ${money(hold.total)}.
    ${hold.stale && " The cart was edited since, and must be checked out again."}
  <//>`}
  ${notices.map(({ message }) => html`<${Banner} tone="warn">${message}<//>`)}
  ${status === "active" && pendingGifts.map((gift) => html`<${Banner} tone="good" icon="gift">
    <strong>${gift.name}.</strong> The shopper has ${plural(gift.slotCount - gift.alreadySelectedVariantIds.length, "gift")} left to pick.
  <//>`)}
</div>`;

/** @typedef {[label: string, value: Children]} Fact one without a value is left out */

/** @param {{facts: Fact[]}} props */
const Facts = ({ facts }) => html`<${Card} title="Details">
  <dl class="facts">${facts.map(([label, value]) => value && html`<dt class="muted">${label}</dt><dd>${value}</dd>`)}</dl>
<//>`;

/** @type {(cart: Cart | VendorCart) => Fact[]} */
const commonFacts = (cart) => [
  ["Platform", cart.platform === "APP" ? "App" : "Web"],
  ["Created", dateTime(cart.createdAt)],
  ["Last activity", dateTime(cart.lastActivityAt)],
  ["Cart id", html`<code>${cart.cartId}</code>`],
];

/** @type {(cart: Cart) => Fact[]} */
const customerFacts = (cart) => [
  ["Order", cart.orderId],
  ["Customer", cart.customerId ? html`<a href=${link("carts", { customerId: cart.customerId })}>${cart.customerId}</a>` : "Guest"],
  ["Email", cart.email],
  ["Deliver to", addressText(cart.deliveryAddress)],
  ["Bill to", addressText(cart.billingAddress)],
  ["Invoice", cart.invoice && "Requested"],
  ["Note", cart.notes],
  ["Gifts declined", cart.declinedGiftRuleIds.join(", ")],
  ["Metadata", Object.entries(cart.metadata).map(([key, value]) => `${key}: ${value}`).join("\n")],
];

/** @param {Address | null} a */
const addressText = (a) =>
  a && [[a.firstName, a.lastName], [a.company], [a.fullAddress], [a.line2], [a.city, a.state, a.pincode], [a.country], [a.phone], [a.email]]
    .map((parts) => parts.filter(Boolean).join(" ")).filter(Boolean).join("\n");
