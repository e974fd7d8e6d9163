/** @import { Reply } from "../lib/types.js" */
import { useAction } from "../lib/hooks.js";
import { html, useRef, useState } from "../lib/html.js";
import { Banner, Failure, Icon } from "../lib/parts.js";
import { count, plural } from "./format.js";
import { link } from "./route.js";
import { api, refreshSession, session } from "./session.js";
import { Card } from "./widgets.js";

/**
 * @typedef {{format: string, currency: string, dryRun: boolean, new: number, changed: number, unchanged: number,
 *   settingsChanged: boolean, skipped: Record<string, number>, notes: string[]}} Report
 * @typedef {{file: File, query: Record<string, string>}} Upload
 */

/** @type {Record<string, string | undefined>} */
const formats = { json: "Shop file", shopify: "Shopify export", woocommerce: "WooCommerce export", plain: "Plain sheet" };

/** Takes a file through a dry run, and imports it, with the same options, only when the operator says so. */
export function Import() {
  const form = useRef(/** @type {HTMLFormElement | null} */ (null));
  const latest = useRef(/** @type {Upload | null} */ (null));
  const [report, setReport] = useState(/** @type {Report | null} */ (null));
  const [writing, setWriting] = useState(false);
  const { run, busy, error } = useAction();

  /** @type {(upload: Upload, dryRun: boolean) => Promise<void>} */
  const submit = (upload, dryRun) => run(async () => {
    latest.current = upload;
    setReport(null);
    setWriting(!dryRun);
    /** @type {Reply<Report>} */
    const { data } = await api("POST", "admin/shop/import", { body: upload.file, query: { ...upload.query, dryRun: String(dryRun) } });
    if (latest.current === upload) setReport(data);
    if (!dryRun) await refreshSession();
  });

  /** @param {File | undefined} file */
  function check(file) {
    const fields = [...new FormData(form.current ?? undefined)].map(([name, value]) => [name, String(value).trim()]);
    if (file) submit({ file, query: Object.fromEntries(fields) }, true);
  }

  /** @param {{currentTarget: HTMLInputElement}} event */
  function choose({ currentTarget: input }) {
    check(input.files?.[0]);
    input.value = ""; // so that the same file can be chosen again once it is corrected
  }

  const upload = latest.current;
  return html`<div class="stack import">
    <${Card} title="Import a catalog">
      <div class="stack">
        <label class="drop">
          <span class="emblem"><${Icon} name="upload" /></span>
          ${upload?.file.name ?? "Choose a file, or drop it here"}
          <small>A Shopify or WooCommerce CSV, a plain sheet or a shop file. Nothing changes until you confirm.</small>
          <input type="file" accept=".csv,.tsv,.txt,.json" disabled=${busy} onChange=${choose} />
        </label>
        <details>
          <summary>Reading options</summary>
          <form ref=${form} class="fields" inert=${busy && writing} onChange=${() => check(latest.current?.file)} onSubmit=${(/** @type {Event} */ event) => event.preventDefault()}>
            <label>Currency<input name="currency" placeholder=${session.currency} maxlength="3" /></label>
            <label>Decimal mark<select name="decimal"><option value="">Detect</option><option value="point">Point: 1.50</option><option value="comma">Comma: 1,50</option></select></label>
            <label>Encoding<input name="encoding" placeholder="Detect" /></label>
          </form>
        </details>
      </div>
    <//>
    ${busy && !report && html`<${Banner} icon="clock">${writing ? "Importing…" : "Checking the file…"}<//>`}
    <${Failure} error=${error} />
    ${report && upload && html`<${Outcome} report=${report} onConfirm=${() => submit(upload, false)} />`}
  </div>`;
}

/** @param {{report: Report, onConfirm: () => void}} props */
function Outcome({ report, onConfirm }) {
  const remarks = [
    ...(report.settingsChanged ? ["The file changes the shop’s settings."] : []),
    ...Object.entries(report.skipped).map(([reason, rows]) => `${plural(rows, "row")} skipped: ${reason}`),
    ...report.notes,
  ];
  const changes = report.new + report.changed > 0 || report.settingsChanged;
  return html`<${Card} title=${report.dryRun ? "Dry run" : "Imported"} aside=${`${formats[report.format] ?? report.format} · ${report.currency}`}>
    <div class="stack" role="status">
      <dl class="tally">
        ${Object.entries({ New: report.new, Changed: report.changed, Unchanged: report.unchanged }).map(([label, n]) =>
          html`<div><dt class="muted">${label}</dt><dd><b>${count(n)}</b></dd></div>`)}
      </dl>
      ${remarks.length > 0 && html`<ul class="muted remarks">${remarks.map((remark) => html`<li>${remark}</li>`)}</ul>`}
      ${report.dryRun
        ? html`<div class="spread">
            <span class="muted">${changes ? "Nothing has been written yet." : "The shop already matches this file."}</span>
            ${changes && html`<button class="primary" onClick=${onConfirm}>Import now</button>`}
          </div>`
        : html`<${Banner} tone="good" icon="check">The shop is up to date. <a href=${link("shop/variants")}><strong>See the variants</strong></a><//>`}
    </div>
  <//>`;
}
