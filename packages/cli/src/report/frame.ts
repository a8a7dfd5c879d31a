import colours from "./colours.css" with { type: "text" };
import { type Content, Html, html } from "./html.ts";
import commonStyles from "./page.css" with { type: "text" };

/** A whole page. Its policy forbids the network, and every script but its own. */
export function framed(title: string, body: Content, { styles = "", script = "", hash = "" }): string {
  const policy = `default-src 'none'; style-src 'unsafe-inline'${script && `; script-src 'sha256-${hash}'`}`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Html(colours + commonStyles + styles)}</style>
</head>
<body>
${body}
${script && html`<script type="module">${new Html(script)}</script>`}
</body>
</html>
`.markup;
}

export async function scripted(title: string, body: Content, script: string): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(script)));
  return framed(title, body, { script, hash: btoa(String.fromCharCode(...digest)) });
}
