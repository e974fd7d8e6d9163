/** @import { Reply, Session } from "../lib/types.js" */
import { apiURL, RequestError, send, stored } from "../lib/http.js";
import { formatMoney } from "../lib/money.js";

/** @typedef {Record<string, string | number | null | undefined>} Query a value that is empty is left out */

/** The bearer lasts as long as the tab. */
export const bearer = stored(sessionStorage, "bearer");

/** Tells, with an "expired" event, that the server no longer takes the bearer. */
export const sessionEvents = new EventTarget();

/**
 * Who is signed in. No page is rendered before it is set.
 * @type {Session}
 */
export let session;

/** @param {"cart:view" | "cart:manage" | "shop:manage"} permission */
export const can = (permission) => session.permissions.includes(permission);

/** Whether the caller sees one vendor's part of the shop. An operator who is a vendor too sees all of it. */
export const asVendor = () => !can("cart:view") && session.vendorId !== null;

/** The prefix of the routes for carts and analytics. */
export const area = () => (asVendor() ? "vendor" : "admin");

/** @param {number} amount */
export const money = (amount) => formatMoney(amount, session);

/**
 * Checks a bearer with the server, and keeps it if it opens any part of the console.
 * @param {string} candidate
 */
export async function signIn(candidate) {
  /** @type {Reply<Session>} */
  const { data } = await send("GET", apiURL("session"), { bearer: candidate });
  if (!data.vendorId && !data.permissions.includes("cart:view") && !data.permissions.includes("shop:manage")) {
    throw new RequestError(403, { message: "This token opens nothing here. It needs cart:view, shop:manage or a vendor." });
  }
  session = data;
  bearer.set(candidate);
}

/** Reads the session again, since an import can set the currency. */
export async function refreshSession() {
  session = (await /** @type {Promise<Reply<Session>>} */ (api("GET", "session"))).data;
}

/** @param {Query} query */
export function queryString(query) {
  const text = new URLSearchParams(Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []))).toString();
  return text && `?${text}`;
}

/**
 * Calls the API as whoever is signed in.
 * @template T
 * @param {string} method
 * @param {string} route
 * @param {{query?: Query, body?: object}} [options]
 * @returns {Promise<Reply<T>>}
 */
export async function api(method, route, { query = {}, body } = {}) {
  const used = bearer.get();
  try {
    return await send(method, apiURL(route + queryString(query)), { body, bearer: used, headers: { "x-tenant": headerText(session.tenant) } });
  } catch (error) {
    if (error instanceof RequestError && error.status === 401 && used && used === bearer.get()) sessionEvents.dispatchEvent(new Event("expired"));
    throw error;
  }
}

/**
 * Spells text as UTF-8, since fetch sends each character of a header as one byte.
 * @param {string} text
 */
const headerText = (text) => String.fromCharCode(...new TextEncoder().encode(text));
