// Adds to dist/ what makes it work offline: a service worker, and the whole site as one HTML file.
// The npm package gets that file too, and the command that serves it.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { transformWithOxc } from "vite";

const dist = new URL("../../dist/", import.meta.url);
const pkg = new URL("../../pkg/", import.meta.url);
const read = (name: string): Buffer => readFileSync(new URL(name, dist));
const digest = (content: string | Buffer): string => createHash("sha256").update(content).digest("base64");

const assets = readdirSync(new URL("assets", dist)).map((name) => `assets/${name}`);
const page = read("index.html").toString();

function asset(pattern: RegExp): Buffer {
  const name = assets.find((candidate) => pattern.test(candidate));
  if (!name) throw new Error(`The build has no file like ${pattern}`);
  return read(name);
}

function replaced(text: string, pattern: RegExp, replacement: string): string {
  if (!pattern.test(text)) throw new Error(`index.html has nothing like ${pattern}`);
  return text.replace(pattern, () => replacement);
}

async function compiled(path: string): Promise<string> {
  return (await transformWithOxc(readFileSync(new URL(path, import.meta.url), "utf8"), "source.ts")).code;
}

async function serviceWorker(): Promise<string> {
  const code = await compiled("../src/service-worker.ts");
  // Asset names hold their own hashes, so the page and those names identify a version.
  const version = digest(page + assets).slice(0, 12);
  const constants = `const VERSION = ${JSON.stringify(version)};\nconst FILES = ${JSON.stringify(["icon.svg", ...assets])};\n`;
  return constants + code.replace(/^export \{\};?$/m, "");
}

function singleFile(): string {
  const script = asset(/index-.*\.js$/)
    .toString()
    .replace(/<(\/script|!--)/gi, "\\x3c$1");
  const style = asset(/\.css$/).toString();
  const embedded = (id: string, pattern: RegExp): string =>
    `<script type="text/plain" id="${id}">${asset(pattern).toString("base64")}</script>`;
  const edits: [RegExp, string][] = [
    [/script-src 'self'/, `script-src 'sha256-${digest(script)}'`],
    [/style-src 'self'/, `style-src 'sha256-${digest(style)}'`],
    [/worker-src 'self'/, "worker-src blob:"],
    [/img-src 'self'/, "img-src data:"],
    [/href="\.\/icon\.svg"/, `href="data:image/svg+xml;base64,${read("icon.svg").toString("base64")}"`],
    [/<link rel="stylesheet"[^>]*>/, `<style>${style}</style>`],
    [/<\/body>/, `${embedded("core-wasm", /\.wasm$/)}${embedded("core-worker", /worker-.*\.js$/)}</body>`],
    [/<script type="module"[^>]*><\/script>/, `<script type="module">${script}</script>`],
  ];
  return edits.reduce((html, [pattern, replacement]) => replaced(html, pattern, replacement), page);
}

writeFileSync(new URL("service-worker.js", dist), await serviceWorker());
for (const folder of [dist, pkg]) writeFileSync(new URL("dnssec-lens.html", folder), singleFile());
writeFileSync(new URL("serve.js", pkg), `#!/usr/bin/env node\n${await compiled("serve-package.ts")}`, { mode: 0o755 });
