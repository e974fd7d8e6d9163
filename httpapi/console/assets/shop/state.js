/** @import { Cart, Session } from "../lib/types.js" */
import { useAction, useLoad } from "../lib/hooks.js";
import { useState } from "../lib/html.js";
import { formatMoney } from "../lib/money.js";
import * as api from "./api.js";

/**
 * @typedef {{session: Session, products: api.Product[], cart: Cart, coupons: api.Coupons}} Visit
 * @typedef {ReturnType<typeof useShop>} Shop
 */

/** @returns {Promise<Visit>} */
async function loadVisit() {
  const [session, products, cart, coupons] = await Promise.all([api.getSession(), api.getProducts(), api.getCart(), api.getCoupons()]);
  return { session, products, cart, coupons };
}

/**
 * Loads what the page starts from. If the bearer has expired, it carries on as a guest.
 * @param {() => void} onExpired
 */
export const useVisit = (onExpired) => useLoad(() => loadVisit().catch((error) => {
  if (!api.dropExpiredBearer(error)) throw error;
  onExpired();
  return loadVisit();
}));

/**
 * Holds the visit, and the ways to change it.
 * @param {Visit} start
 * @param {() => void} onExpired
 */
export function useShop(start, onExpired) {
  const [visit, setVisit] = useState(start);
  const { run, busy, error, setError } = useAction();
  const reload = () => loadVisit().then(setVisit);

  /** @param {Cart} cart */
  async function show(cart) {
    setVisit((old) => ({ ...old, cart }));
    const coupons = await api.getCoupons();
    setVisit((old) => ({ ...old, coupons }));
  }

  /**
   * Runs an action. A refusal often means that a price or the stock has moved, so the page then catches up.
   * @param {() => Promise<unknown>} action
   */
  const attempt = (action) => run(() => action().catch(async (refusal) => {
    const expired = api.dropExpiredBearer(refusal);
    if (expired) onExpired();
    await reload().catch(() => {});
    if (!expired) throw refusal;
  }));

  return {
    ...visit, busy, error, setError, attempt, reload, show,
    /** @param {() => Promise<Cart>} call one that answers with the cart */
    change: (call) => attempt(() => call().then(show)),
    /** @param {number} amount */
    money: (amount) => formatMoney(amount, visit.session),
  };
}
