import { useLayoutEffect, useState } from "./html.js";

/**
 * @template T
 * @typedef {{data?: T, error?: Error, loading: boolean, reload: () => void}} Load
 */

/**
 * Loads data, and again whenever key changes. The old data stays until the new is there, and a late answer to an
 * old key is dropped.
 * @template T
 * @param {() => Promise<T>} load
 * @param {unknown} [key]
 * @returns {Load<T>}
 */
export function useLoad(load, key) {
  const [attempt, setAttempt] = useState(0);
  const [result, setResult] = useState(/** @type {{data?: T, error?: Error, key?: unknown, attempt?: number}} */ ({}));
  useLayoutEffect(() => {
    let wanted = true;
    load().then((data) => ({ data }), (error) => ({ error })).then((outcome) => wanted && setResult({ ...outcome, key, attempt }));
    return () => void (wanted = false);
  }, [key, attempt]);
  const loading = result.key !== key || result.attempt !== attempt;
  return { data: result.data, error: loading ? undefined : result.error, loading, reload: () => setAttempt((n) => n + 1) };
}

/** Runs what a visitor asks for, and keeps the latest failure to show. */
export function useAction() {
  const [running, setRunning] = useState(0);
  const [error, setError] = useState(/** @type {Error | null} */ (null));
  /** @param {() => Promise<unknown>} action */
  async function run(action) {
    setError(null);
    setRunning((n) => n + 1);
    await action().catch(setError);
    setRunning((n) => n - 1);
  }
  return { run, busy: running > 0, error, setError };
}

/**
 * Makes a form's submit handler, which gets the form's fields as trimmed text, "" for one that is absent.
 * @param {(field: (name: string) => string, form: HTMLFormElement) => unknown} handle
 */
export const submitted = (handle) => (/** @type {Event} */ event) => {
  event.preventDefault();
  const form = /** @type {HTMLFormElement} */ (event.currentTarget);
  const fields = new FormData(form);
  handle((name) => String(fields.get(name) ?? "").trim(), form);
};
