import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  resolve: { alias: { "#core": fileURLToPath(new URL("../pkg", import.meta.url)) } },
  build: {
    outDir: "../dist",
    emptyOutDir: true,
    assetsInlineLimit: 0,
    modulePreload: false,
    // The editor's commands import a parser that ours never call, and it does not declare itself free of side effects.
    rolldownOptions: { treeshake: { moduleSideEffects: (id) => !id.includes("/@lezer/") } },
  },
  preview: { host: "127.0.0.1" },
});
