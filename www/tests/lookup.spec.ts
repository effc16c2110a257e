import { EventEmitter, once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "@playwright/test";
import {
  button,
  cli,
  downloaded,
  findings,
  fromMenu,
  lab,
  lookUp,
  paste,
  selectedField,
  tab,
  test,
  verdict,
  visit,
} from "./helpers";
import { serve } from "./servers";

const started = [];
test.afterEach(() => {
  for (const server of started.splice(0)) server.stop();
});

/** A resolver that hands each of the lab's replies to `change`, which returns what to send or an HTTP status. */
async function resolver(change, headers = { "access-control-allow-origin": "*" }) {
  const server = await serve(async (request, response) => {
    const reply = await fetch(lab().doh + request.url.slice(request.url.indexOf("?")));
    const changed = await change(Buffer.from(await reply.arrayBuffer()));
    if (typeof changed === "number") response.writeHead(changed, headers).end();
    else response.writeHead(200, headers).end(changed);
  });
  started.push(server);
  return `${server.url}/dns-query`;
}

const never = () => new Promise(() => {});

function withForgedAddress(reply) {
  const at = reply.indexOf(Buffer.from([0, 4, 192, 0, 2, 1]));
  if (at > 0) reply[at + 5] = 66;
  return reply;
}

const FAILURES = [
  ["answers HTTP 404", () => 404, "HTTP 404; check the URL's path"],
  ["sends a web page", () => "<html>Please log in</html>", "not a DNS message"],
  ["answers another question", (reply) => reply.fill(1, 13, 14), /different question|not a DNS message/],
  ["never answers", never, "did not answer in time"],
  ["cuts its replies short", (reply) => reply.subarray(0, reply.length - 30), "indeterminate"],
];

for (const [behaviour, change, message] of FAILURES) {
  test(`a resolver that ${behaviour} gives no verdict`, async ({ page }) => {
    await visit(page, "#lookup=www.ecdsa.test/A", { resolver: await resolver(change) });
    await expect(verdict(page)).toContainText(message, { timeout: 30_000 });
    await expect(verdict(page)).not.toContainText(/Secure:|Insecure:|Bogus:/);
  });
}

test("a resolver without CORS, or one that is not there, is explained", async ({ page }) => {
  await visit(page, "#lookup=www.ecdsa.test/A", { resolver: await resolver((reply) => reply, {}) });
  await expect(verdict(page)).toContainText("CORS");
  started[0].stop();
  await lookUp(page, "www.rsa.test A");
  await expect(verdict(page)).toContainText(/rsa.*could not reach the resolver/);
});

test("a lying resolver is caught, and its own verdict is set beside ours", async ({ page }) => {
  await visit(page, "#lookup=www.ecdsa.test/A", { resolver: await resolver(withForgedAddress) });
  await expect(verdict(page)).toContainText("Bogus");
  await expect(findings(page)).toContainText("resolver-disagrees");

  await fromMenu(page, "Export", "Compare with another resolver");
  await page.getByLabel("Second resolver").selectOption("");
  await page.getByLabel("Second resolver URL").fill(lab().doh);
  await button(page, "Ask it too").click();
  await expect(page.getByRole("region", { name: "Comparison" })).toContainText(/bogus to secure/);
});

test("all queries go out in one round, and one that fails is tried again", async ({ page }) => {
  let asked = 0;
  // The answer twice, and DS and DNSKEY for three names, and the root's keys.
  const url = await resolver((reply) => (++asked === 1 ? 503 : reply));
  let sentBeforeAnyReply = 0;
  const gate = new EventEmitter();
  const opened = once(gate, "open");
  await page.context().route(`${url}*`, async (route) => {
    if (++sentBeforeAnyReply === 9) gate.emit("open");
    await opened;
    await route.continue();
  });
  await visit(page, "#lookup=www.ecdsa.test/A", { resolver: url });
  await expect(verdict(page)).toContainText("Secure");
  expect(asked).toBe(10);
});

test("a slow lookup can be cancelled, and a late reply never replaces a newer one", async ({ page }) => {
  let late = 0;
  const url = await resolver(async (reply) => {
    if (reply.includes("expired")) await sleep(2000).then(() => late++);
    return reply;
  });
  await visit(page, "#lookup=www.expired.test/A", { resolver: url });
  await button(page, "Cancel").click();
  await expect(verdict(page)).toContainText("cancelled");
  await button(page, "Try again").click();
  await expect(verdict(page)).toContainText("Asking");
  await lookUp(page, "https://www.ecdsa.test/page A");
  await expect(verdict(page)).toContainText("Secure");
  await sleep(2500);
  expect(late).toBeGreaterThan(0);
  await expect(verdict(page)).toContainText("Secure");
});

test("the graph opens records and is exported, and a denial is explained", async ({ page }) => {
  await visit(page, "#lookup=a.b.nope.no-name-nsec3.test/A");
  await tab(page, "Chain of trust").click();
  await page
    .getByRole("button", { name: /^DS \d+, / })
    .first()
    .click();
  await expect(page.getByRole("region", { name: "Selected record" })).toContainText("Digest type");
  await expect(selectedField(page)).toBeVisible();
  const svg = (await downloaded(page, () => fromMenu(page, "Export", "Save the graph as SVG"))).toString();
  const titles = await page.evaluate(
    (text) => new DOMParser().parseFromString(text, "image/svg+xml").documentElement.textContent,
    svg.replace(/<style[\s\S]*?<\/style>/g, ""),
  );
  expect(titles).toContain("no-name-nsec3.test");
  expect(titles).not.toContain("error");
  await tab(page, "Proof of absence").click();
  await expect(page.getByRole("tabpanel").first()).toContainText(/closest encloser.*next closer.*wildcard/is);
});

test("a DS is tried against the live keys before it is published", async ({ page }) => {
  const ds = cli(["ds", `${lab().folder}/island.test.signed`]).stdout;
  const ask = page.getByRole("button", { name: /^Is this DS safe to publish/ });
  await visit(page);
  await paste(page, ds);
  await ask.click();
  await expect(findings(page)).toContainText("ds-publish-safe");
  await paste(page, ds.replace(" 13 2 ", " 8 2 "));
  await ask.click();
  await expect(findings(page)).toContainText("ds-publish-unsafe");
});

test("what a pasted snippet lacks is fetched on request", async ({ page }) => {
  await visit(page);
  await paste(page, readFileSync(`${lab().folder}/dsset-ecdsa.test.`, "utf8"));
  await page.getByRole("button", { name: /^Fetch the key from/ }).click();
  await expect(verdict(page)).toContainText("The DS matches");
});

test("a link's own resolver is not contacted until the user agrees", async ({ page }) => {
  let asked = 0;
  const url = await resolver((reply) => ++asked && reply);
  await visit(page, `#lookup=www.ecdsa.test/A&doh=${encodeURIComponent(url)}`);
  await expect(page.getByText("Nothing has been sent")).toBeVisible();
  expect(asked).toBe(0);
  await button(page, "Ask that resolver").click();
  await expect(verdict(page)).toContainText("Secure");
  expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toContain(url);
});
