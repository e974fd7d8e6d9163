/** @import { Shop, Visit } from "./state.js" */
import { submitted } from "../lib/hooks.js";
import { html, render, useState } from "../lib/html.js";
import { takeBearerFromLink } from "../lib/http.js";
import { Banner, Dialog, Empty, Failure, Icon, Loaded, Picture } from "../lib/parts.js";
import * as api from "./api.js";
import { Drawer } from "./drawer.js";
import { useShop, useVisit } from "./state.js";

/** @typedef {"" | "cart" | "sign-in" | "expired"} Panel what is open over the products */

function App() {
  const [panel, open] = useState(/** @type {Panel} */ (""));
  const load = useVisit(() => open("expired"));
  return html`<${Loaded} load=${load}>${(/** @type {Visit} */ visit) => html`<${Storefront} visit=${visit} panel=${panel} open=${open} />`}<//>`;
}

/** @param {{visit: Visit, panel: Panel, open: (panel: Panel) => void}} props */
function Storefront({ visit, panel, open }) {
  const shop = useShop(visit, () => open("expired"));
  const units = shop.cart.bags.flatMap((bag) => bag.lines).reduce((sum, line) => sum + line.quantity, 0);
  /** @param {string} variantId */
  const add = (variantId) => shop.attempt(() => api.addLine(variantId).then(shop.show).finally(() => open("cart")));
  /** @param {Panel} next */
  const go = (next) => () => (shop.setError(null), open(next));
  const signOut = () => shop.attempt(async () => (api.signOut(), shop.reload()));

  return html`
    <header class="top"><div class="page row">
      <span class="brand">Slow Morning <span class="badge">Demo</span></span>
      ${shop.session.customerId
        ? html`<span class="muted who">${shop.session.name}</span><button class="quiet" onClick=${signOut}>Sign out</button>`
        : html`<button class="quiet" onClick=${go("sign-in")}>Sign in</button>`}
      <button onClick=${go("cart")}><${Icon} name="bag" />Cart${units > 0 && html`<span class="badge good">${units}</span>`}</button>
    </div></header>
    <main class="page">
      <div class="intro">
        <h1>Coffee, clay and paper</h1>
        <p class="muted">Three makers, one cart. Try a coupon, earn a gift, then sign in to see two carts merge. The shop is made up, and nothing is charged.</p>
      </div>
      ${!panel && html`<${Failure} error=${shop.error} />`}
      ${shop.products.length === 0 && html`<${Empty} icon="box" title="Nothing is on sale" />`}
      <ul class="plain products">${shop.products.map((product) => html`<${ProductCard} key=${product.id} product=${product} shop=${shop} onAdd=${add} />`)}</ul>
    </main>
    ${panel === "cart" && html`<${Drawer} shop=${shop} onSignIn=${go("sign-in")} onClose=${go("")} />`}
    ${(panel === "sign-in" || panel === "expired") && html`<${SignIn} shop=${shop} expired=${panel === "expired"} onMerged=${go("cart")} onClose=${go("")} />`}`;
}

/** @param {{product: api.Product, shop: Shop, onAdd: (variantId: string) => void}} props */
function ProductCard({ product: { id, name, vendor, image, price, listPrice, stock }, shop, onAdd }) {
  const soldOut = stock !== null && stock <= 0;
  const flag = soldOut ? "Sold out" : stock !== null && stock <= 5 ? `Only ${stock} left` : price < listPrice && "Sale";
  return html`<li class=${soldOut ? "sold-out" : null}>
    <${Picture} url=${image} />
    ${flag && html`<span class="badge">${flag}</span>`}
    <div><h2>${name}</h2><small>${vendor}</small></div>
    <div class="spread">
      <strong>${shop.money(price)} ${price < listPrice && html`<s>${shop.money(listPrice)}</s>`}</strong>
      <button class="small" aria-label=${`Add ${name}`} disabled=${soldOut} onClick=${() => onAdd(id)}>Add</button>
    </div>
  </li>`;
}

/** @param {{shop: Shop, expired: boolean, onMerged: () => void, onClose: () => void}} props */
function SignIn({ shop, expired, onMerged, onClose }) {
  /** @param {string} name */
  const signIn = (name) => shop.attempt(async () => {
    const merged = await api.signIn(name);
    await shop.reload();
    await shop.show(merged); // Only this reply has the merge's notices.
    onMerged();
  });
  return html`<${Dialog} title="Sign in" onClose=${onClose}>
    <form class="stack" onSubmit=${submitted((field) => shop.busy || signIn(field("name")))}>
      ${expired && html`<${Banner} tone="warn">Your session has expired. Sign in again to get your cart back.<//>`}
      <p class="muted">Your cart joins the one in your account. Any name will do, with no password. Demo Shopper starts with a journal left from an earlier visit.</p>
      <label>Name<input name="name" defaultValue="Demo Shopper" maxlength="60" required autofocus /></label>
      <${Failure} error=${shop.error} />
      <button class="primary large" aria-busy=${shop.busy}>Sign in and merge</button>
    </form>
  <//>`;
}

/** Signs in with the bearer in the page's link, and reports whether it had one. */
function followLink() {
  const linked = takeBearerFromLink();
  if (linked) api.bearer.set(linked);
  return Boolean(linked);
}

followLink();
addEventListener("hashchange", () => followLink() && location.reload());
render(html`<${App} />`, /** @type {HTMLElement} */ (document.getElementById("app")));
