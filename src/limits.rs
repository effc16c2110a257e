//! Every bound on input and work. docs/limits.md gives the reasons.

/// Bytes of input, all files together, after unpacking.
pub const INPUT_BYTES: usize = 128 << 20;
/// Records in one input, those made by `$GENERATE` included.
pub const RECORDS: usize = 2_000_000;
/// Bytes of record data once names are decompressed and `$GENERATE` has run.
pub const RECORD_BYTES: usize = 256 << 20;
/// Bytes of a zone file that the command reads piece by piece. Each such byte adds to the limits on records and work.
pub const LARGE_ZONE_BYTES: u64 = 8 << 30;
/// Records in such zones.
pub const LARGE_ZONE_RECORDS: usize = 64_000_000;
/// How many times its packed size such a zone may unpack to.
pub const UNPACKING_RATIO: u64 = 50;
/// Messages in one input.
pub const MESSAGES: usize = 200_000;
/// Bytes of text in one record: 65,535 octets, each written as a four-character escape, fit twice over.
pub const ENTRY_BYTES: usize = 1 << 20;
/// Bytes of one JSON or XML value, whose tree takes far more memory than its text.
pub const STRUCTURED_BYTES: usize = 16 << 20;
/// Parentheses open at once in a master file.
pub const NESTING: usize = 8;
/// Records from one `$GENERATE`.
pub const GENERATE: u64 = 65_536;
/// Compression pointers followed in one name, which has at most 127 labels.
pub const POINTERS: usize = 128;
/// Bytes of a stanza file.
pub const STANZA_BYTES: usize = 1 << 20;
/// Fields in one stanza.
pub const STANZA_FIELDS: usize = 256;
/// Bytes that a share link may unpack to.
pub const LINK_BYTES: usize = 1 << 20;
/// Characters in a share link that we write.
pub const LINK_CHARACTERS: usize = 32_000;
/// Unreadable entries after which reading stops.
pub const FAULTS: usize = 10_000;
/// Bytes of lines that are not plain records, each of which every reader has to try. A line counts as 64 to 8,192.
pub const LOOSE_BYTES: usize = 8 << 20;
/// Bytes of text that are searched for digests that no reader took. Larger files have a format.
pub const HAND_PASTED_BYTES: usize = 1 << 20;
/// Certificates in one input.
pub const CERTIFICATES: usize = 32;
/// Sets of TLSA records that certificates are compared with.
pub const TLSA_RRSETS: usize = 200;
/// Findings in one report.
pub const FINDINGS: usize = 200;
/// Checks in a report. Those that held are the first to go.
pub const CHECKS: usize = 200;
/// Places listed for one finding.
pub const PLACES: usize = 100;

/// Keys tried for one signature (CVE-2023-50387).
pub const KEYS_PER_TAG: usize = 4;
/// Signatures checked on one RRset (CVE-2023-50387).
pub const SIGNATURES_PER_RRSET: usize = 16;
/// Keys or DS records compared at one name.
pub const KEYS_PER_NAME: usize = 64;
/// Bytes hashed for signatures in one check.
pub const SIGNED_BYTES: usize = 1 << 30;
/// Signature checks spent on explaining failures in one check.
pub const DIAGNOSIS_ATTEMPTS: usize = 1_500;
/// Signatures of one finding that are examined for who made them.
pub const CAUSE_SAMPLES: usize = 400;
/// Of those, the ECDSA signatures that keys are recovered from.
pub const RECOVERIES: usize = 24;
/// Signature checks' worth of work spent on that in one check.
pub const CAUSE_WORK: usize = 2_000;
/// Failing DS records explained in one check.
pub const DS_DIAGNOSES: usize = 64;
/// NSEC3 iterations above which a proof counts as insecure (RFC 9276 3.2).
pub const NSEC3_ITERATIONS: u16 = 150;
/// SHA-1 blocks spent on the NSEC3 chains of one check.
pub const NSEC3_ZONE_WORK: usize = 30_000_000;
/// Signature checks in one chain.
pub const CHAIN_SIGNATURES: usize = 512;
/// Names hashed for NSEC3 in one chain (CVE-2023-50868).
pub const CHAIN_HASHES: usize = 1_024;
/// Zones tried as the signer of one RRset or one denial.
pub const SIGNERS_PER_RRSET: usize = 3;
/// Kinds of denial record tried for one proof: NSEC, and each set of NSEC3 parameters.
pub const DENIAL_KINDS: usize = 3;
/// Denial records with bad signatures that one proof may pass over.
pub const REJECTED_DENIAL_RECORDS: usize = 8;
/// Further views tried in one check, where sources differ.
pub const VIEWS: usize = 16_384;
/// CNAME and DNAME steps in one chain.
pub const ALIASES: usize = 16;
/// Queries in one lookup.
pub const QUERIES: usize = 200;
/// Mail hosts that a check-up asks about.
pub const MAIL_HOSTS: usize = 8;
/// Hosts, and addresses, that are taken for one zone.
pub const SERVERS_PER_ZONE: usize = 64;
/// Queries of a probe to one address.
pub const QUERIES_PER_SERVER: usize = 200;
/// Queries in one probe.
pub const PROBE_QUERIES: usize = 6_000;
/// Versions of the DS set or of the key set on one side of a change.
pub const CHANGE_VERSIONS: usize = 16;
