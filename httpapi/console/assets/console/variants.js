/** @import { Reply } from "../lib/types.js" */
/** @import { Route } from "./route.js" */
import { useLoad } from "../lib/hooks.js";
import { html, useState } from "../lib/html.js";
import { Empty, Picture } from "../lib/parts.js";
import { Collection, loadPage } from "./collection.js";
import { count } from "./format.js";
import { loadVendors } from "./names.js";
import { link } from "./route.js";
import { api, money } from "./session.js";
import { FormDialog } from "./widgets.js";

/**
 * @typedef {{id: string, name: string, sku: string, vendorId: string, image: string | null, price: number, specialPrice: number | null,
 *   specialFrom: string | null, specialUntil: string | null, stock: number | null, backorder: boolean, active: boolean}} Variant
 */

/** @param {{query: Route["query"]}} props */
export function Variants({ query }) {
  const load = useLoad(() => loadPage("variants", query), JSON.stringify(query));
  const vendors = useLoad(loadVendors).data ?? [];
  const [adjusting, setAdjusting] = useState(/** @type {Variant | null} */ (null));
  const empty = html`<${Empty} icon="box" title="No variants yet">
    <p>Bring in a Shopify or WooCommerce export, or a sheet of your own.</p><a class="button" href=${link("shop/import")}>Import a file</a>
  <//>`;

  return html`
    <${Collection} load=${load} query=${query} label="Search by name, SKU or id" empty=${empty}>${(/** @type {Reply<Variant[]>} */ page) => html`<table>
      <thead><tr>
        <th>Variant</th><th class="wide">Vendor</th><th class="wide number">Price</th><th class="number">Stock</th><th><span class="unseen">Actions</span></th>
      </tr></thead>
      <tbody>${page.data.map((variant) => html`<tr key=${variant.id}>
        <td><div class="media">
          <${Picture} url=${variant.image} />
          <div>
            <strong>${variant.name}</strong> ${!variant.active && html`<span class="badge">Inactive</span>`}
            <small class="wide">${variant.sku}</small><small class="narrow"><${Price} variant=${variant} /></small>
          </div>
        </div></td>
        <td class="wide muted">${vendors.find(({ id }) => id === variant.vendorId)?.name || variant.vendorId}</td>
        <td class="wide number"><${Price} variant=${variant} /></td>
        <td class="number"><${Stock} variant=${variant} /></td>
        <td class="action"><button class="small" aria-label=${`Adjust the stock of ${variant.name}`} onClick=${() => setAdjusting(variant)}>Adjust</button></td>
      </tr>`)}</tbody>
    </table>`}<//>
    ${adjusting && html`<${StockDialog} variant=${adjusting} onSaved=${load.reload} onClose=${() => setAdjusting(null)} />`}`;
}

/** @param {{variant: Variant}} props */
function Price({ variant: { price, specialPrice, specialFrom, specialUntil } }) {
  const inWindow = !(Date.parse(specialFrom ?? "") > Date.now()) && !(Date.parse(specialUntil ?? "") <= Date.now());
  return specialPrice !== null && specialPrice < price && inWindow ? html`<s>${money(price)}</s> ${money(specialPrice)}` : money(price);
}

/** @param {{variant: Variant}} props */
function Stock({ variant: { stock, backorder } }) {
  if (stock === null) return html`<span class="muted">Untracked</span>`;
  if (backorder) return html`${count(stock)}<small>Backorder</small>`;
  return stock > 0 ? count(stock) : html`<span class="badge bad">Sold out</span>`;
}

/**
 * Changes tracked stock by a difference, so that a sale made meanwhile is not lost.
 * @param {{variant: Variant, onSaved: () => void, onClose: () => void}} props
 */
function StockDialog({ variant: { id, name, stock }, onSaved, onClose }) {
  const route = `admin/shop/variants/${encodeURIComponent(id)}`;
  /** @param {(name: string) => string} field */
  const save = (field) => {
    const units = Number(field("units"));
    return (stock === null ? api("PUT", route, { body: { stock: units } }) : api("POST", `${route}/stock`, { body: { delta: units } })).then(onSaved);
  };
  return html`<${FormDialog} title="Adjust stock" verb="Save" action=${save} onClose=${onClose}>
    <p><strong>${name}</strong> ${stock === null ? "is not tracked, so it never sells out." : `has ${count(stock)} on hand, held units included.`}</p>
    <label>
      ${stock === null ? "Units on hand" : "Units to add"}
      <input name="units" type="number" step="1" min=${stock === null ? 0 : null} required autofocus />
      <small>${stock === null ? "Saving starts to track it." : "A negative number takes units away."}</small>
    </label>
  <//>`;
}
