import { submitted } from "../lib/hooks.js";
import { html, useLayoutEffect } from "../lib/html.js";
import { Failure } from "../lib/parts.js";

/** @param {{onSignIn: (bearer: string) => void, busy: boolean, error: Error | null}} props */
export function SignInPage({ onSignIn, busy, error }) {
  useLayoutEffect(() => void (document.title = "Sign in · Cartwright"), []);
  return html`<main class="sign-in stack">
    <span class="brand"><img src="lib/logo.svg" alt="" width="30" height="30" />Cartwright</span>
    <form class="card padded stack" method="post" onSubmit=${submitted((field) => onSignIn(field("bearer").replace(/^bearer\s+/i, "")))}>
      <div><h1>Sign in</h1><p class="muted">Paste an operator’s or a vendor’s token. It is kept in this tab only.</p></div>
      <${Failure} error=${error} />
      <label>Bearer token<input name="bearer" type="password" autocomplete="off" required autofocus /></label>
      <button class="primary large" aria-busy=${busy}>Sign in</button>
    </form>
    <small>With cartd, this command prints one:<br /><code>cartd token --sub me --role admin</code></small>
  </main>`;
}
