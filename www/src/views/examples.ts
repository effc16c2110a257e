import { sample } from "../learn/samples";
import { DS, KEY, MESSAGE, SIGNED } from "./snippets";

const KEY_AND_DS = `; A key and its DS, from RFC 6605. Change any digit and watch,\n; or paste your own records over them.\n${KEY}${DS}`;

export const EXAMPLES: Record<string, string> = {
  "A domain": "ietf.org",
  "A key and its DS": KEY_AND_DS,
  "A registrar's form with a mistake": `Our DNS host gave us this key:

${KEY}
and this is what we entered at the registrar:

Key Tag: 55648
Algorithm: 8 (RSA/SHA-256)
Digest Type: 2 (SHA-256)
Digest: B4C8C1FE2E7477127B27115656AD6256F424625BF5C1E2770CE6D6E37DF61D17
`,
  "A failure in dig": `;; ->>HEADER<<- opcode: QUERY, status: SERVFAIL, id: 4711
;; flags: qr rd ra; QUERY: 1, ANSWER: 0, AUTHORITY: 0, ADDITIONAL: 1
; EDE: 9 (DNSKEY Missing): (no SEP matching the DS found for dnssec-failed.org.)
;; QUESTION SECTION:
;dnssec-failed.org.		IN	A
`,
  "A signature": `; From RFC 6605. $DATE says when to check it.\n${SIGNED}`,
  "A whole zone": sample("zone-nsec"),
  "A message in hex": MESSAGE,
};
