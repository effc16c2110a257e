// Validating resolvers whose logs people paste, and the words in which each reports a failure. Each forwards everything
// to the lab's resolver that does not validate, so that it sees the broken records itself.
import { NOT_VALIDATING } from "./clients";
import { UNBOUND_ON_LOOPBACK } from "./unbound";

export interface Validator {
  tool: string;
  /** Runs in a folder of its own, below the one with anchor.conf, root.ds and root.hints. It logs to standard error. */
  command: string;
  /** `ds` is the four fields of the root's DS. */
  files(address: string, ds: string[]): Record<string, string>;
  failure: RegExp;
}

const unbound = (setting: string, failure: RegExp): Validator => ({
  tool: `Unbound's log with ${setting}`,
  command: "unbound -d -c unbound.conf",
  files: (address) => ({
    "unbound.conf": `${UNBOUND_ON_LOOPBACK}
      interface: ${address}
      directory: ""
      root-hints: "../root.hints"
      trust-anchor-file: "../root.ds"
      ${setting}
      forward-zone:
      name: "."
      forward-addr: ${NOT_VALIDATING}\n`,
  }),
  failure,
});

const bind: Validator = {
  tool: "BIND's log",
  command: "named -g -4 -n 1 -c named.conf",
  files: (address) => ({
    "named.conf": `options { pid-file none; session-keyfile none; listen-on { ${address}; }; listen-on-v6 { none; };
      dnssec-validation yes; trust-anchor-telemetry no; forward only; forwarders { ${NOT_VALIDATING}; }; };
      controls {};
      include "../anchor.conf";
      zone "." { type hint; file "../root.hints"; };`,
  }),
  failure: /no valid (signature|RRSIG|NSEC|DS|KEY)|broken trust chain|insecurity proof failed|failed to verify/,
};

const dnsmasq = (setting: string): Validator => ({
  tool: `dnsmasq's log with ${setting}`,
  command: "dnsmasq --keep-in-foreground --conf-file=dnsmasq.conf --user= --group= --pid-file=",
  files: (address, ds) => ({
    "dnsmasq.conf": `listen-address=${address}
      bind-interfaces
      no-resolv
      no-hosts
      server=${NOT_VALIDATING}
      dnssec
      trust-anchor=.,${ds.join(",")}
      log-facility=-
      ${setting}\n`,
  }),
  failure: /BOGUS|ABANDONED/,
});

const knotResolver: Validator = {
  tool: "Knot Resolver's log",
  command: "kresd --noninteractive --config kresd.conf .",
  files: (address) => ({
    "kresd.conf": `for _, name in ipairs({ "priming", "detect_time_skew", "ta_signal_query" }) do modules.unload(name) end
      modules.load("bogus_log")
      modules.load("hints")
      hints.root_file("../root.hints")
      net.listen("${address}", 53)
      cache.size = 10 * MB
      trust_anchors.remove(".")
      trust_anchors.add_file("../root.ds", true)
      policy.add(policy.all(policy.FORWARD("${NOT_VALIDATING}")))\n`,
  }),
  failure: /validation failure/,
};

const powerDns = (setting: string): Validator => ({
  tool: `PowerDNS Recursor's log with ${setting}`,
  command: "pdns_recursor --config-dir=.",
  files: (address, ds) => ({
    "anchor.lua": `clearTA() addTA(".", "${ds.join(" ")}")`,
    "recursor.conf": `local-address=${address}
      socket-dir=.
      threads=1
      disable-syslog=yes
      security-poll-suffix=
      hint-file=no
      forward-zones-recurse=.=${NOT_VALIDATING}
      lua-config-file=anchor.lua
      dnssec=validate
      dnssec-log-bogus=yes
      ${setting}\n`,
  }),
  failure: /validates as Bogus/i,
});

export const VALIDATORS: Validator[] = [
  unbound("val-log-level: 1", /validation failure/),
  unbound("val-log-level: 2", /validation failure/),
  bind,
  dnsmasq("log-queries"),
  dnsmasq("log-queries=extra"),
  knotResolver,
  powerDns("structured-logging=yes"),
  powerDns("structured-logging=no"),
];
