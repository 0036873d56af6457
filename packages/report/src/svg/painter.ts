import type * as PlotModule from "@observablehq/plot";
import { type Markup, markup } from "../markup.js";
import { drawLegend, type Key } from "./legend.js";
import { colours } from "./palette.js";
import { BOLD, FONT_FAMILY, FONT_SIZE, wrapText } from "./text.js";

export type Plot = typeof PlotModule;
export type PlotOptions = PlotModule.PlotOptions & { readonly height: number };

/** A chart that can be laid out at any width. */
export interface Chart {
  readonly title: string;
  readonly legend?: readonly Key[];
  layout(Plot: Plot, width: number): PlotOptions;
}

export interface Painter {
  /** An element for a page, which shows the title itself. */
  inline(chart: Chart, width: number): Markup;
  /** A whole file, with its title and a white ground. */
  standalone(chart: Chart, width: number): string;
}

const PADDING = 16;
const TITLE_SIZE = 15;

/** Plot and a DOM take a few tenths of a second to load, so nothing imports them before this. */
export async function loadPainter(): Promise<Painter> {
  const [Plot, { parseHTML }] = await Promise.all([import("@observablehq/plot"), import("linkedom")]);
  const { document } = parseHTML("<html><body></body></html>");

  const body = (chart: Chart, width: number): { drawing: Markup; height: number } => {
    const legend = drawLegend(chart.legend ?? [], width);
    const options = chart.layout(Plot, width);
    const plot = Plot.plot({ ...options, width, document, figure: false });
    // Plot numbers its clip paths by a global count. Naming one after its frame makes the output repeatable.
    const clip = `frame-${width}-${options.height}-${Math.round(options.marginLeft ?? 0)}`;
    const marks = [...plot.childNodes].map((node) => serialise(node, clip));
    return {
      drawing: markup`${legend.drawing}<g transform="translate(0,${legend.height})" text-anchor="middle">${marks}</g>`,
      height: legend.height + options.height,
    };
  };
  return {
    inline(chart, width) {
      const { drawing, height } = body(chart, width);
      return frame(chart, width, height, drawing);
    },
    standalone(chart, width) {
      const inner = width - 2 * PADDING;
      const lines = wrapText(chart.title, inner, TITLE_SIZE * BOLD);
      const top = PADDING + 20 * lines.length + 8;
      const { drawing, height } = body(chart, inner);
      const title = lines.map(
        (line, at) =>
          markup`<text x="${PADDING}" y="${PADDING + 14 + 20 * at}" font-size="${TITLE_SIZE}" font-weight="600">${line}</text>`,
      );
      const content = markup`<rect width="100%" height="100%" fill="#fff"/>${title}<g transform="translate(${PADDING},${top})">${drawing}</g>`;
      return `${frame(chart, width, top + height + PADDING, content).source}\n`;
    },
  };
}

function frame({ title }: Chart, width: number, height: number, content: Markup): Markup {
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}" font-family="${FONT_FAMILY}" font-size="${FONT_SIZE}" color="${colours.ink}" fill="currentColor">${content}</svg>`;
}

/**
 * Plot's output through our own escaping, so that it is valid both as XML and inside HTML. Styles are left out, since
 * the page's security policy forbids them, and coordinates are rounded.
 */
function serialise(node: Node, clip: string): Markup {
  if (node.nodeType === node.TEXT_NODE) return markup`${node.textContent}`;
  const { localName, attributes, childNodes } = node as Element;
  if (localName === "style") return markup``;
  const kept = [...attributes]
    .filter(({ name }) => !/^(style|class|aria-.*)$/.test(name))
    .map(({ name, value }) => markup` ${name}="${value.replace(/(\.\d\d)\d+/g, "$1").replace(/plot-clip-\d+/, clip)}"`);
  if (childNodes.length === 0) return markup`<${localName}${kept}/>`;
  return markup`<${localName}${kept}>${[...childNodes].map((child) => serialise(child, clip))}</${localName}>`;
}
