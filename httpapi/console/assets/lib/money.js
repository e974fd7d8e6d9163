/** @typedef {{currency: string, currencyDigits: number}} Currency as GET /session gives it */

/**
 * Prints an amount of subunits. It goes to Intl as decimal text, because a division could lose a cent.
 * @param {number} amount
 * @param {Currency} currency
 */
export function formatMoney(amount, { currency, currencyDigits: digits }) {
  const format = new Intl.NumberFormat(undefined, { style: "currency", currency, minimumFractionDigits: digits, maximumFractionDigits: digits });
  const exact = /** @type {`${number}`} */ (`${Math.abs(amount)}e-${digits}`);
  return (amount < 0 ? "−" : "") + format.format(exact);
}

/**
 * Reads an amount such as "12.50" as subunits. It returns null for other text, and for a fraction of a subunit.
 * @param {string} text
 * @param {Currency} currency
 */
export function parseMoney(text, { currencyDigits: digits }) {
  const [, whole, fraction = ""] = /^(\d+)(?:\.(\d+))?$/.exec(text.trim()) ?? [];
  const amount = Number(whole + fraction.padEnd(digits, "0"));
  return fraction.length <= digits && Number.isSafeInteger(amount) ? amount : null;
}
