/** Broken domains to diagnose: the sample's name, a title that gives nothing away, and what the owner says. */
export const CASES: [name: string, title: string, story: string][] = [
  ["expired", "Fine until Friday", "Nobody has touched this zone for a month. Three days ago it stopped resolving."],
  ["early", "The new server", "Signing moved to a freshly installed machine, and at once everything failed."],
  ["typo", "Read over the phone", "The DS was dictated to the registrar's help desk."],
  ["wrong-tag", "Four boxes", "The owner is sure that the long value in the registrar's form is right, and it is."],
  [
    "wrong-algorithm",
    "The drop-down list",
    "The owner pasted the digest with care, and left the rest of the form as it came.",
  ],
  [
    "wrong-flags",
    "Two digits in the help text",
    "This registrar takes the key and computes the DS itself. The owner followed its guide.",
  ],
  [
    "wrong-owner",
    "The online calculator",
    "The owner made the DS on a web site, copying the name from the browser's address bar.",
  ],
  ["old-ds", "After the rollover", "The zone has new keys, and the old ones were deleted the same day."],
  [
    "zsk-ds",
    "Two keys to choose from",
    "The DNS host showed two keys. The owner picked one and made a correct DS of it.",
  ],
  ["moved", "The new DNS host", "The domain moved to a cheaper provider last night. All its records were copied."],
  [
    "edited",
    "A quick change",
    "The web server got a new address, and someone edited the file that the name server loads.",
  ],
  ["added", "A second web server", "The site got a second address for resilience, and then had none."],
  ["serial", "The secondaries would not update", "Someone found a way to make them transfer the zone."],
  ["no-signature", "Only one name", "Everything in the zone works, except the one name that customers use."],
  ["lost-zsk", "A signature from elsewhere", "Two providers serve this zone, each signing with its own keys."],
  [
    "lost-record",
    "Tidying up",
    "An unused record was deleted. Asking for it should give an empty answer, and gives SERVFAIL.",
  ],
  [
    "lost-nsec",
    "Only the typos fail",
    "Every real name works. Some names that do not exist give SERVFAIL instead of NXDOMAIN.",
  ],
  ["to-broken", "Not our fault", "This zone passes every check, and one of its names still fails."],
  [
    "edited-rsa",
    "Was it the key?",
    "The host blames a faulty key. The owner says that nobody has touched the records.",
  ],
  [
    "twin-key",
    "Three signers",
    "No record has changed, and the key tag is right. Signing was spread over several machines.",
  ],
  [
    "lost-key",
    "The old host is gone",
    "The key set was replaced while the old signatures were still in use, and no copy was kept.",
  ],
];

const DS_AGAINST_KEY = 'Compare the parent\'s DS with the one that the KSK gives, under "DS for the registrar".';
const SIGNED_DATA = 'Open the "Signed data" of each signature on the answer.';
const DATES = "Compare the signatures' dates with the $DATE lines.";
const PROOF = "The answer is empty. Read what its NSEC records really say.";

/** For the code of each fault in the cases: the answer to pick, and a hint. */
export const CAUSES: Record<string, { cause: string; hint: string }> = {
  "rrsig-expired": { cause: "Its signatures have expired", hint: DATES },
  "ds-digest-typo": { cause: "The DS has a mistyped digest", hint: DS_AGAINST_KEY },
  "rrsig-invalid": { cause: "The signature does not fit the data and the key", hint: SIGNED_DATA },
  "ds-wrong-key-tag": { cause: "The DS has the wrong key tag", hint: DS_AGAINST_KEY },
  "dnskey-missing": { cause: "There is a DS, and the zone has no keys", hint: "Look for the keys that the DS names." },
  "rrsig-not-yet-valid": { cause: "Its signatures are not valid yet", hint: DATES },
  "ds-wrong-algorithm": { cause: "The DS names the wrong algorithm", hint: DS_AGAINST_KEY },
  "rrsig-record-added": { cause: "A record was added after signing", hint: SIGNED_DATA },
  "ds-wrong-flags": {
    cause: "The DS was made for other key flags",
    hint: "Change the KSK's flags, and watch its tag.",
  },
  "denial-type-exists": { cause: "The proof of absence lists the very type", hint: PROOF },
  "ds-wrong-owner": {
    cause: "The DS was made for another name",
    hint: "A digest covers the owner's name as well as the key.",
  },
  "rrsig-serial-changed": { cause: "The serial was raised after signing", hint: SIGNED_DATA },
  "ds-no-key": { cause: "The DS is for a key that is gone", hint: "Look for the key that the DS names." },
  "rrsig-missing": { cause: "The answer has no signature", hint: "Every RRset of a signed zone needs an RRSIG." },
  "ds-key-not-signing": {
    cause: "The DS is for a key that does not sign the key set",
    hint: "See which key signs the DNSKEY set.",
  },
  "rrsig-no-key": {
    cause: "It is signed by a key that is not published",
    hint: "Look for the key that each signature names.",
  },
  "denial-name-uncovered": { cause: "No record spans the name that is denied", hint: PROOF },
};
