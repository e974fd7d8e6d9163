import { html, useLayoutEffect, useRef, useState } from "../lib/html.js";
import uPlot from "../third_party/uplot.js";
import { count } from "./format.js";

/**
 * @typedef {Record<"cartsCreated" | "itemsAdded" | "itemsRemoved" | "giftsAttached" | "checkoutsPrepared" | "cartsConverted" |
 *   "cartsAbandoned" | "uniqueActiveCarts", number>} Figures
 * @typedef {{granularity: string, approximate: boolean, totals: Figures, buckets: (Figures & {bucketAt: string})[]}} Funnel
 */

/** @type {{key: keyof Figures, label: string, tone: string, dash?: number[]}[]} */
const series = [
  { key: "cartsCreated", label: "Created", tone: "info" },
  { key: "cartsConverted", label: "Ordered", tone: "accent" },
  { key: "cartsAbandoned", label: "Abandoned", tone: "amber", dash: [4, 4] },
];

const height = 220;
const secondsPerDay = 86_400;
const dayFormat = new Intl.DateTimeFormat(undefined, { timeZone: "UTC", month: "short", day: "numeric" });
const hourFormat = new Intl.DateTimeFormat(undefined, { timeZone: "UTC", timeStyle: "short", hourCycle: "h23" });

/**
 * Activity over time, as a chart whose legend follows the pointer, and as a table.
 * @param {{funnel: Funnel}} props
 */
export function Activity({ funnel }) {
  const [pointed, setPointed] = useState(-1);
  const [asTable, setAsTable] = useState(false);
  const bucket = asTable ? undefined : funnel.buckets[pointed];
  /** @param {string} time */
  const label = (time) => dayFormat.format(new Date(time)) + (funnel.granularity === "hourly" ? `, ${hourFormat.format(new Date(time))}` : "");

  return html`<section class="card padded" aria-label="Activity">
    <header class="chart-head">
      <h2>Activity${bucket && html`<span class="muted"> · ${label(bucket.bucketAt)}</span>`}</h2>
      <ul class="plain legend">
        ${series.map(({ key, label, tone }) => html`<li class=${tone}>${label} <strong class="number">${count((bucket ?? funnel.totals)[key])}</strong></li>`)}
      </ul>
      <button class="small" onClick=${() => setAsTable(!asTable)}>${asTable ? "Show chart" : "Show table"}</button>
    </header>
    ${asTable
      ? html`<div class="chart-table" tabindex="0" role="group" aria-label="Activity by time"><table>
          <thead><tr><th>Time</th>${series.map((s) => html`<th class="number">${s.label}</th>`)}</tr></thead>
          <tbody>${funnel.buckets.map((b) => html`<tr><td>${label(b.bucketAt)}</td>${series.map((s) => html`<td class="number">${count(b[s.key])}</td>`)}</tr>`)}</tbody>
        </table></div>`
      : html`<${Chart} funnel=${funnel} onPoint=${setPointed} />`}
  </section>`;
}

/** @param {{funnel: Funnel, onPoint: (bucket: number) => void}} props */
function Chart({ funnel, onPoint }) {
  const ref = useRef(/** @type {HTMLElement | null} */ (null));
  useLayoutEffect(() => {
    const box = /** @type {HTMLElement} */ (ref.current);
    const times = funnel.buckets.map((bucket) => Date.parse(bucket.bucketAt) / 1000);
    const plot = new uPlot(plotOptions(box, funnel, onPoint), [times, ...series.map(({ key }) => funnel.buckets.map((bucket) => bucket[key]))], box);
    const resize = new ResizeObserver(() => plot.setSize({ width: box.clientWidth, height }));
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    resize.observe(box);
    scheme.onchange = () => plot.redraw();
    return () => {
      scheme.onchange = null;
      resize.disconnect();
      plot.destroy();
    };
  }, [funnel]);
  return html`<div class="chart" ref=${ref} role="img" aria-label="Carts created, ordered and abandoned over time" />`;
}

/**
 * @param {HTMLElement} box
 * @param {Funnel} funnel
 * @param {(bucket: number) => void} onPoint
 * @returns {uPlot.Options}
 */
function plotOptions(box, funnel, onPoint) {
  // A colour is a function, so that a redraw takes it from the scheme of the moment.
  const colour = (/** @type {string} */ name, alpha = "") => () => getComputedStyle(box).getPropertyValue(`--${name}`).trim() + alpha;
  const axis = { stroke: colour("muted"), font: "12px Inter, system-ui, sans-serif", ticks: { show: false } };
  const steps = [1, 2, 3, 6, 12].map((hours) => hours * 3600).filter(() => funnel.granularity === "hourly");
  return {
    width: box.clientWidth,
    height,
    padding: [8, 20, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false } },
    hooks: { setCursor: [(plot) => onPoint(plot.cursor.idx ?? -1)] },
    scales: {
      x: { time: false, range: (_, min, max) => (min === max ? [min - secondsPerDay, max + secondsPerDay] : [min, max]) },
      y: { range: (_, __, max) => [0, Math.max(4, max * 1.08)] },
    },
    axes: [
      {
        ...axis, size: 30, space: 72, grid: { show: false },
        incrs: [...steps, ...[1, 2, 4, 7, 14, 28, 91, 182, 364, 3640].map((days) => days * secondsPerDay)],
        values: (_, ticks) => ticks.map((tick) => (tick % secondsPerDay ? hourFormat : dayFormat).format(tick * 1000)),
      },
      {
        ...axis, size: 40, space: 40, grid: { stroke: colour("line"), width: 1 },
        incrs: [0, 1, 2, 3, 4, 5, 6, 7, 8].flatMap((power) => [1, 2, 5].map((step) => step * 10 ** power)),
        values: (_, ticks) => ticks.map((tick) => tick.toLocaleString(undefined, { notation: "compact" })),
      },
    ],
    series: [{}, ...series.map(({ tone, dash }) => ({
      stroke: colour(tone), fill: dash ? undefined : colour(tone, "14"), width: dash ? 1.5 : 2,
      dash: dash?.map((length) => length * devicePixelRatio), points: { show: funnel.buckets.length === 1 },
    }))],
  };
}
