import init from "./dnssec_lens.js";

await init();

export * from "./api.js";
