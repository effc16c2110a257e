import { render } from "preact";
import { App } from "./app";
import { isSingleFile } from "./core/assets";
import "./styles/base.css";
import "./styles/screen.css";
import "./styles/report.css";
import "./styles/explorer.css";
import "./styles/bytes.css";
import "./styles/presentation.css";
import "./styles/analysis.css";
import "./styles/views.css";
import "./styles/compare.css";

const root = document.getElementById("app");
const box = document.querySelector<HTMLTextAreaElement>("#early-input");
const early = { text: box?.value ?? "", hasFocus: document.activeElement === box };
if (early.text) history.replaceState(null, "", "#inspect");
else if (!location.hash && document.getElementById("result")) history.replaceState(null, "", "#result");
root?.replaceChildren();
if (root) render(<App early={early} />, root);

// After the first result, so that the core is downloaded once. Without it the page still works, though not offline.
if (!isSingleFile) setTimeout(() => navigator.serviceWorker?.register("service-worker.js").catch(() => {}), 1500);
