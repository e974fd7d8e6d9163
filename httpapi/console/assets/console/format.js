/** @param {number} n */
export const count = (n) => n.toLocaleString();

/** @param {number} share from 0 to 1 */
export const percent = (share) => share.toLocaleString(undefined, { style: "percent", maximumFractionDigits: 1 });

/**
 * @param {number} n
 * @param {string} noun one whose plural adds an s
 */
export const plural = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;

/** @param {string} time */
export const dateTime = (time) => new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {string} time */
export const clockTime = (time) => new Date(time).toLocaleTimeString(undefined, { timeStyle: "short" });

/** @param {string} time */
export const date = (time) => new Date(time).toLocaleDateString(undefined, { dateStyle: "medium" });

/**
 * Says how long ago a time was, or gives its date after a week.
 * @param {string} time
 */
export function ago(time) {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return "Just now";
  if (minutes < 60) return `${minutes} min ago`;
  if (minutes < 24 * 60) return `${plural(Math.floor(minutes / 60), "hour")} ago`;
  return minutes < 7 * 24 * 60 ? `${plural(Math.floor(minutes / (24 * 60)), "day")} ago` : date(time);
}

/**
 * Shortens a cart's id to its end: the start is a time, which many carts share.
 * @param {string} id
 */
export const shortId = (id) => id.slice(-8);

/**
 * Turns a code such as BELOW_MIN_ORDER into words.
 * @param {string} code
 */
export const words = (code) => code.toLowerCase().replaceAll(/[_.]/g, " ");
