import { colours } from "./svg/palette.js";
import { FONT_FAMILY } from "./svg/text.js";

/** In pixels. Each chart is laid out at both widths, since a scaled drawing would shrink its text on a phone. */
export const widths = { wide: 720, narrow: 350 } as const;

const { ink, muted, rule, wash, blue, orange, green } = colours;

export const STYLE = `
*{box-sizing:border-box}
html{color-scheme:only light;-webkit-text-size-adjust:100%}
body{margin:0;background:#fff;color:${ink};font:16px/1.55 ${FONT_FAMILY};border-top:6px solid ${blue}}
main,footer{max-width:${widths.wide + 40}px;margin:0 auto;padding:0 20px}
header{padding-top:44px}
h1{margin:2px 0 18px;font-size:32px;line-height:1.2;letter-spacing:-.015em;overflow-wrap:anywhere}
h2{margin:0 0 10px;font-size:21px;line-height:1.3;letter-spacing:-.01em}
h3{margin:24px 0 4px;font-size:16px}
p{margin:0 0 14px}
bdi{overflow-wrap:anywhere}
p bdi{font-weight:600}
small{font-size:13px;font-weight:400;color:${muted}}
a{color:${blue}}
dl,dd{margin:0}
.kicker{margin:0;font-size:13px;font-weight:600;letter-spacing:.07em;text-transform:uppercase;color:${blue}}
.lead{font-size:20px;line-height:1.45}
.verdict{margin:0 0 20px;padding:16px 20px;border:1px solid ${rule};border-left:6px solid ${green};border-radius:6px;overflow-wrap:anywhere}
.verdict.weak{border-left-color:#a67c00}
.verdict.poor{border-left-color:${orange}}
.verdict p{margin-bottom:10px}
.verdict small{display:block}
.baselines{display:grid;grid-template-columns:fit-content(50%) 1fr max-content;gap:2px 12px;align-items:center;margin:14px 0 6px;font-size:14px}
.baselines svg{display:block}
code{font-size:.9em;white-space:nowrap}
.tiles{display:grid;grid-template-columns:repeat(auto-fit,minmax(130px,1fr));gap:10px;margin:22px 0}
.tiles div{padding:12px 14px;border-radius:6px;background:${wash};font-size:13px;line-height:1.35;color:${muted}}
.tiles b{display:block;margin:3px 0;font-size:23px;color:${ink}}
.caution,.warning{padding:2px 0 2px 14px;border-left:3px solid ${blue};font-size:15px;overflow-wrap:anywhere}
.warning{border-color:${orange}}
nav{display:flex;flex-wrap:wrap;gap:4px 18px;font-size:14px}
section{margin-top:36px;padding-top:28px;border-top:1px solid ${rule}}
figure{margin:20px 0}
figure svg{display:block;width:100%;height:auto}
figcaption{margin-top:8px;font-size:13px;color:${muted}}
.narrow{display:none}
.table{overflow-x:auto}
table{width:100%;border-collapse:collapse;font-size:14px}
th,td{padding:6px 14px 6px 0;border-bottom:1px solid ${wash};text-align:left;vertical-align:baseline}
th{border-color:${rule};font-size:13px;font-weight:600;color:${muted};vertical-align:bottom}
th:last-child,td:last-child{padding-right:0}
td bdi{overflow-wrap:break-word}
.number{text-align:right;font-variant-numeric:tabular-nums}
td.number{white-space:nowrap}
.label{display:inline-block;max-width:22em;margin-right:8px;vertical-align:top}
details{margin-top:12px}
summary{font-size:14px;color:${blue};cursor:pointer}
.measures div{display:grid;grid-template-columns:1fr 150px;gap:4px 24px;padding:14px 0;border-top:1px solid ${wash}}
.measures dt{font-weight:600}
.measures small,.measures b{display:block}
.measures dd{font-size:15px}
.measures .value{grid-row:span 2;text-align:right}
.measures b{font-size:21px}
.tag{padding:1px 8px;border:1px solid ${rule};border-radius:10px;font-size:12px;color:${muted};white-space:nowrap}
.facts{display:grid;grid-template-columns:max-content 1fr;gap:4px 24px;font-size:14px}
.facts dt{color:${muted}}
footer{padding-block:36px;font-size:13px;color:${muted}}
@media screen and (max-width:620px){
main,footer{padding-inline:16px}
header{padding-top:26px}
h1{font-size:26px}
.lead{font-size:18px}
.tiles{grid-template-columns:1fr 1fr}
.wide,.spare{display:none}
td bdi{overflow-wrap:anywhere}
.narrow{display:block;max-width:460px}
table{font-size:13px}
th,td{padding-right:8px}
th{font-size:12px}
.measures div{grid-template-columns:1fr}
.measures .value{display:flex;gap:10px;align-items:center;grid-row:auto;text-align:left}
.facts{grid-template-columns:7em 1fr;column-gap:12px}
}
@page{margin:16mm}
@media print{
body{border:0;font-size:13px;print-color-adjust:exact}
main,footer,header{max-width:none;padding:0}
h1{margin-bottom:10px;font-size:24px}
h2{font-size:17px}
p{margin-bottom:10px}
.lead{font-size:16px}
.caution,.warning,.measures dd,table,.facts{font-size:13px}
.tiles{margin:14px 0}
.tiles div{padding:8px 12px;font-size:12px}
.tiles b{font-size:18px}
figure{margin:12px 0}
footer{margin-top:18px}
nav,details:not([open]){display:none}
section{margin-top:20px;padding-top:16px}
h2,h3,section>p:first-of-type{break-after:avoid}
figure,tr,.verdict,.tiles,.facts,.measures div,p{break-inside:avoid}
.table{overflow:visible}
}
`;
