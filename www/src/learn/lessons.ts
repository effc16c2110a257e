import type { Place } from "../state/use-box";
import { DS, KEY, MESSAGE, SIGNED } from "../views/snippets";
import { sample } from "./samples";

export interface Lesson {
  id: string;
  title: string;
  paragraphs: string[];
  tryThis: string;
  /** The live example. The lesson on rollovers has a picture instead. */
  text?: string;
  place?: Place;
  picture?: string;
  /** Stanzas that the learner can edit. */
  types?: string;
}

export const LESSONS: Lesson[] = [
  {
    id: "start",
    title: "What DNSSEC is",
    paragraphs: [
      "The DNS turns names into addresses, and by itself it believes whoever answers first. With DNSSEC the owner of a zone signs its records, so a resolver can tell a true answer from a forged one. Nothing is encrypted.",
      "Each zone vouches for the key of the zone below it, from the root down. The price is that a mistake anywhere on that chain looks just like a forgery: the answer is bogus, and the name stops working.",
    ],
    tryThis: "Play the forger. In the text, change the address 192.0.2.1 to another, and watch the last link break.",
    text: sample("ecdsa"),
    picture: "Chain of trust",
  },
  {
    id: "names",
    title: "Names on the wire",
    paragraphs: [
      "A name has no dots on the wire. Each label is a length byte and then that many bytes, and a length of zero ends the name.",
      "A message repeats the same names often, so a name may end in a two-byte pointer to an earlier one. Below, the answer's owner is nothing but a pointer to the question.",
    ],
    tryThis:
      'Select a byte "c0" in the dump and follow its pointer. Then, in the text, change the last "c0 0c" to "c0 14": the mail server moves to another domain.',
    text: MESSAGE,
  },
  {
    id: "dnskey",
    title: "DNSKEY",
    paragraphs: [
      "A zone publishes its public keys at its apex, as DNSKEY records. Four bytes say what the key is for and which algorithm it uses; the rest is the key itself.",
      "Flags 256 mark a zone key. Adding 1, the SEP bit, marks it as a KSK. That is a hint for people: validators treat both alike.",
    ],
    tryThis:
      "Under the field tree, untick SEP. The flags become 256 and the key becomes a ZSK with another tag, though not one bit of the public key has changed.",
    text: KEY,
  },
  {
    id: "key-tags",
    title: "Key tags",
    paragraphs: [
      "A signature or DS must say which key it means, and repeating the whole key would be wasteful. So each key gets a key tag: add up its record data as two-byte numbers, and keep the low 16 bits after adding the overflow back in.",
      "It is only a checksum. Two keys can share a tag, so it narrows the search and proves nothing.",
    ],
    tryThis: "In the text, change 257 to 256. The first number in the sum drops by one, and so does the tag.",
    text: KEY,
    place: { record: 0, tab: "Key tag" },
  },
  {
    id: "ds",
    title: "DS",
    paragraphs: [
      "A key that vouches only for itself proves nothing. So the parent zone publishes a DS: the key's tag, its algorithm, and a digest of the zone's name and the whole key record.",
      "The DS travels through a registrar, often by copy and paste. Most DNSSEC outages that an owner causes start there.",
    ],
    tryThis:
      "Change 257 to 256 in the key. The digest covers the flags, so the DS stops matching, and the verdict says exactly why.",
    text: KEY + DS,
    place: { record: 1, tab: "DS digest" },
  },
  {
    id: "canonical-form",
    title: "Canonical form",
    paragraphs: [
      "Servers and caches may change a record's letter case, compress its names and count down its TTL. A signature must survive all that, so signer and validator first put each record in one agreed form.",
      "Owners are always lower-cased. Names inside the data are lower-cased only in the older types, such as MX. An NSEC's next name keeps its case, which has tripped up many implementers.",
    ],
    tryThis: "Compare the two records: the same name is lower-cased in the MX and left alone in the NSEC.",
    text: "Example.NET. 3600 IN MX 10 Mail.Example.NET.\nExample.NET. 3600 IN NSEC Mail.Example.NET. MX RRSIG NSEC\n",
    place: { record: 0, tab: "Canonical form" },
  },
  {
    id: "rrsig",
    title: "RRSIG",
    paragraphs: [
      "An RRSIG signs one RRset. What is signed is the RRSIG's own fields, followed by each record in canonical form, sorted by its data.",
      "Because its own fields are covered, nobody can extend a signature's dates or move it to another zone. Because it has dates, a zone must be signed again and again.",
    ],
    tryThis:
      "Lower the A record's TTL from 3600 to 60: still valid, since the Original TTL is what is signed. Now change the address.",
    text: SIGNED,
    place: { record: 2, tab: "Signed data" },
  },
  {
    id: "nsec",
    title: "NSEC",
    paragraphs: [
      'A zone is signed ahead of time, so it cannot sign a fresh "no" for every name that might be asked. It signs the gaps instead: each name\'s NSEC gives the next name in canonical order.',
      "The NSEC also lists the types at its name, one bit each, which proves the absence of all others. A missing name takes two proofs: one for the name, and one for the wildcard that could have answered.",
    ],
    tryThis:
      "Delete the lines of mail.shop.test. and watch the chain break. Undo, then select an NSEC, open its Type bitmap and tick one more type.",
    text: sample("zone-nsec"),
    picture: "NSEC chain",
  },
  {
    id: "nsec3",
    title: "NSEC3",
    paragraphs: [
      "Following NSEC records lists every name in a zone. NSEC3 makes that harder by chaining the hashes of names instead.",
      "Hashes hide the tree, so a proof takes three steps: the closest encloser, which is the longest ancestor that exists; the next closer name, one label longer, which does not; and the wildcard. Extra iterations and a salt only slow validators down, and should not be used.",
    ],
    tryThis:
      'Select the last span in the proof, then its "Next hash" field, and change a byte past the first, which is a length. Its signature fails, and without that step nothing is proved.',
    text: sample("no-name-nsec3"),
    picture: "Proof of absence",
  },
  {
    id: "chain",
    title: "The chain of trust",
    paragraphs: [
      "A validator starts from a trust anchor, which matches the root's KSK. That key signs the root's keys; the ZSK among them signs the DS of the next zone down; and so on to the answer.",
      "If a link fails, the answer is bogus. If a parent proves that there is no DS, all below is insecure, which is no error.",
    ],
    tryThis:
      "Select the DS of ecdsa.test. in the graph, and change a byte of its digest. Two links break: its match with the key, and the parent's signature on it.",
    text: sample("ecdsa"),
    picture: "Chain of trust",
  },
  {
    id: "rollovers",
    title: "Rollovers",
    paragraphs: [
      "Caches hold old records for a TTL, so a key cannot be swapped in one step. The new thing is published first, and the old one removed only when no cache can still depend on it.",
      "A resolver keeps the DS, the keys and the data apart, each for its own TTL, and so may hold any mix of old and new. This zone is to get a new KSK. Every mix has to work.",
    ],
    tryThis:
      "Put the steps in order, with waits where they are needed. Then take a wait out, and move the slider to see who fails and for how long.",
  },
  {
    id: "evidence",
    title: "Detached evidence",
    paragraphs: [
      "Signed records can be checked without the DNS. RFC 2540 stores them with the time they were fetched, so an outage can be validated again years later, as of that moment.",
      "The $DATE lines are the file's own claim, and anyone can edit them. What cannot be forged is the span in which all the signatures were valid. The anchor never comes from the file.",
    ],
    tryThis:
      "Raise the year in any $DATE line by one. The latest date is the time checked, and by then the signatures have expired.",
    text: sample("unsigned"),
    picture: "Timeline",
  },
  {
    id: "types",
    title: "Defining a type",
    paragraphs: [
      "Every type here is defined by a stanza: a line with its name and number, then one indented line per field. A field has a kind, then perhaps qualifiers in brackets, a name after a colon, and a description.",
      "I1, I2 and I4 are integers, A and AAAA addresses, N a name, S a string, X hex, B64 base64 and T a time. N[L] is lower-cased for signing, and S[M] may repeat.",
    ],
    tryThis: "Change I1 to I2 in the stanza, and watch the record grow by a byte.",
    text: 'box.example. 3600 IN TOY BLUE Works.Example. "a small train"\n',
    types:
      "TOY:65300:A A toy\n    I1[RED=1,BLUE=2]:colour Its main colour\n    N[L]:maker Who made it\n    S:description What it is\n",
  },
];
