/** @import { Route } from "./route.js" */
/** @import { Funnel } from "./chart.js" */
import { useLoad } from "../lib/hooks.js";
import { html } from "../lib/html.js";
import { Banner, Empty, Loaded } from "../lib/parts.js";
import { Activity } from "./chart.js";
import { count, percent, plural } from "./format.js";
import { loadNames } from "./names.js";
import { DateControls, RangeControls, readRange } from "./range.js";
import { api, area, asVendor } from "./session.js";
import { Card, PageHead } from "./widgets.js";

/** @typedef {Awaited<ReturnType<typeof loadReports>>} Reports */

/** @param {ReturnType<typeof readRange>} range */
async function loadReports({ from, to, granularity }) {
  /** @type {<T>(name: string) => Promise<T>} */
  const report = async (name) => /** @type {never} */ ((await api("GET", `${area()}/cart-analytics/${name}`, { query: { from, to, granularity } })).data);
  /**
   * @type {[Funnel, {abandonmentRate: number, checkoutRate: number}, {items: {variantId: string, removedCount: number}[]},
   *   {couponsApplied: number, byCode: {code: string, total: number}[]}, {giftAttachRate: number}]}
   */
  const [funnel, rates, removed, coupons, gifts] = await Promise.all([
    report("funnel"), report("abandonment"), report("top-abandoned-variants"), report("coupon-usage"), report("gift-attach-rate"),
  ]);
  const nameOf = await loadNames("variants", removed.items.map((item) => item.variantId));
  return { funnel, rates, coupons, gifts, removed: removed.items.map((item) => ({ label: nameOf(item.variantId), value: item.removedCount })) };
}

/** @param {{query: Route["query"]}} props */
export function OverviewPage({ query }) {
  const range = readRange(query);
  const load = useLoad(() => loadReports(range), JSON.stringify(query));
  return html`
    <${PageHead} title="Overview" note=${asVendor() ? "Carts that hold your products. Times are UTC." : "Every cart in the shop. Times are UTC."}>
      <${RangeControls} range=${range} />
    <//>
    ${range.name === "custom" && html`<${DateControls} from=${query.from} to=${query.to} />`}
    <${Loaded} load=${load}>${(/** @type {Reports} */ reports) => html`<${Dashboard} ...${reports} />`}<//>`;
}

/** @param {Reports} reports */
function Dashboard({ funnel, rates, removed, coupons, gifts }) {
  const { totals } = funnel;
  if (totals.uniqueActiveCarts === 0) {
    return html`<div class="card"><${Empty} icon="chart" title="No activity in this range">
      <p>Figures appear as soon as a shopper starts a cart. A longer range may have some.</p>
    <//></div>`;
  }
  return html`<div class="stack">
    ${funnel.approximate && html`<${Banner}>This range reaches past the raw events that are kept, so some figures are approximate.<//>`}
    <dl class="card figures">
      <${Figure} label="Carts created" value=${count(totals.cartsCreated)} note=${`${plural(totals.itemsAdded, "line")} added`} />
      <${Figure} label="Checkout rate" value=${percent(rates.checkoutRate)} note=${plural(totals.checkoutsPrepared, "checkout")} />
      <${Figure} label="Abandonment rate" value=${percent(rates.abandonmentRate)} note=${`${plural(totals.cartsAbandoned, "cart")} abandoned`} />
      <${Figure} label="Gifts per cart" value=${gifts.giftAttachRate.toLocaleString(undefined, { maximumFractionDigits: 2 })} note=${`${plural(totals.giftsAttached, "gift")} attached`} />
    </dl>
    <${Activity} funnel=${funnel} />
    <div class="thirds">
      <${Card} title="Funnel" aside="Share of carts created"><${Stages} totals=${totals} /><//>
      <${Card} title="Most removed" aside=${plural(totals.itemsRemoved, "line")}>
        <${Ranking} rows=${removed} tone="amber" empty="No line was removed from a cart." />
      <//>
      <${Card} title="Coupons" aside=${`${count(coupons.couponsApplied)} applied`}>
        <${Ranking} rows=${coupons.byCode.map(({ code, total }) => ({ label: code, value: total }))} tone="info" empty="No coupon was applied." />
      <//>
    </div>
  </div>`;
}

/** @param {{label: string, value: string, note: string}} props */
const Figure = ({ label, value, note }) => html`<div><dt class="muted">${label}</dt><dd><b>${value}</b><small>${note}</small></dd></div>`;

/** @param {{share: number, tone?: string}} props */
const Bar = ({ share, tone }) => html`<span class="bar ${tone}"><i style=${{ width: `${Math.min(1, share || 0) * 100}%` }} /></span>`;

/** @param {{totals: Funnel["totals"]}} props */
function Stages({ totals: { cartsCreated, checkoutsPrepared, cartsConverted } }) {
  const stages = Object.entries({ "Carts created": cartsCreated, "Checkouts started": checkoutsPrepared, "Orders placed": cartsConverted });
  return html`<ol class="plain funnel">
    ${stages.map(([label, value]) => html`<li>
      <span class="spread">${label}<span class="number"><strong>${count(value)}</strong>${cartsCreated > 0 && html`<span class="muted"> · ${percent(value / cartsCreated)}</span>`}</span></span>
      <${Bar} share=${value / cartsCreated} />
    </li>`)}
  </ol>`;
}

/**
 * The first five rows, and the rest on request.
 * @param {{rows: {label: string, value: number}[], tone: string, empty: string}} props
 */
function Ranking({ rows, tone, empty }) {
  const list = (/** @type {typeof rows} */ part) => html`<ol class="plain ranking">
    ${part.map(({ label, value }) => html`<li>
      <span class="spread"><span>${label}</span><span class="number">${count(value)}</span></span>
      <${Bar} share=${value / rows[0].value} tone=${tone} />
    </li>`)}
  </ol>`;
  if (rows.length === 0) return html`<p class="muted">${empty}</p>`;
  return html`${list(rows.slice(0, 5))}${rows.length > 5 && html`<details><summary>${rows.length - 5} more</summary>${list(rows.slice(5))}</details>`}`;
}
