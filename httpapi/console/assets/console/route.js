// A page and its filters are in the URL's fragment, such as #/carts?status=abandoned, so that a link can be shared.

/** @import { Query } from "./session.js" */
import { queryString } from "./session.js";

/** @typedef {{path: string, query: Record<string, string | undefined>}} Route */

/** @returns {Route} */
export function currentRoute() {
  const [, path = "", query = ""] = /^#\/([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { path, query: Object.fromEntries(new URLSearchParams(query)) };
}

/**
 * @param {string} path
 * @param {Query} [query]
 */
export const link = (path, query = {}) => `#/${path}${queryString(query)}`;

/**
 * Returns a link to this page with some of its filters changed. A list goes back to its start.
 * @param {Query} changes
 */
export function linkWith(changes) {
  const { path, query } = currentRoute();
  return link(path, { ...query, offset: null, ...changes });
}

/** @param {Query} changes */
export function goWith(changes) {
  location.hash = linkWith(changes);
}

/**
 * Makes a handler that puts a control's value in the link.
 * @param {string} name
 */
export const setsFilter = (name) => (/** @type {Event & {currentTarget: HTMLInputElement}} */ event) =>
  goWith({ [name]: event.currentTarget.value.trim() });
