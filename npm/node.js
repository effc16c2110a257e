import { readFileSync } from "node:fs";
import { initSync } from "./dnssec_lens.js";

initSync({ module: readFileSync(new URL("dnssec_lens_bg.wasm", import.meta.url)) });

export * from "./api.js";
