export const GLOSSARY = {
  label: "One part of a name, between two dots.",
  "wire format": "The bytes that travel in a DNS message, as opposed to the text in a zone file.",
  zone: "The names that one operator serves and signs, from its apex down to its delegations.",
  apex: "The name at the top of a zone, where its SOA and keys are.",
  delegation: "The point where a parent zone hands a name to a child zone.",
  RRset: "All records of one name and type. They are signed together.",
  TTL: "How many seconds a cache may keep a record.",
  KSK: "Key-signing key: signs the zone's keys, and is the one the parent's DS points to.",
  ZSK: "Zone-signing key: signs everything else.",
  "key tag": "A 16-bit checksum of a key, used to guess which key is meant.",
  digest: "The output of a hash function: a short fingerprint that no other input will share.",
  registrar: "The company through which a domain's owner sends changes to the parent zone.",
  "canonical order": "Names sorted label by label from the right, ignoring letter case.",
  wildcard: "A name starting with *, which answers for names that do not exist beside it.",
  salt: "Extra bytes mixed into a hash.",
  resolver: "The server that finds answers for clients, and usually validates them.",
  "trust anchor": "A key or DS that a validator believes without proof. Normally the root's.",
  bogus: "Should be signed, and fails the check. Resolvers answer SERVFAIL.",
  insecure: "Proved not to be signed. It resolves, without protection.",
  stanza: "A few lines that define a record type in the DNS extension language.",
} as const;

export type Term = keyof typeof GLOSSARY;
