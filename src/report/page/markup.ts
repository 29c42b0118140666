import { PAGE_STYLE } from '../../base/built.js';
import { hashOf } from '../../base/hash.js';
import { escapeMarkup, rewriteRich, type RichText } from '../typeset/rich-text.js';

/** Text that is already HTML. Anything else that goes into `markup` is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | null | readonly Content[];

function toSource(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === null) return '';
  return typeof content === 'object' ? content.map(toSource).join('') : escapeMarkup(String(content));
}

/** The tag of a template. It is not called `html`, which would have the formatter move the white space in it. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(String.raw({ raw: parts }, ...contents.map(toSource)));
}

export function rich(text: RichText): Markup {
  const tag = (name: string): [string, string] => [`<${name}>`, `</${name}>`];
  return new Markup(
    rewriteRich(text, { text: escapeMarkup, italic: tag('i'), subscript: tag('sub'), superscript: tag('sup') }),
  );
}

/** The first cell of each row names it. A wide table scrolls inside the page. */
export function table(head: readonly Content[], rows: readonly (readonly Content[])[]): Markup {
  const body = rows.map(
    ([name, ...cells]) =>
      markup`<tr><th scope="row">${name}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`,
  );
  const heading =
    head.length > 0 && markup`<thead><tr>${head.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead>`;
  return markup`<div class="scroll"><table>${heading}<tbody>${body}</tbody></table></div>`;
}

export function section(title: string, ...contents: Content[]): Markup {
  return markup`<section><h2>${title}</h2>\n${contents}</section>\n`;
}

export function note(...contents: Content[]): Markup {
  return markup`<p class="note">${contents}</p>`;
}

export function copyable(text: string): Markup {
  return markup`<div class="copyable"><pre>${text}</pre><button type="button" data-action="copy">Copy</button></div>`;
}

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
