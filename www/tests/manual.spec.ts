// Runs the shell examples of the manual, with the lab in place of the Internet.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { command, lab, root, TOY } from "./helpers";
import { zoneFile } from "./lab/sign";

const DOMAIN = "ecdsa.test";

const examples = readdirSync(`${root}docs`)
  .filter((name) => name.endsWith(".md"))
  .flatMap((name) => [...readFileSync(`${root}docs/${name}`, "utf8").matchAll(/^```sh\n(.*?)^```/gms)])
  .flatMap(([, block]) => block.split("\n"))
  .filter((line) => line.includes("dnssec-lens "));

let folder = "";

function shell(line) {
  const env = {
    PATH: `${folder}/bin:${process.env.PATH}`,
    DNSSEC_LENS_PAGE: `${root}dist/dnssec-lens.html`,
    // Should an example ever miss the lab's resolver, its query ends at a closed port of this machine.
    HTTPS_PROXY: "http://127.0.0.1:1",
  };
  const inLab = line.replace("--suffix example.com", "--suffix types.test").replaceAll("example.com", DOMAIN);
  return spawnSync("bash", ["--norc", "-o", "pipefail", "-c", inLab], { cwd: folder, env, encoding: "utf8" });
}

test.beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), "dnssec-lens-manual-"));
  mkdirSync(join(folder, "bin"));
  const write = (name, text) => writeFileSync(join(folder, name), text, { mode: 0o755 });
  const dig = spawnSync("sh", ["-c", "command -v dig"], { encoding: "utf8" }).stdout.trim();
  write("anchor", lab().anchor);
  write("bin/dig", `#!/bin/sh\nexec ${dig} @127.0.0.1 -p ${lab().unboundPort} "$@"\n`);
  // A probe starts from the real root hints, so it gets a network namespace with nothing in it.
  write(
    "bin/dnssec-lens",
    `#!/bin/sh
case $1 in
  probe) exec unshare --map-root-user --net "${command}" "$@" ;;
  checkup | lookup | change | types) set -- "$@" --doh ${lab().doh} ;;
esac
exec "${command}" "$@" --anchor anchor\n`,
  );
  for (const name of ["old.zone", "new.zone"]) {
    copyFileSync(join(lab().folder, zoneFile(`${DOMAIN}.`)), join(folder, name));
  }
  write("mine.txt", TOY);
  write("domains.txt", `${DOMAIN}\n# Not signed yet:\nunsigned.test\n`);
  const certificate = "openssl req -x509 -newkey ed25519 -nodes -keyout key.pem -subj /CN=mail -out chain.pem";
  const made = shell(
    `dig ${DOMAIN} DNSKEY >keys.txt && dnssec-lens ds keys.txt | tee ds.txt >new-ds.txt && ${certificate}`,
  );
  expect(made.status, made.stderr).toBe(0);
});

test.afterAll(() => rmSync(folder, { recursive: true }));

test("every example but the probes succeeds for a sound domain", () => {
  const others = examples.filter((line) => !line.includes(" probe "));
  expect(others.length).toBeGreaterThan(15);
  for (const line of others) {
    const { status, stdout, stderr } = shell(line);
    expect.soft([status, stderr, stdout === ""], `${line}\n${stdout}`).toEqual([0, "", false]);
  }
});

test("every probe example runs, and says that it has no network", () => {
  test.skip(shell("unshare --map-root-user --net true").status !== 0, "This machine has no network namespaces.");
  for (const line of examples.filter((one) => one.includes(" probe "))) {
    const { status, stdout, stderr } = shell(line);
    expect.soft([status, stderr, stdout], line).toEqual([2, "", expect.stringContaining("local-network")]);
  }
});
