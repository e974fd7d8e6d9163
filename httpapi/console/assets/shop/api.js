// Every call that the shop makes. Start here to build a storefront of your own.

/** @import { Cart, Session } from "../lib/types.js" */
import { apiURL, RequestError, send, stored } from "../lib/http.js";

/**
 * @typedef {{id: string, name: string, vendor: string, image: string, price: number, listPrice: number, stock: number | null}} Product
 * @typedef {{code: string, name: string, estimatedDiscountAmount: number, reason?: string}} Coupon
 * @typedef {{eligible: Coupon[], ineligible: Coupon[]}} Coupons
 * @typedef {Cart & {reservationBatchId: string, reservationExpiresAt: string}} Checkout
 */

/** The cart token opens a guest's cart on their next visit. The bearer says who is signed in. */
const cartToken = stored(localStorage, "cart token");
export const bearer = stored(sessionStorage, "bearer");

/** @type {Promise<unknown>} */
let lastCall = Promise.resolve();

/**
 * Calls go one at a time, so that each carries the token of the reply before it, and the last reply is the newest cart.
 * @template T
 * @param {string} method
 * @param {URL | string} url
 * @param {object} [body]
 * @returns {Promise<T>}
 */
function call(method, url, body) {
  const reply = lastCall.then(() => send(method, url, {
    body,
    bearer: bearer.get(),
    headers: { "x-cart-token": cartToken.get() ?? "" },
    onHeaders: (headers) => cartToken.set(headers.get("x-cart-token") ?? cartToken.get()), // refusals carry one too
  }));
  lastCall = reply.catch(() => {});
  return reply.then(({ data }) => data);
}

/** @type {(method: string, route: string, body?: object) => Promise<Cart>} */
const cartCall = (method, route, body) => call(method, apiURL(`store/cart${route}`), body);

// The cart API. Each change answers with the whole priced cart, so the page works out no total itself.

/** @type {() => Promise<Session>} */
export const getSession = () => call("GET", apiURL("session"));

/** @type {() => Promise<Coupons>} */
export const getCoupons = () => call("GET", apiURL("store/cart/coupons/eligible"));

export const getCart = () => cartCall("GET", "");

/** @param {string} variantId */
export const addLine = (variantId) => cartCall("POST", "/lines", { variantId, quantity: 1 });

/** @type {(lineId: string, quantity: number) => Promise<Cart>} */
export const setQuantity = (lineId, quantity) =>
  quantity > 0 ? cartCall("PATCH", `/lines/${lineId}`, { quantity }) : cartCall("DELETE", `/lines/${lineId}`);

/** @param {string} code */
export const applyCoupon = (code) => cartCall("POST", "/coupons", { code });

/** @param {string} code */
export const removeCoupon = (code) => cartCall("DELETE", `/coupons/${encodeURIComponent(code)}`);

/** @type {(ruleId: string, variantId: string) => Promise<Cart>} */
export const pickGift = (ruleId, variantId) => cartCall("POST", "/gifts/select", { ruleId, variantId });

/** @param {boolean} giftWrap */
export const setGiftWrap = (giftWrap) => cartCall("PATCH", "", { giftWrap });

/**
 * Holds the stock, unless the total is no longer the one that the shopper saw.
 * @type {(cart: Cart) => Promise<Checkout>}
 */
export const checkOut = (cart) => call("POST", apiURL("store/cart/prepare-checkout"), { expectedTotal: cart.cartTotals.total });

// The shop's own backend. Only it may sign a shopper in and turn a cart into an order.

/** @type {() => Promise<Product[]>} */
export const getProducts = () => call("GET", "backend/products");

/** @type {(checkout: Checkout) => Promise<{orderId: string}>} */
export const placeOrder = ({ cartId, reservationBatchId }) => call("POST", "backend/orders", { cartId, reservationBatchId });

/**
 * Signs in, and merges the guest's cart into the customer's.
 * @param {string} name
 */
export async function signIn(name) {
  /** @type {{bearer: string}} */
  const account = await call("POST", "backend/sign-in", { name });
  bearer.set(account.bearer);
  return cartCall("POST", "/sync", { guestCartToken: cartToken.get() });
}

export function signOut() {
  bearer.set(null);
  cartToken.set(null);
}

/**
 * Drops the bearer if an error says that it has expired, and reports whether it did.
 * @param {unknown} error
 */
export function dropExpiredBearer(error) {
  const expired = error instanceof RequestError && error.status === 401 && bearer.get() !== null;
  if (expired) bearer.set(null);
  return expired;
}
