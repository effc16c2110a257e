// Signed zone files, each with the damage that one finding names.
import { type Bench, ZONE } from "./bench";

export const RECORDS = `$TTL 3600
@ SOA ns.test. admin.test. 100 7200 3600 604800 3600
@ NS ns.test.
mail A 192.0.2.2
www A 192.0.2.1
www TXT "shop"
`;

export const NSEC3 = "-3 - -H 0";

export function makeKeys(bench: Bench, zone = ZONE, folder = "."): void {
  const keygen = `dnssec-keygen -q -a 13 -L 3600 -P -60d -A -60d -K ${folder}`;
  bench.shell(`mkdir -p ${folder} && ${keygen} -f KSK ${zone} && ${keygen} ${zone}`);
}

/** Gives one record a line, with single spaces. */
export function sign(bench: Bench, options = "", records = RECORDS, zone = ZONE): string {
  bench.write("unsigned", records);
  return bench.shell(`dnssec-signzone -q -S -P -x -O full ${options} -o ${zone} -f - unsigned`).replace(/[ \t]+/g, " ");
}

export interface Damage {
  file(bench: Bench): string;
  /** The names and types whose answers show it. Without any, the whole zone is transferred. */
  questions?: string;
}

const signed = (options: string): Damage => ({ file: (bench) => sign(bench, options) });
const edited = (from: RegExp, to: string, options = ""): Damage => ({
  file: (bench) => sign(bench, options).replace(from, to),
});
const added = (record: string, options = ""): Damage => ({ file: (bench) => `${sign(bench, options)}${record}\n` });
const asked = (questions: string, damage: Damage): Damage => ({ ...damage, questions });

const WWW_SIGNATURE = /^www\S+ \d+ IN RRSIG A .*\n/m;
const WWW_TEXT = /^www\S+ \d+ IN (RRSIG )?TXT .*\n/gm;
const MAIL = /^mail.*\n/gm;

/** Takes some lines from another signing of the zone. */
const mixed = (lines: RegExp, other: (bench: Bench) => string, options = ""): Damage => ({
  file: (bench) => sign(bench, options).replace(lines, "") + other(bench).match(lines)?.join(""),
});

function signWithOtherKeys(bench: Bench): string {
  makeKeys(bench, ZONE, "other");
  return sign(bench, "-K other");
}

const withNewName = (options = ""): Damage =>
  mixed(/^new\S+ \d+ IN (RRSIG )?A .*\n/gm, (bench) => sign(bench, options, `${RECORDS}new A 192.0.2.3\n`), options);

const withoutHashedName: Damage = {
  file(bench) {
    const [hash] = bench.shell(`nsec3hash - 1 0 mail.${ZONE}`).split(" ");
    return sign(bench, NSEC3).replace(new RegExp(`^(mail|${hash}).*\n`, "gm"), "");
  },
};

export const SOUND = signed("");

/** By the code of the finding. */
export const DAMAGED_FILES: Record<string, Damage> = {
  "rrsig-expired": signed("-s -2592000 -e now-86400"),
  "rrsig-expires-soon": signed("-s -2592000 -e now+86400"),
  "rrsig-not-yet-valid": signed("-s +86400 -e now+2592000"),
  "rrsig-no-key": mixed(WWW_SIGNATURE, signWithOtherKeys),
  "rrsig-record-added": added(`www.${ZONE} 3600 IN A 192.0.2.9`),
  "rrsig-serial-changed": edited(/admin.test. 100/, "admin.test. 101"),
  "rrsig-bad-length": edited(/^(www\S+ \d+ IN RRSIG A .*) \S+$/m, "$1"),
  "rrsig-invalid": edited(/192.0.2.1$/m, "192.0.2.9"),
  "rrsig-missing": edited(WWW_SIGNATURE, ""),
  "rrsig-ttl-exceeds-original": edited(/^(www\S+) 3600 (IN (RRSIG )?A )/gm, "$1 7200 $2"),
  "rrsig-ttl-mismatch": edited(/^(www\S+) 3600 (IN A )/gm, "$1 600 $2"),
  "nsec-missing": withNewName(),
  "nsec-wrong-next": edited(MAIL, ""),
  "nsec-bitmap-mismatch": edited(WWW_TEXT, ""),
  "nsec3-missing": withNewName(NSEC3),
  "nsec3-wrong-next": withoutHashedName,
  "nsec3-bitmap-mismatch": edited(WWW_TEXT, "", NSEC3),
  "nsec3param-missing": edited(/^\S+ \d+ IN (RRSIG )?NSEC3PARAM .*\n/gm, "", NSEC3),
  "denial-missing": asked(`www.${ZONE} MX`, edited(/^\S+ \d+ IN (RRSIG )?NSEC .*\n/gm, "")),
  "denial-wildcard-uncovered": asked(`nope.${ZONE} A`, edited(/^shop\S+ \d+ IN (RRSIG )?NSEC .*\n/gm, "")),
  "denial-type-exists": asked(`www.${ZONE} TXT`, edited(WWW_TEXT, "")),
  "denial-name-uncovered": asked(`mail.${ZONE} A`, edited(MAIL, "")),
};
