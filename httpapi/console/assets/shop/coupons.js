/** @import { Shop } from "./state.js" */
import { submitted } from "../lib/hooks.js";
import { html } from "../lib/html.js";
import * as api from "./api.js";

/**
 * The API gives a reason as a code, so that a shop can word it as it likes.
 * @type {Record<string, string | undefined>}
 */
const reasons = {
  BELOW_MIN_ORDER: "Your order is too small for it",
  COUPON_INDIVIDUAL_USE_CONFLICT: "Does not combine with your coupon",
  EXCLUDES_CUSTOMER: "Not open to your account",
  EXPIRED: "Expired",
  LOGIN_REQUIRED: "Sign in to use it",
  NO_ELIGIBLE_ITEMS: "Covers nothing in your cart",
  NOT_STARTED: "Not started yet",
  USAGE_LIMIT_REACHED: "Used up",
  WRONG_PLATFORM: "Only in the app",
};

/** @param {{shop: Shop}} props */
export function CouponBox({ shop }) {
  const applied = shop.cart.appliedCoupons.map(({ code }) => code);
  const offered = [...shop.coupons.eligible, ...shop.coupons.ineligible].filter(({ code }) => !applied.includes(code));
  const nameOf = (/** @type {string} */ code) => shop.coupons.eligible.find((coupon) => coupon.code === code)?.name;
  const enter = submitted((field, form) => shop.change(() => api.applyCoupon(field("code")).then((cart) => (form.reset(), cart))));

  return html`<section class="coupons" aria-label="Coupons">
    <h3>Coupons</h3>
    <ul class="plain">
      ${applied.map((code) => html`<li key=${code}>
        <div><strong>${code}</strong> <span class="badge good">Applied</span><small>${nameOf(code)}</small></div>
        <button class="small quiet" aria-label=${`Remove ${code}`} onClick=${() => shop.change(() => api.removeCoupon(code))}>Remove</button>
      </li>`)}
      ${offered.map(({ code, name, reason }) => html`<li key=${code}>
        <div><strong>${code}</strong><small>${name}</small></div>
        ${reason
          ? html`<small class="reason">${reasons[reason] ?? "Not valid for this cart"}</small>`
          : html`<button class="small" aria-label=${`Apply ${code}`} onClick=${() => shop.change(() => api.applyCoupon(code))}>Apply</button>`}
      </li>`)}
    </ul>
    <form class="row" onSubmit=${enter}>
      <input name="code" aria-label="Coupon code" placeholder="Another code" autocomplete="off" autocapitalize="characters" required />
      <button>Apply</button>
    </form>
  </section>`;
}
