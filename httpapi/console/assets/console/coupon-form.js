import { html, useState } from "../lib/html.js";
import { parseMoney } from "../lib/money.js";
import { api, session } from "./session.js";
import { FormDialog } from "./widgets.js";

const flags = { showOnCart: "Show it to shoppers", freeShipping: "Waive shipping", individualUse: "Do not stack with other coupons" };

/**
 * @param {string} label
 * @param {string} text
 */
function readAmount(label, text) {
  const amount = parseMoney(text, session);
  if (amount === null) throw new Error(`${label} must be an amount in ${session.currency}, such as ${(15).toFixed(session.currencyDigits)}.`);
  return amount;
}

/** @param {(name: string) => string} field */
const readCoupon = (field) => ({
  code: field("code"),
  name: field("name") || field("code"),
  discountType: field("type"),
  value: field("type") === "FIXED" ? readAmount("The discount", field("value")) : Number(field("value")),
  minOrderAmount: field("minimum") ? readAmount("The minimum order", field("minimum")) : null,
  usageLimit: field("limit") ? Number(field("limit")) : null,
  endsAt: field("ends") ? new Date(field("ends")).toISOString() : null,
  ...Object.fromEntries(Object.keys(flags).map((flag) => [flag, field(flag) !== ""])),
});

/** @param {{onSaved: () => void, onClose: () => void}} props */
export function CouponDialog({ onSaved, onClose }) {
  // An id of its own cannot overwrite another coupon, and one id for the dialog makes a retry safe.
  const [id] = useState(() => `coupon-${crypto.getRandomValues(new BigUint64Array(1))[0].toString(36)}`);
  const [type, setType] = useState("PERCENTAGE");
  /** @param {(name: string) => string} field */
  const save = async (field) => api("PUT", `admin/shop/discounts/${id}`, { body: readCoupon(field) }).then(onSaved);

  return html`<${FormDialog} title="New coupon" verb="Create coupon" action=${save} onClose=${onClose}>
    <div class="fields">
      <label>Code<input name="code" autocomplete="off" autocapitalize="characters" required autofocus /></label>
      <label>Name<input name="name" autocomplete="off" placeholder="Optional" /></label>
      <label>Type<select name="type" onChange=${(/** @type {{currentTarget: HTMLSelectElement}} */ event) => setType(event.currentTarget.value)}>
        <option value="PERCENTAGE">Percentage</option><option value="FIXED">Fixed amount</option>
      </select></label>
      ${type === "FIXED"
        ? html`<label key="amount">Discount (${session.currency})<input name="value" inputmode="decimal" required /></label>`
        : html`<label key="percent">Discount (%)<input name="value" type="number" min="0" max="100" step="any" required /></label>`}
      <label>Minimum order (${session.currency})<input name="minimum" inputmode="decimal" placeholder="None" /></label>
      <label>Uses in all<input name="limit" type="number" min="1" step="1" placeholder="No limit" /></label>
    </div>
    <label>Ends<input name="ends" type="datetime-local" /><small>In your time zone. Leave it empty for no end.</small></label>
    <div class="checks">${Object.entries(flags).map(([name, text]) => html`<label class="check"><input type="checkbox" name=${name} />${text}</label>`)}</div>
  <//>`;
}
