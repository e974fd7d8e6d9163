/** @import { Route } from "./route.js" */
import { useAction } from "../lib/hooks.js";
import { html, render, useLayoutEffect, useRef, useState } from "../lib/html.js";
import { RequestError, takeBearerFromLink } from "../lib/http.js";
import { Empty, Skeleton } from "../lib/parts.js";
import { CartPage } from "./cart.js";
import { CartsPage } from "./carts.js";
import { OverviewPage } from "./overview.js";
import { currentRoute, link } from "./route.js";
import { asVendor, bearer, can, session, sessionEvents, signIn } from "./session.js";
import { ShopPage } from "./shop.js";
import { SignInPage } from "./sign-in.js";
import { Choices, PageHead } from "./widgets.js";

const expired = "Your token has expired or is no longer valid. Sign in again to carry on.";

function App() {
  const [route, setRoute] = useState(currentRoute);
  const [signedIn, setSignedIn] = useState(false);
  const [resuming, setResuming] = useState(true);
  const attempt = useAction();

  /** @param {string} candidate */
  const enter = (candidate) => attempt.run(() => signIn(candidate).then(() => setSignedIn(true)));

  /** @param {string} [reason] */
  function leave(reason) {
    bearer.set(null);
    setSignedIn(false);
    attempt.setError(reason ? new Error(reason) : null);
  }

  /** @param {string | null} candidate from a link, or from before a reload */
  async function resume(candidate) {
    setSignedIn(false);
    setResuming(true);
    bearer.set(candidate);
    if (candidate) {
      await signIn(candidate).then(() => setSignedIn(true), (error) => {
        // After an outage the bearer stays, so that a reload is enough.
        if (!(error instanceof RequestError) || error.status === 0 || error.status >= 500) attempt.setError(error);
        else leave(error.status === 401 ? expired : error.message);
      });
    }
    setResuming(false);
  }

  useLayoutEffect(() => {
    resume(takeBearerFromLink() ?? bearer.get());
    sessionEvents.addEventListener("expired", () => leave(expired));
    addEventListener("hashchange", () => {
      const linked = takeBearerFromLink();
      if (linked) resume(linked);
      setRoute(currentRoute());
    });
  }, []);

  if (signedIn) return html`<${Shell} route=${route} onSignOut=${() => leave()} />`;
  if (resuming) return html`<${Skeleton} />`;
  return html`<${SignInPage} onSignIn=${enter} busy=${attempt.busy} error=${attempt.error} />`;
}

/** The sections that the caller may open. */
const sections = () => [
  ...(can("cart:view") || asVendor() ? [{ path: "overview", text: "Overview" }, { path: "carts", text: "Carts" }] : []),
  ...(can("shop:manage") ? [{ path: "shop", text: "Shop" }] : []),
];

/** @param {{route: Route, onSignOut: () => void}} props */
function Shell({ route, onSignOut }) {
  const [section, item = ""] = (route.path || sections()[0].path).split("/");
  const main = useRef(/** @type {HTMLElement | null} */ (null));
  useLayoutEffect(() => main.current?.focus({ preventScroll: true }), [section, section === "carts" && item]);
  useLayoutEffect(() => scrollTo(0, 0), [route.path, route.query.offset]);
  const scope = [asVendor() ? `Vendor ${session.vendorId}` : "Operator", session.tenant !== "default" && session.tenant];

  return html`
    <header class="top">
      <div class="page">
        <a class="brand" href=${link("")}><img src="lib/logo.svg" alt="" width="26" height="26" />Cartwright</a>
        <${Choices} label="Sections" kind="sections" links=${sections().map(({ path, text }) => ({ text, href: link(path), current: path === section }))} />
        <div class="who"><strong>${session.name ?? session.customerId}</strong><small>${scope.filter(Boolean).join(" · ")}</small></div>
        <button class="small" onClick=${onSignOut}>Sign out</button>
      </div>
    </header>
    <main class="page" ref=${main} tabindex="-1"><${Page} section=${section} item=${item} query=${route.query} /></main>`;
}

/** @param {{section: string, item: string, query: Route["query"]}} props */
function Page({ section, item, query }) {
  switch (sections().find(({ path }) => path === section)?.path) {
    case "overview":
      return html`<${OverviewPage} query=${query} />`;
    case "carts":
      return item ? html`<${CartPage} key=${item} id=${item} />` : html`<${CartsPage} query=${query} />`;
    case "shop":
      return html`<${ShopPage} tab=${item} query=${query} />`;
    default:
      return html`<${PageHead} title="Not found" />
        <div class="card"><${Empty} icon="search" title="There is no such page">
          <p>The link may be mistyped, or for a page that your token does not open.</p>
          <a class="button" href=${link("")}>Go to the start</a>
        <//></div>`;
  }
}

render(html`<${App} />`, /** @type {HTMLElement} */ (document.getElementById("app")));
