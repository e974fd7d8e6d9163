/** @import { Bag, Line } from "../lib/types.js" */
import { html } from "../lib/html.js";
import { LineOptions, Picture, vendorName } from "../lib/parts.js";
import { count, plural } from "./format.js";
import { money } from "./session.js";
import { Card } from "./widgets.js";

/** @param {{bag: Bag}} props */
export const BagCard = ({ bag }) => html`<${Card} title=${vendorName(bag)} aside=${`${plural(bag.lines.length, "line")} · ${money(bag.totalBeforeShippingAndTax)} after discounts`}>
  <ul class="plain lines">${bag.lines.map((line) => html`<${LineRow} key=${line.id} line=${line} />`)}</ul>
<//>`;

/** @param {{line: Line}} props */
function LineRow({ line }) {
  const paid = line.available && line.type === "PRODUCT";
  return html`<li>
    <${Picture} url=${line.image} />
    <div>
      <strong>${line.name || line.variantId}</strong>
      <small>
        ${count(line.quantity)}${paid && html` × ${money(line.unitPrice)} ${line.unitPrice < line.listPrice && html`<s>${money(line.listPrice)}</s>`}`}
        ${line.freeGiftRuleId ? ` from rule ${line.freeGiftRuleId}` : line.sku && html`<span class="wide"> · ${line.sku}</span>`}
      </small>
      <${LineOptions} line=${line} />
    </div>
    <div class="number">
      ${paid ? money(line.unitPrice * line.quantity) : line.available ? html`<span class="badge good">Gift</span>` : html`<span class="badge bad">Unavailable</span>`}
      ${line.allocatedDiscount > 0 && html`<small class="saving">${money(-line.allocatedDiscount)} discount</small>`}
    </div>
  </li>`;
}
