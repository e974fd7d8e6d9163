/** @import { Route } from "./route.js" */
import { html } from "../lib/html.js";
import { Coupons } from "./coupons.js";
import { GiftRules } from "./gift-rules.js";
import { Import } from "./import.js";
import { link } from "./route.js";
import { Variants } from "./variants.js";
import { Choices, PageHead } from "./widgets.js";

const tabs = [
  { path: "variants", text: "Variants", view: Variants },
  { path: "coupons", text: "Coupons", view: Coupons },
  { path: "gifts", text: "Gift rules", view: GiftRules },
  { path: "import", text: "Import", view: Import },
];

/** @param {{tab: string, query: Route["query"]}} props */
export function ShopPage({ tab, query }) {
  const chosen = tabs.find(({ path }) => path === tab) ?? tabs[0];
  return html`
    <${PageHead} title="Shop" note="A change here reaches every open cart.">
      <${Choices} label="Parts of the shop" links=${tabs.map(({ path, text }) => ({ text, href: link(`shop/${path}`), current: path === chosen.path }))} />
    <//>
    <${chosen.view} query=${query} />`;
}
