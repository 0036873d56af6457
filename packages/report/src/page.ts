import { Markup, markup } from "./markup.js";
import type { Section } from "./sections/section.js";
import { STYLE, widths } from "./style.js";
import type { Painter } from "./svg/painter.js";

/** The whole HTML file. Its policy lets it load and run nothing, and allows only its own style sheet. */
export async function page(
  title: string,
  answer: Markup,
  sections: readonly Section[],
  painter: Painter,
): Promise<string> {
  const policy = `default-src 'none'; style-src ${await styleSource()}; img-src data:; base-uri 'none'; form-action 'none'`;
  const links = sections.map(({ id, heading }) => markup`<a href="#${id}">${heading}</a>`);
  const parts = sections.map(
    ({ id, heading, text, figure, after }) => markup`<section id="${id}">
<h2>${heading}</h2>
${text}
${figure && drawFigure(figure, painter)}
${after}
</section>
`,
  );
  // The empty icon stops a browser from asking a server for one.
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<main>
<header>
<p class="kicker">Inverse optimization report</p>
<h1 dir="auto">${title}</h1>
${answer}
${sections.length > 2 && markup`<nav aria-label="Contents">${links}</nav>`}
</header>
${parts}</main>
<footer>Made by qio, after Shahmoradi and Lee, <cite>Quantile Inverse Optimization</cite> (arXiv 1908.02376).</footer>
</body>
</html>
`.source;
}

export function drawFigure({ name, chart, caption }: NonNullable<Section["figure"]>, painter: Painter): Markup {
  const drawings = Object.entries(widths).map(
    ([size, width]) => markup`<div class="${size}">${painter.inline(chart, width)}</div>`,
  );
  return markup`<figure data-chart="${name}">${drawings}${caption && markup`<figcaption>${caption}</figcaption>`}</figure>`;
}

async function styleSource(): Promise<string> {
  // A page served without HTTPS cannot hash.
  if (!globalThis.crypto?.subtle) return "'unsafe-inline'";
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(STYLE));
  return `'sha256-${btoa(String.fromCharCode(...new Uint8Array(digest)))}'`;
}
