// What the shop's lists have in common.

/** @import { Load } from "../lib/hooks.js" */
/** @import { Children } from "../lib/html.js" */
/** @import { Reply } from "../lib/types.js" */
/** @import { Route } from "./route.js" */
import { html } from "../lib/html.js";
import { Empty, Loaded } from "../lib/parts.js";
import { date } from "./format.js";
import { linkWith } from "./route.js";
import { api } from "./session.js";
import { Pager, pageSize, SearchBox } from "./widgets.js";

/**
 * @typedef {Record<"variantIds" | "productIds" | "vendorIds" | "tags", string[]> | null} Selector
 * @typedef {{active: boolean, platform: string, startsAt: string | null, endsAt: string | null, customerIds: string[],
 *   excludeCustomerIds: string[], include: Selector, exclude: Selector}} Conditions
 */

/**
 * @template T
 * @param {string} collection
 * @param {Route["query"]} query
 * @returns {Promise<Reply<T[]>>}
 */
export const loadPage = (collection, { search, offset }) => api("GET", `admin/shop/${collection}`, { query: { search, offset, limit: pageSize } });

/**
 * A list with its search box and pager. Its children make the table.
 * @template {Reply<unknown[]>} Page
 * @param {{load: Load<Page>, query: Route["query"], label: string, action?: Children, empty: Children, children: (page: Page) => Children}} props
 */
export function Collection({ load, query, label, action, empty, children }) {
  const nothing = query.search || query.offset
    ? html`<${Empty} icon="search" title="Nothing matches"><a class="button" href=${linkWith({ search: null })}>Show all</a><//>`
    : empty;
  return html`<div class="card">
    <div class="toolbar split"><${SearchBox} name="search" label=${label} value=${query.search} />${action}</div>
    <${Loaded} load=${load}>${(/** @type {Page} */ page) => (page.data.length > 0 ? html`${children(page)}<${Pager} paging=${page.metadata} />` : nothing)}<//>
  </div>`;
}

/**
 * Puts a rule's conditions in words.
 * @param {Conditions} rule
 */
export function conditionTexts(rule) {
  const named = (/** @type {Selector} */ selector) => Object.values(selector ?? {}).flat().join(", ");
  return [
    named(rule.include) && `only ${named(rule.include)}`,
    named(rule.exclude) && `not ${named(rule.exclude)}`,
    rule.platform !== "BOTH" && `${rule.platform.toLowerCase()} only`,
    rule.customerIds.length + rule.excludeCustomerIds.length > 0 && "some customers only",
    rule.startsAt && `from ${date(rule.startsAt)}`,
    rule.endsAt && `until ${date(rule.endsAt)}`,
  ];
}

/**
 * Joins the phrases that apply.
 * @param {unknown[]} phrases
 */
export const sentence = (phrases) => phrases.filter(Boolean).join(" · ").replace(/^\p{Ll}/u, (first) => first.toUpperCase());

/** @param {{rule: Conditions}} props */
export function RuleState({ rule }) {
  if (!rule.active) return html`<span class="badge">Off</span>`;
  if (rule.endsAt && Date.parse(rule.endsAt) <= Date.now()) return html`<span class="badge warn">Ended</span>`;
  if (rule.startsAt && Date.parse(rule.startsAt) > Date.now()) return html`<span class="badge info">Scheduled</span>`;
  return html`<span class="badge good">Live</span>`;
}
