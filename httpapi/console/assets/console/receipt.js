// A receipt answers "why is this total what it is?": every step from the items to the total, each with its shares.

/** @import { Bag, Cart, Discount } from "../lib/types.js" */
import { html } from "../lib/html.js";
import { vendorName } from "../lib/parts.js";
import { money } from "./session.js";

/**
 * @typedef {Pick<Cart, "cartId" | "status" | "platform" | "createdAt" | "lastActivityAt"> &
 *   {vendorBag: Bag, appliedCouponAllocations: {code: string, amount: number}[]}} VendorCart
 * @typedef {{label: string, amount: number, tag?: string, shares?: Share[]}} Step
 * @typedef {{label: string, amount: number}} Share
 */

/** @param {{cart: Cart}} props */
export function CartReceipt({ cart }) {
  const { bags, cartTotals: totals } = cart;
  const names = new Map(bags.map((bag) => [bag.vendorId, vendorName(bag)]));
  /** @type {(label: string, tag: string, discount: Discount) => Step} */
  const discountStep = (label, tag, { discountAmount, allocations }) => ({
    label, tag, amount: -discountAmount,
    shares: allocations.map(({ vendorId, amount }) => ({ label: names.get(vendorId) ?? vendorId, amount: -amount })),
  });
  const paidBags = bags.filter((bag) => bag.lines.some((line) => line.type === "PRODUCT"));
  const shipping = paidBags.flatMap((bag) => (bag.shipping ? [{ label: vendorName(bag), amount: bag.shipping.cost }] : []));
  const steps = [
    { label: "Items", amount: totals.subtotal, shares: paidBags.map((bag) => ({ label: vendorName(bag), amount: bag.subtotal })) },
    ...cart.appliedOffers.map((offer) => discountStep(offer.name, "Offer", offer)),
    ...cart.appliedCoupons.map((c) => discountStep(c.code, c.freeShipping ? "Free shipping" : c.autoApplied ? "Automatic coupon" : "Coupon", c)),
    ...(shipping.length > 0 ? [{ label: "Shipping", amount: totals.shippingTotal, shares: shipping }] : []),
    ...(totals.giftWrapTotal > 0 ? [{ label: "Gift wrap", amount: totals.giftWrapTotal }] : []),
  ];
  return html`<${Receipt} title="Total" steps=${steps} bags=${bags} total=${totals.total} />`;
}

/** @param {{cart: VendorCart}} props */
export function VendorReceipt({ cart: { vendorBag: bag, appliedCouponAllocations: coupons } }) {
  const offers = coupons.reduce((rest, { amount }) => rest - amount, bag.discountAllocated);
  const steps = [
    { label: "Items", amount: bag.subtotal },
    ...(offers > 0 ? [{ label: "Offers", amount: -offers }] : []),
    ...coupons.map(({ code, amount }) => ({ label: code, tag: "Coupon", amount: -amount })),
    ...(bag.shipping ? [{ label: "Shipping", amount: bag.shipping.cost }] : []),
  ];
  const total = bag.totalBeforeShippingAndTax + (bag.shipping?.cost ?? 0) + (bag.tax && !bag.tax.inclusive ? bag.tax.amount : 0);
  return html`<${Receipt} title="Your total" steps=${steps} bags=${[bag]} total=${total} />`;
}

/**
 * Sums the bags' tax by type and rate.
 * @param {string} label
 * @param {Bag[]} bags
 * @returns {Step[]}
 */
function taxSteps(label, bags) {
  /** @type {Map<string, number>} */
  const sums = new Map();
  for (const { type, rate, amount } of bags.flatMap((bag) => bag.tax?.breakdown ?? [])) {
    const name = `${type} ${rate}%`;
    sums.set(name, (sums.get(name) ?? 0) + amount);
  }
  const shares = [...sums].map(([label, amount]) => ({ label, amount }));
  return shares.length > 0 ? [{ label, shares, amount: shares.reduce((sum, share) => sum + share.amount, 0) }] : [];
}

/** @param {{title: string, steps: Step[], bags: Bag[], total: number}} props */
function Receipt({ title, steps, bags, total }) {
  const added = taxSteps("Tax", bags.filter((bag) => !bag.tax?.inclusive));
  const included = taxSteps("Tax included", bags.filter((bag) => bag.tax?.inclusive));
  return html`<section class="card padded receipt" aria-label="How the total adds up">
    <header class="spread"><h2>${title}</h2><b class="number total">${money(total)}</b></header>
    <ol class="plain">${[...steps, ...added, ...included].map((step) => html`<li>
      <div class="spread">
        <span><strong>${step.label}</strong> ${step.tag && html`<span class="badge good">${step.tag}</span>`}</span>
        <strong class="number ${step.amount < 0 ? "saving" : ""}">${included.includes(step) ? `(${money(step.amount)})` : money(step.amount)}</strong>
      </div>
      ${step.shares?.map((share) => html`<small class="spread"><span>${share.label}</span><span class="number">${money(share.amount)}</span></small>`)}
    </li>`)}</ol>
  </section>`;
}
