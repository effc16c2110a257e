// Settings last in this browser; a draft lasts as long as its tab. docs/stored-data.md gives the formats.

export interface Settings {
  resolver: string;
  /** The user's own stanzas. */
  types: string;
  /** Trust anchors in place of the built-in ones. */
  anchors: string;
  allowDeprecated: boolean;
}

export const RESOLVERS = [
  { name: "Cloudflare", url: "https://cloudflare-dns.com/dns-query" },
  { name: "Google", url: "https://dns.google/dns-query" },
  { name: "DNS.SB", url: "https://doh.dns.sb/dns-query" },
  { name: "CZ.NIC", url: "https://odvr.nic.cz/doh" },
  { name: "IIJ", url: "https://public.dns.iij.jp/dns-query" },
] as const;

export function resolverName(url: string): string {
  return RESOLVERS.find((resolver) => resolver.url === url)?.name ?? (url.split("/")[2] || "the resolver you enter");
}

const SETTINGS = "dnssec-lens.settings";

// Storage may be switched off or full. The page then works on without it.
function read(storage: () => Storage, key: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(storage().getItem(key) ?? "{}"));
  } catch {
    return {};
  }
}

function write(storage: () => Storage, key: string, changes: object): boolean {
  try {
    storage().setItem(key, JSON.stringify({ version: 1, ...read(storage, key), ...changes }));
    return true;
  } catch {
    return false;
  }
}

function withDefaults<T extends object>(stored: Record<string, unknown>, defaults: T): T {
  const entries = Object.entries(defaults).map(([name, value]) => [
    name,
    typeof stored[name] === typeof value ? stored[name] : value,
  ]);
  return Object.fromEntries(entries);
}

export function loadSettings(): Settings {
  return withDefaults<Settings>(
    read(() => localStorage, SETTINGS),
    { resolver: RESOLVERS[0].url, types: "", anchors: "", allowDeprecated: false },
  );
}

export function saveSettings(changes: Partial<Settings>): boolean {
  return write(() => localStorage, SETTINGS, changes);
}

const PROGRESS = "dnssec-lens.progress";

/** The samples of the cases that the learner has solved. */
export function loadSolved(): string[] {
  const { solved } = read(() => localStorage, PROGRESS);
  return Array.isArray(solved) ? solved.map(String) : [];
}

export function saveSolved(sample: string): void {
  write(() => localStorage, PROGRESS, { solved: [...new Set([...loadSolved(), sample])] });
}

export function loadDraft<T extends object>(name: string, defaults: T): T {
  return withDefaults(
    read(() => sessionStorage, `dnssec-lens.${name}`),
    defaults,
  );
}

export function saveDraft(name: string, changes: object): boolean {
  return write(() => sessionStorage, `dnssec-lens.${name}`, changes);
}
