/** @import { Reply } from "../lib/types.js" */
/** @import { Conditions } from "./collection.js" */
/** @import { Route } from "./route.js" */
import { useLoad } from "../lib/hooks.js";
import { html } from "../lib/html.js";
import { Empty } from "../lib/parts.js";
import { Collection, conditionTexts, loadPage, RuleState, sentence } from "./collection.js";
import { plural } from "./format.js";
import { loadNames } from "./names.js";
import { money } from "./session.js";

/**
 * @typedef {Conditions & {id: string, name: string, type: string, minSubtotal: number | null, buyQuantity: number, maxRepeats: number | null,
 *   couponCode: string, variantIds: string[], quantity: number, picker: boolean}} GiftRule
 */

/** How many of a rule's gifts are named. */
const shown = 4;

/** @param {Route["query"]} query */
async function loadRules(query) {
  /** @type {Reply<GiftRule[]>} */
  const page = await loadPage("gift-rules", query);
  return { ...page, nameOf: await loadNames("variants", page.data.flatMap((rule) => rule.variantIds.slice(0, shown))) };
}

/** @param {GiftRule} rule */
const trigger = (rule) => sentence([
  rule.type === "BUYXGETY" && `every ${plural(rule.buyQuantity, "unit")}`,
  rule.type === "BUYXGETY" && rule.maxRepeats && `up to ${plural(rule.maxRepeats, "time")}`,
  rule.type === "COUPON_BASED" && `coupon ${rule.couponCode}`,
  rule.minSubtotal && `from ${money(rule.minSubtotal)}`,
  ...conditionTexts(rule),
]) || "Any cart with a product";

/** @type {(rule: GiftRule, nameOf: (id: string) => string) => string} */
function reward({ variantIds, picker, quantity }, nameOf) {
  const names = variantIds.slice(0, shown).map(nameOf).join("; ") + (variantIds.length > shown ? ` and ${variantIds.length - shown} more` : "");
  return picker ? `A choice of ${quantity}: ${names}` : `${quantity} × ${names}`;
}

/** @param {{query: Route["query"]}} props */
export function GiftRules({ query }) {
  const load = useLoad(() => loadRules(query), JSON.stringify(query));
  const empty = html`<${Empty} icon="gift" title="No gift rules yet"><p>Add them under giftRules in a shop file, and import it.</p><//>`;
  return html`<${Collection} load=${load} query=${query} label="Search gift rules" empty=${empty}>${(/** @type {Awaited<ReturnType<typeof loadRules>>} */ page) => html`<table>
    <thead><tr><th>Rule</th><th class="wide">Gives</th><th class="action">State</th></tr></thead>
    <tbody>${page.data.map((rule) => html`<tr key=${rule.id}>
      <td><strong>${rule.name}</strong><small>${trigger(rule)}</small><small class="narrow">${reward(rule, page.nameOf)}</small></td>
      <td class="wide">${reward(rule, page.nameOf)}</td>
      <td class="action"><${RuleState} rule=${rule} /></td>
    </tr>`)}</tbody>
  </table>`}<//>`;
}
