/** @import { Reply } from "../lib/types.js" */
/** @import { Named } from "./names.js" */
/** @import { Route } from "./route.js" */
import { useLoad } from "../lib/hooks.js";
import { html } from "../lib/html.js";
import { Empty, Loaded } from "../lib/parts.js";
import { ago, count, dateTime, shortId } from "./format.js";
import { loadVendors } from "./names.js";
import { link, setsFilter } from "./route.js";
import { api, area, asVendor, money } from "./session.js";
import { PageHead, Pager, pageSize, SearchBox, Status, useLinkedInput } from "./widgets.js";

/**
 * @typedef {{cartId: string, status: string, platform: string, lastActivityAt: string}} Summary
 * @typedef {Summary & {customerId: string | null, lineCount: number, vendorIds: string[]}} AdminSummary
 * @typedef {Summary & {vendorLineCount: number, vendorSubtotal: number}} VendorSummary
 */

const statuses = {
  "": "Any status", active: "Active", pending: "Active, no hold", checkout_prepared: "In checkout",
  converted: "Ordered", abandoned: "Abandoned", discarded: "Discarded",
};

/** @param {{query: Route["query"]}} props */
export function CartsPage({ query }) {
  const { status, customerId, vendorId, since, offset } = query;
  const filter = { status, customerId, vendorId, activeSince: since && `${since}T00:00:00Z`, offset };
  const load = useLoad(() => api("GET", `${area()}/carts`, { query: { ...filter, limit: pageSize } }), JSON.stringify(filter));
  const vendors = useLoad(loadVendors).data ?? [];
  const sinceInput = useLinkedInput(since ?? "");
  const filtered = Object.values(filter).some(Boolean);

  return html`
    <${PageHead} title="Carts" note=${asVendor() ? "Your part of each cart, latest activity first." : "Latest activity first."} />
    <div class="card">
      <div class="toolbar">
        ${!asVendor() && html`<${SearchBox} name="customerId" label="Customer id" value=${customerId} />`}
        <select aria-label="Status" value=${status ?? ""} onChange=${setsFilter("status")}>
          ${Object.entries(statuses).map(([value, text]) => html`<option value=${value}>${text}</option>`)}
        </select>
        ${!asVendor() && html`<${VendorFilter} vendors=${vendors} value=${vendorId ?? ""} />`}
        <label class="inline">Active since<input type="date" ref=${sinceInput} onChange=${setsFilter("since")} /></label>
        ${filtered && html`<a href=${link("carts")}>Clear filters</a>`}
      </div>
      <${Loaded} load=${load}>${(/** @type {Reply<(AdminSummary | VendorSummary)[]>} */ page) =>
        page.data.length === 0 ? html`<${NoCarts} filtered=${filtered} />` : html`<${CartTable} carts=${page.data} vendors=${vendors} /><${Pager} paging=${page.metadata} />`}<//>
    </div>`;
}

/** @param {{vendors: Named[], value: string}} props */
function VendorFilter({ vendors, value }) {
  if (vendors.length === 0 || (value && !vendors.some(({ id }) => id === value))) {
    return html`<${SearchBox} name="vendorId" label="Vendor id" value=${value} />`;
  }
  return html`<select aria-label="Vendor" value=${value} onChange=${setsFilter("vendorId")}>
    <option value="">Any vendor</option>
    ${vendors.map(({ id, name }) => html`<option value=${id}>${name || id}</option>`)}
  </select>`;
}

/** @param {{filtered: boolean}} props */
const NoCarts = ({ filtered }) =>
  filtered
    ? html`<${Empty} icon="search" title="No cart matches"><p>A customer or vendor id must match in full.</p><a class="button" href=${link("carts")}>Show all carts</a><//>`
    : html`<${Empty} icon="bag" title="No carts yet"><p>A cart appears here as soon as a shopper starts one.</p><//>`;

/** @param {{carts: (AdminSummary | VendorSummary)[], vendors: Named[]}} props */
function CartTable({ carts, vendors }) {
  const nameOf = (/** @type {string} */ id) => vendors.find((vendor) => vendor.id === id)?.name || id;
  return html`<table class="linked">
    <thead><tr>
      <th>Cart</th><th>Status</th>
      ${asVendor()
        ? html`<th class="wide number">Your lines</th><th class="wide number">Your subtotal</th>`
        : html`<th class="wide">Customer</th><th class="wide">Vendors</th><th class="wide number">Lines</th>`}
      <th class="number">Last activity</th>
    </tr></thead>
    <tbody>${carts.map((cart) => html`<tr key=${cart.cartId}>
      <td>
        <a href=${link(`carts/${cart.cartId}`)}><code>${shortId(cart.cartId)}</code></a>
        <small class="narrow">${"vendorSubtotal" in cart ? money(cart.vendorSubtotal) : (cart.customerId ?? "Guest")}</small>
      </td>
      <td><${Status} status=${cart.status} /></td>
      ${"vendorSubtotal" in cart
        ? html`<td class="wide number">${count(cart.vendorLineCount)}</td><td class="wide number">${money(cart.vendorSubtotal)}</td>`
        : html`<td class="wide">${cart.customerId ?? html`<span class="muted">Guest</span>`}</td>
            <td class="wide muted">${cart.vendorIds.map(nameOf).join(", ") || "—"}</td>
            <td class="wide number">${count(cart.lineCount)}</td>`}
      <td class="number muted"><time datetime=${cart.lastActivityAt} title=${dateTime(cart.lastActivityAt)}>${ago(cart.lastActivityAt)}</time></td>
    </tr>`)}</tbody>
  </table>`;
}
