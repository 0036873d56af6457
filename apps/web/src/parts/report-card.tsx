import type { ReportSection } from "@quantile-io/report";
import type { ComponentChildren, JSX } from "preact";
import { labelOf } from "../fields.js";

/** The report names a setting by its flag. Here it goes by its label in the form. */
function withLabels(html: string): string {
  return html.replace(/<code>--([a-z-]+)(?: ([^<]*))?<\/code>/g, (_, flag: string, value?: string) => {
    const name = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    return `<b class="setting">${labelOf(name, value)}</b>`;
  });
}

/** The only markup that the app does not build itself. The report package has escaped the user's text in it. */
export function ReportMarkup({ html }: { readonly html: string }): JSX.Element {
  return <div class="report" dangerouslySetInnerHTML={{ __html: withLabels(html) }} />;
}

export function ReportCard(props: {
  readonly section: ReportSection;
  readonly children?: ComponentChildren;
}): JSX.Element {
  const { id, heading, text, figure, after } = props.section;
  return (
    <section class="card" aria-label={heading} data-section={id}>
      <div class="card-head">
        <h2>{heading}</h2>
        {props.children}
      </div>
      <ReportMarkup html={text + figure + after} />
    </section>
  );
}
