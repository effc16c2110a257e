// The probe command against BIND and Knot, where nothing can leave the machine.
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "@playwright/test";
import { command, root } from "./helpers";
import { hasNamespaces, type ProbeLab, startProbeLab } from "./probe-lab/lab";
import { addressOf, PARENTS, RESOLVER, ROOT, SCENARIOS, type Scenario } from "./probe-lab/scenarios";

const NO_NAMESPACES = "The probe tests are skipped: they need a network namespace, and unshare cannot make one here.";
const canRun = hasNamespaces();
if (!canRun) console.warn(NO_NAMESPACES);
test.skip(!canRun, NO_NAMESPACES);

let lab: ProbeLab;
test.beforeAll(async () => {
  lab = await startProbeLab();
});
test.afterAll(() => lab?.stop());

const topics = readFileSync(`${root}docs/findings.md`, "utf8").split(/^## /m);
const SERVER_CODES: string[] = topics.find((topic) => topic.startsWith("Servers\n"))?.match(/(?<=^\| `)[\w-]+/gm) ?? [];
const HINTS = ["--root-hints", "root.hints"];

const lens = (...words: string[]) => lab.run(resolve(command), ...words, "--anchor", "anchor");

async function reportOf(...words: string[]) {
  const outcome = await lens(...words, "--json");
  expect(outcome.stderr).toBe("");
  return { ...outcome, report: JSON.parse(outcome.stdout) };
}

function questionOf({ label, question = ["www", "A"] }: Scenario): string[] {
  return question.length === 0 ? [`${label}.test`] : [`${question[0]}.${label}.test`, question[1]];
}

/** The addresses that each code names, without the notes that any signed zone gets. */
function blamed(report): Record<string, string[]> {
  const byCode: Record<string, string[]> = {};
  for (const { code, severity, servers } of report.findings) {
    if (severity === "info" && !SERVER_CODES.includes(code)) continue;
    byCode[code] = [...new Set([...(byCode[code] ?? []), ...servers])].sort();
  }
  return byCode;
}

function judgement({ verdict, status, summary, servers, findings }) {
  const said = findings.map(({ code, severity, message, server_names, shown_by }) => ({
    code,
    severity,
    message,
    server_names,
    shown_by,
  }));
  return { verdict, status, summary, servers, said };
}

const serversOf = (label: string) => [1, 2, 3].map((server) => addressOf(label, server));

for (const scenario of SCENARIOS) {
  const { label, verdict, findings, headline = "", digShows = {} } = scenario;
  test(`${label}: ${Object.keys(findings).join(", ") || "no finding"}, live and saved`, async () => {
    const live = await reportOf("probe", ...questionOf(scenario), ...HINTS, "--save", label);
    const expected = Object.entries(findings).map(([code, servers]) => [
      code,
      servers.map((server) => addressOf(label, server)),
    ]);
    expect.soft(blamed(live.report)).toEqual(Object.fromEntries(expected));
    expect.soft(live.report.verdict).toBe(verdict);
    expect.soft(live.report.summary).toContain(headline);
    expect.soft(live.status).toBe(verdict === "secure" ? 0 : 1);

    for (const [code, shown] of Object.entries(digShows)) {
      const line = live.report.findings.find((finding) => finding.code === code)?.shown_by;
      expect.soft((await lab.run("sh", "-c", `${line} 2>&1`)).stdout, line).toMatch(shown);
    }

    const saved = await reportOf("check", label);
    expect(saved.queries).toEqual({});
    expect(judgement(saved.report)).toEqual(judgement(live.report));
    expect(saved.status).toBe(live.status);
  });
}

test("every finding about servers has a test", () => {
  const tested = SCENARIOS.flatMap(({ findings }) => Object.keys(findings));
  // That one needs the built-in hints, and is tested below.
  expect(SERVER_CODES.filter((code) => !tested.includes(code))).toEqual(["server-private-address"]);
});

test("the text names the server by host and address, and gives the dig line", async () => {
  const { stdout } = await lens("probe", "www.stale.test", "A", ...HINTS);
  const [first, second, third] = serversOf("stale");
  expect(stdout).toContain(`ns3.stale.test (${third})`);
  expect(stdout).toContain(`dig @${third} `);
  for (const sound of [first, second]) expect(stdout).not.toContain(`dig @${sound} `);
});

test("every server of the zone and of its parent is asked, and no other", async () => {
  const { report, queries } = await reportOf("probe", "www.sound.test", "A", ...HINTS);
  const all = [ROOT, ...PARENTS, ...serversOf("sound")].sort();
  expect(Object.keys(queries).sort()).toEqual(all);
  expect(report.servers.map((server) => server.address).sort()).toEqual(all);
});

test("with the built-in hints, private addresses are contacted only with --allow-private", async () => {
  const guarded = await reportOf("probe", "www.sound.test", "A");
  expect(blamed(guarded.report)["server-private-address"]).toEqual(serversOf("sound"));
  expect(Object.keys(guarded.queries).filter((address) => address.startsWith("127."))).toEqual([]);

  const allowed = await reportOf("probe", "www.sound.test", "A", "--allow-private");
  expect(allowed.report.verdict).toBe("secure");
  // The real root servers have IPv6 addresses, to which there is no route.
  expect(blamed(allowed.report)).toEqual({ "local-network": [] });
});

for (const [hints, label, words] of [
  ["nobody", "sound", "No root server replied"],
  ["resolver", "sound", "intercepts port 53"],
  ["root_without_tcp", "none-with-tcp", "over TCP"],
]) {
  test(`no server is blamed for the local network: ${words}`, async () => {
    const { report } = await reportOf("probe", `www.${label}.test`, "A", "--root-hints", `${hints}.hints`);
    expect(blamed(report)).toEqual({ "local-network": [] });
    const local = report.findings.filter((finding) => finding.code === "local-network");
    expect(local.map((finding) => finding.message)).toEqual([expect.stringContaining(words)]);
  });
}

test("--ns and --ds probe a zone that is not delegated yet", async () => {
  const hosts = serversOf("moving").flatMap((address, index) => ["--ns", `ns${index + 1}.moving.test=${address}`]);
  const probe = (...words: string[]) => reportOf("probe", "moving.test", "SOA", ...HINTS, ...hosts, ...words);

  const right = await probe("--ds", "moving.ds", "--save", "before-move");
  expect([right.report.verdict, blamed(right.report)]).toEqual(["secure", {}]);
  expect(Object.keys(right.queries)).toEqual(expect.arrayContaining(serversOf("moving")));
  expect(judgement((await reportOf("check", "before-move")).report)).toEqual(judgement(right.report));

  const wrong = await probe("--ds", "wrong.ds");
  expect([wrong.report.verdict, blamed(wrong.report)]).toEqual(["bogus", { "ds-no-key": [] }]);
  expect((await probe()).report.verdict).toBe("insecure");
});

test("--ns finds the address of a host in another zone, and needs that of one inside", async () => {
  const probe = (host: string) => reportOf("probe", "moving.test", "SOA", ...HINTS, "--ns", host, "--ds", "moving.ds");
  const { report } = await probe("ns1.sound.test");
  expect(report.servers).toContainEqual(
    expect.objectContaining({ zone: "moving.test.", address: addressOf("sound", 1) }),
  );
  const refused = await probe("ns1.moving.test");
  expect([refused.status, refused.queries]).toEqual([2, {}]);
  expect(refused.report.summary).toContain("needs its address");
});

test("lookup and checkup take a plain resolver with --server", async () => {
  const verdict = async (...words: string[]) => (await reportOf(...words, "--server", RESOLVER)).report.verdict;
  expect(await verdict("lookup", "www.sound.test", "A")).toBe("secure");
  expect(await verdict("lookup", "www.all-expired.test", "A")).toBe("bogus");
  expect(await verdict("checkup", "sound.test")).toBe("secure");
});

test("--html writes the page with the whole probe in it", async () => {
  const withPage = ["env", `DNSSEC_LENS_PAGE=${root}dist/dnssec-lens.html`, resolve(command)];
  const words = ["probe", "www.stale.test", "A", ...HINTS, "--anchor", "anchor", "--html", "page.html", "--json"];
  const { status, stdout, stderr } = await lab.run(...withPage, ...words);
  expect([status, stderr]).toEqual([1, ""]);

  const page = readFileSync(join(lab.folder, "page.html"), "utf8");
  const [, result = ""] = page.match(/<script type="text\/plain" id="result">([\w+/=]+)<\/script><\/body>/) ?? [];
  const { text, options } = JSON.parse(Buffer.from(result, "base64").toString());
  expect(options.anchors).toContain(readFileSync(join(lab.folder, "anchor"), "utf8").trim());
  writeFileSync(join(lab.folder, "from-page"), text);
  expect(judgement((await reportOf("check", "from-page")).report)).toEqual(judgement(JSON.parse(stdout)));
});

test("a fault of one server is not blamed on the registrar", async () => {
  // A DS for the odd server's key, in place of the present one, would break the two sound servers.
  const { report } = await reportOf("probe", "www.other-keys.test", "A", ...HINTS);
  const { actor, replacement } = report.findings.find((finding) => finding.code === "ds-no-key");
  expect({ actor, replacement }).toEqual({ actor: "dns-host", replacement: null });
});
