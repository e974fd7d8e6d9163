// Reports and lists give ids. Only a caller who may read the shop can have their names, and the id does otherwise.

/** @import { Reply } from "../lib/types.js" */
import { api, can } from "./session.js";

/** @typedef {{id: string, name: string | null}} Named */

/**
 * @param {"vendors" | "variants"} collection
 * @param {string[]} ids
 * @returns {Promise<(id: string) => string>}
 */
export async function loadNames(collection, ids) {
  const wanted = can("shop:manage") ? [...new Set(ids)] : [];
  /** @type {PromiseSettledResult<Reply<Named>>[]} */
  const found = await Promise.allSettled(wanted.map((id) => api("GET", `admin/shop/${collection}/${encodeURIComponent(id)}`)));
  const names = new Map(found.flatMap((result) => (result.status === "fulfilled" ? [[result.value.data.id, result.value.data.name]] : [])));
  return (id) => names.get(id) || id;
}

/**
 * Returns every vendor, or none if they are too many for a menu.
 * @returns {Promise<Named[]>}
 */
export async function loadVendors() {
  if (!can("shop:manage")) return [];
  /** @type {Reply<Named[]> | null} */
  const page = await api("GET", "admin/shop/vendors", { query: { limit: 500 } }).catch(() => null);
  return page && !page.metadata.hasMore ? page.data : [];
}
