// The parts of the API's replies that both pages read. /openapi.json has the rest. Amounts are subunits.

/**
 * @template T
 * @typedef {{data: T, metadata: Paging & {next: string}}} Reply only a list has metadata
 */

/** @typedef {{total: number, limit: number, offset: number, hasMore: boolean}} Paging */

/**
 * @typedef {object} Session
 * @property {string} tenant
 * @property {string} currency
 * @property {number} currencyDigits
 * @property {string | null} customerId
 * @property {string | null} name
 * @property {string | null} vendorId
 * @property {string[]} permissions
 */

/**
 * @typedef {object} Cart
 * @property {string} cartId
 * @property {string} cartToken
 * @property {string | null} customerId
 * @property {string | null} orderId
 * @property {string} status
 * @property {string} platform
 * @property {Bag[]} bags
 * @property {Totals} cartTotals
 * @property {(Discount & {code: string, freeShipping: boolean, autoApplied: boolean})[]} appliedCoupons
 * @property {(Discount & {name: string})[]} appliedOffers
 * @property {PendingGift[]} pendingGifts
 * @property {string[]} declinedGiftRuleIds
 * @property {{code: string, message: string}[]} notices
 * @property {{reservationBatchId: string, expiresAt: string, total: number, stale: boolean} | null} hold
 * @property {string | null} notes
 * @property {string | null} email
 * @property {boolean} giftWrap
 * @property {boolean} invoice
 * @property {Record<string, string>} metadata
 * @property {Address | null} deliveryAddress
 * @property {Address | null} billingAddress
 * @property {string} createdAt
 * @property {string} lastActivityAt
 */

/**
 * @typedef {object} Bag one vendor's part of a cart
 * @property {string} vendorId
 * @property {{name: string} | null} vendor
 * @property {Line[]} lines
 * @property {number} subtotal
 * @property {number} discountAllocated
 * @property {number} totalBeforeShippingAndTax
 * @property {{cost: number} | null} shipping
 * @property {{amount: number, inclusive: boolean, breakdown: {type: string, rate: number, amount: number}[]} | null} tax
 */

/**
 * @typedef {object} Line
 * @property {string} id
 * @property {"PRODUCT" | "GIFT"} type
 * @property {string} variantId
 * @property {string} name
 * @property {string} sku
 * @property {string | null} image
 * @property {number} quantity
 * @property {Record<string, unknown>} options
 * @property {number} unitPrice
 * @property {number} listPrice
 * @property {number} allocatedDiscount
 * @property {boolean} available
 * @property {string | null} freeGiftRuleId
 */

/** @typedef {{subtotal: number, discountTotal: number, shippingTotal: number, giftWrapTotal: number, taxTotal: number, total: number}} Totals */
/** @typedef {{discountAmount: number, allocations: {vendorId: string, amount: number}[]}} Discount */
/** @typedef {{ruleId: string, name: string, slotCount: number, optionVariantIds: string[], alreadySelectedVariantIds: string[]}} PendingGift */

/**
 * @typedef {Partial<Record<"firstName" | "lastName" | "company" | "fullAddress" | "line2" | "city" | "state" | "pincode" |
 *   "country" | "phone" | "email", string>>} Address
 */

export {};
