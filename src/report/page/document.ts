import { PAGE_STYLE } from '../../base/built.js';
import { hashOf } from '../../base/hash.js';
import { markup, Markup, type Content } from './markup.js';

/** One HTML file that may load nothing else, and run no script but the one given. */
export function htmlDocument(title: string, header: Content, main: Content, script?: string): string {
  const scriptPolicy = script !== undefined && markup`; script-src 'sha256-${hashOf(script, 'base64')}'`;
  const scriptElement = script !== undefined && markup`<script>${new Markup(script)}</script>\n`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="tfjs-fss report">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'${scriptPolicy}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(PAGE_STYLE)}</style>
</head>
<body>
<header>${header}</header>
<main>${main}</main>
${scriptElement}</body>
</html>
`.text;
}
