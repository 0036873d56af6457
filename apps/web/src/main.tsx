import { render } from "preact";
import { App } from "./app.js";
import { restoreWork } from "./state/kept.js";
import { reopenFit } from "./state/result.js";

await restoreWork();
void reopenFit();
const root = document.getElementById("app")!;
root.replaceChildren();
render(<App />, root);
