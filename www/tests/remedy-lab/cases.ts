// For each set-up and each finding, how to get a server whose zone has that fault.
import { type Bench, ZONE } from "./bench";
import { DAMAGED_FILES, type Damage, makeKeys, SOUND } from "./files";
import { bindWithPolicy, bindWithSignedFile, knotWithAutomaticSigning, powerDnsWithLiveSigning } from "./servers";

export interface Case {
  start(bench: Bench): Promise<void>;
  /** The names and types whose answers show the fault. Without any, the whole zone is transferred. */
  questions?: string;
  /** For a fault in the parent: the DS records that it has. */
  parentHas?: string;
}

type Cases = Record<string, Case>;
type Server = (bench: Bench, file: string) => Promise<void>;

const serving = (server: Server, { file, questions }: Damage): Case => ({
  questions,
  start(bench) {
    makeKeys(bench);
    return server(bench, file(bench));
  },
});

const damagedFiles = (server: Server): Cases =>
  Object.fromEntries(Object.entries(DAMAGED_FILES).map(([code, damage]) => [code, serving(server, damage)]));

const wrongParents = ({ start }: Case): Cases => ({
  "ds-no-key": { start, questions: `www.${ZONE} A`, parentHas: `${ZONE} DS 1 13 2 ${"ab".repeat(32)}\n` },
  "ds-not-published": { start, questions: `www.${ZONE} A`, parentHas: "" },
});

const powerDns = (damage: string[], questions?: string): Case => ({
  questions,
  start: (bench) => powerDnsWithLiveSigning(bench, damage),
});

const nsec3 = (parameters: string): string =>
  `pdnsutil set-nsec3 ${ZONE} '${parameters}' && pdnsutil rectify-zone ${ZONE}`;

/** As a control panel that writes to the database does it. */
const INSERT = `sqlite3 zones.db "INSERT INTO records (domain_id, name, type, content, ttl)
  VALUES (1, 'new.${ZONE.slice(0, -1)}', 'A', '192.0.2.3', 3600)"`;

/** By server and set-up, and then by the code of the finding. */
export const CASES: Record<string, Cases> = {
  "BIND with dnssec-policy": damagedFiles(bindWithPolicy),
  "BIND with dnssec-signzone": damagedFiles(bindWithSignedFile),
  "BIND with any signing": wrongParents(serving(bindWithPolicy, SOUND)),
  "Knot with automatic signing": {
    ...damagedFiles(knotWithAutomaticSigning),
    ...wrongParents(serving(knotWithAutomaticSigning, SOUND)),
  },
  "PowerDNS with live signing": {
    "nsec-contradicted": powerDns([INSERT], `new.${ZONE} A next.${ZONE} A`),
    "denial-wildcard-uncovered": powerDns([INSERT], `new.${ZONE} MX`),
    "denial-no-encloser": powerDns([nsec3("1 0 0 -"), INSERT], `new.${ZONE} MX`),
    "denial-name-uncovered": powerDns([nsec3("1 0 0 -"), `pdnsutil unset-nsec3 ${ZONE}`], `new.${ZONE} A`),
    "nsec3-iterations": powerDns([nsec3("1 0 5 -")], `new.${ZONE} A`),
    "nsec3-salt": powerDns([nsec3("1 0 0 abcd")], `new.${ZONE} A`),
    ...wrongParents(powerDns([])),
  },
};
