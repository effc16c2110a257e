import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  resolve: { alias: { "#core": fileURLToPath(new URL("../pkg", import.meta.url)) } },
  build: {
    outDir: "../dist",
    emptyOutDir: true,
    assetsInlineLimit: 0,
    // One script, for the single file to embed. The benchmark watches the size.
    chunkSizeWarningLimit: 900,
    modulePreload: false,
  },
  preview: { host: "127.0.0.1" },
});
