/** @import { Reply } from "../lib/types.js" */
/** @import { Conditions } from "./collection.js" */
/** @import { Route } from "./route.js" */
import { useAction, useLoad } from "../lib/hooks.js";
import { html, useState } from "../lib/html.js";
import { Empty, Failure, Icon } from "../lib/parts.js";
import { Collection, conditionTexts, loadPage, RuleState, sentence } from "./collection.js";
import { CouponDialog } from "./coupon-form.js";
import { plural } from "./format.js";
import { api, money } from "./session.js";

/**
 * @typedef {Conditions & {id: string, code: string, name: string, discountType: string, value: number, maxDiscountAmount: number | null,
 *   minOrderAmount: number | null, usageLimit: number | null, usageLimitPerCustomer: number | null, individualUse: boolean,
 *   freeShipping: boolean, autoApply: boolean, excludeSaleItems: boolean}} Coupon
 */

/** @param {Coupon} c */
const benefit = (c) =>
  sentence([c.value > 0 && `${c.discountType === "PERCENTAGE" ? `${c.value}%` : money(c.value)} off`, c.freeShipping && "free shipping"]) || "No discount";

/** @param {Coupon} c */
const terms = (c) => sentence([
  c.minOrderAmount && `orders from ${money(c.minOrderAmount)}`,
  c.maxDiscountAmount !== null && `at most ${money(c.maxDiscountAmount)}`,
  c.usageLimit !== null && `${plural(c.usageLimit, "use")} in all`,
  c.usageLimitPerCustomer !== null && `${plural(c.usageLimitPerCustomer, "use")} per customer`,
  c.individualUse && "does not stack",
  c.excludeSaleItems && "no sale items",
  c.autoApply && "applies itself",
  ...conditionTexts(c),
]);

/** @param {{query: Route["query"]}} props */
export function Coupons({ query }) {
  const load = useLoad(() => loadPage("discounts", query), JSON.stringify(query));
  const [creating, setCreating] = useState(false);
  const { run, error } = useAction();
  /** @param {Coupon} coupon */
  const flip = ({ id, active }) => run(() => api("PUT", `admin/shop/discounts/${encodeURIComponent(id)}`, { body: { active: !active } }).then(load.reload));
  const create = html`<button class="primary" onClick=${() => setCreating(true)}><${Icon} name="plus" />New coupon</button>`;
  const empty = html`<${Empty} icon="tag" title="No coupons yet"><p>A coupon takes a percentage or an amount off, or waives shipping.</p><//>`;

  return html`<div class="stack">
    <${Failure} error=${error} />
    <${Collection} load=${load} query=${query} label="Code or name" action=${create} empty=${empty}>${(/** @type {Reply<Coupon[]>} */ page) => html`<table>
      <thead><tr><th>Coupon</th><th class="wide">Gives</th><th>State</th><th><span class="unseen">Switch</span></th></tr></thead>
      <tbody>${page.data.map((coupon) => html`<tr key=${coupon.id}>
        <td><strong>${coupon.code}</strong><small class="wide">${coupon.name}</small><small class="narrow">${sentence([benefit(coupon), terms(coupon)])}</small></td>
        <td class="wide">${benefit(coupon)}<small>${terms(coupon)}</small></td>
        <td class="state"><${RuleState} rule=${coupon} /></td>
        <td class="action"><button class="switch" role="switch" aria-checked=${coupon.active} aria-label=${`Coupon ${coupon.code}`} onClick=${() => flip(coupon)} /></td>
      </tr>`)}</tbody>
    </table>`}<//>
    ${creating && html`<${CouponDialog} onSaved=${load.reload} onClose=${() => setCreating(false)} />`}
  </div>`;
}
