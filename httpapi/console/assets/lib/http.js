/** @import { Reply } from "./types.js" */

const apiBase = new URL(document.querySelector("meta[name=cart-api]")?.getAttribute("content") ?? "../", location.href);

/** A refusal from the server or, with status 0, a request that got no answer. */
export class RequestError extends Error {
  /**
   * @param {number} status
   * @param {{message: string, errorCode?: string, errors?: {path: string, message: string}[]}} failure
   */
  constructor(status, failure) {
    super(failure.message);
    this.status = status;
    this.code = failure.errorCode;
    this.fields = failure.errors ?? [];
  }
}

/**
 * Returns the URL of a route of the cart API.
 * @param {string} route such as "store/cart"
 */
export const apiURL = (route) => new URL(route, apiBase);

/**
 * Sends a request and returns its envelope, or throws a RequestError. A body that is no file goes as JSON.
 * @template T
 * @param {string} method
 * @param {URL | string} url
 * @param {{body?: object, bearer?: string | null, headers?: Record<string, string>, onHeaders?: (headers: Headers) => void}} options
 * @returns {Promise<Reply<T>>}
 */
export async function send(method, url, { body, bearer, headers, onHeaders }) {
  if (bearer && !/^[!-~]+$/.test(bearer)) throw new RequestError(401, { message: "A bearer token has no spaces or special characters." });
  const response = await fetch(url, {
    method,
    cache: "no-store",
    headers: {
      ...headers,
      ...(bearer && { authorization: `Bearer ${bearer}` }),
      ...(body && { "content-type": body instanceof Blob ? "application/octet-stream" : "application/json" }),
    },
    body: body instanceof Blob ? body : JSON.stringify(body),
  }).catch(() => {
    throw new RequestError(0, { message: "The server cannot be reached. Check the connection and try again." });
  });
  onHeaders?.(response.headers);
  const reply = response.status === 204 ? {} : await response.json().catch(() => null);
  if (response.ok && reply) return reply;
  throw new RequestError(response.status, reply?.message ? reply : { message: `The server sent an unexpected reply (${response.status}).` });
}

/** Returns the bearer of a link that ends in #bearer=..., and takes it out of the address bar. */
export function takeBearerFromLink() {
  const bearer = new URLSearchParams(location.hash.slice(1)).get("bearer");
  if (bearer !== null) history.replaceState(null, "", location.pathname + location.search);
  return bearer;
}

/**
 * Keeps one value for this page alone, whatever else its host serves.
 * @param {Storage} storage
 * @param {string} name
 */
export function stored(storage, name) {
  const key = `cartwright ${location.pathname} ${name}`;
  return {
    get: () => storage.getItem(key),
    /** @param {string | null} value */
    set: (value) => (value ? storage.setItem(key, value) : storage.removeItem(key)),
  };
}
