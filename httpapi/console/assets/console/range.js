/** @import { Route } from "./route.js" */
import { submitted } from "../lib/hooks.js";
import { html } from "../lib/html.js";
import { goWith, linkWith } from "./route.js";
import { Choices, useLinkedInput } from "./widgets.js";

const hour = 3_600_000;
const day = 24 * hour;

const presets = [
  { name: "24h", text: "24 hours", unit: hour, units: 24 },
  { name: "7d", text: "7 days", unit: day, units: 7 },
  { name: "30d", text: "30 days", unit: day, units: 30 },
  { name: "90d", text: "90 days", unit: day, units: 90 },
];

/**
 * Reads the overview's range from its link. A preset starts on the edge of a bucket, and has no end: the server's
 * clock supplies that.
 * @param {Route["query"]} query
 */
export function readRange({ range, from, to, by }) {
  if (from && to) return { name: "custom", from: `${from}T00:00:00Z`, to: `${to}T23:59:59.999Z`, granularity: by ?? "daily" };
  const { name, unit, units } = presets.find((preset) => preset.name === range) ?? presets[2];
  const start = new Date((Math.floor(Date.now() / unit) - units + 1) * unit);
  return { name, from: start.toISOString(), to: null, granularity: by ?? (unit === hour ? "hourly" : "daily") };
}

/** @param {{range: ReturnType<typeof readRange>}} props */
export function RangeControls({ range }) {
  const [from, to] = [range.from, range.to ?? new Date().toISOString()].map((time) => time.slice(0, 10));
  const ranges = [
    ...presets.map(({ name, text }) => ({ text, href: linkWith({ range: name, from: null, to: null, by: null }), current: name === range.name })),
    { text: "Dates", href: linkWith({ range: null, from, to }), current: range.name === "custom" },
  ];
  const sizes = Object.entries({ hourly: "Hourly", daily: "Daily" }).map(([by, text]) => ({ text, href: linkWith({ by }), current: by === range.granularity }));
  return html`
    <${Choices} label="Range" links=${ranges} />
    <${Choices} label="Bucket size" links=${sizes} />`;
}

/** @param {{from: string, to: string}} props */
export function DateControls({ from, to }) {
  const [fromInput, toInput] = [useLinkedInput(from), useLinkedInput(to)];
  return html`<form class="row dates" onSubmit=${submitted((field) => goWith({ from: field("from"), to: field("to") }))}>
    <input ref=${fromInput} type="date" name="from" aria-label="From" required />
    <input ref=${toInput} type="date" name="to" aria-label="To" required />
    <button>Show</button>
  </form>`;
}
