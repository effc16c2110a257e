use super::entry::*;
use super::remedies::*;

rules! {
    ZONE_SOA_CONFLICT = "zone-soa-conflict", Error, DnsHost, StopsLoading, ALL_SERVICES, "RFC 1035 5.2",
        "A zone has exactly one SOA, at its apex.",
        "Remove the extra SOA.";
    ZONE_CLASS_MIXED = "zone-class-mixed", Error, DnsHost, StopsLoading, ALL_SERVICES, "RFC 1035 5.2",
        "All records of a zone have the class of its SOA. Servers refuse to load a zone with another.",
        "Correct the record's class, or remove it.";
    ZONE_NO_NS = "zone-no-ns", Error, DnsHost, StopsLoading, ALL_SERVICES, "RFC 2181 6.1",
        "A zone needs NS records at its apex, or servers refuse to load it.",
        "Add the NS records, and sign again.";
    CNAME_CONFLICT = "cname-conflict", Error, DnsHost, StopsLoading, ALL_SERVICES, "RFC 4035 2.5",
        "A name with a CNAME may have no second one, and no other data but its RRSIG and NSEC.",
        "Remove the CNAME or the other records.";
    CNAME_LOOP = "cname-loop", Error, DnsHost, NeverResolves, ALL_SERVICES, "RFC 1034 3.6.2",
        "The aliases lead back to themselves, so the name never resolves.",
        "Point one of them at a real host.";
    DNAME_CONFLICT = "dname-conflict", Error, DnsHost, StopsLoading, ALL_SERVICES, "RFC 6672 2.4",
        "A name has at most one DNAME, and none beside a delegation's NS.",
        "Remove one of the records.";
    NSEC_MISSING = "nsec-missing", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4035 2.3",
        "Each name with authoritative data or a delegation needs an NSEC, or names near it cannot be denied.",
        "Sign the zone again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    NSEC_WRONG_NEXT = "nsec-wrong-next", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 4.1.1",
        "An NSEC must name the next owner in canonical order, and the last must name the apex.",
        "Sign the zone again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    NSEC_BITMAP_MISMATCH = "nsec-bitmap-mismatch", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 4.1.2",
        "An NSEC must list exactly the types at its name. At a delegation those are NS and DS.",
        "Sign the zone again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    NSEC_UNEXPECTED = "nsec-unexpected", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4035 2.3",
        "A name has at most one NSEC, and names below a delegation or DNAME have none.",
        "Sign the zone afresh from its unsigned form.";
    NSEC3_MISSING = "nsec3-missing", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 5155 7.1",
        "Each name needs an NSEC3, empty non-terminals too. Only unsigned delegations under opt-out may go without.",
        "Sign the zone again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    NSEC3_OVERLAP = "nsec3-overlap", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 5155 7.1",
        "One NSEC3 says that a hash does not exist, and another is at that hash. Validators differ on which to believe.",
        "Sign the zone afresh from its unsigned form.";
    NSEC3_WRONG_NEXT = "nsec3-wrong-next", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 5155 3.1.7",
        "An NSEC3 must name the next hash in the zone, and the last must name the first.",
        "Sign the zone again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    NSEC3_BITMAP_MISMATCH = "nsec3-bitmap-mismatch", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 5155 3.1.8",
        "An NSEC3 must list exactly the types at the name that it stands for.",
        "Sign the zone again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    NSEC3_NO_NAME = "nsec3-no-name", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 5155 7.1",
        "No name in the zone has this hash, so the name that once had it can be neither answered nor denied.",
        "Sign the zone afresh from its unsigned form.";
    NSEC3_UNUSABLE = "nsec3-unusable", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 5155 8.1",
        "Validators ignore an NSEC3 unless its hash is SHA-1, its flags are 0 or 1, and its owner and next are hashes.",
        "Sign the zone again with hash algorithm 1.";
    NSEC3PARAM_MISSING = "nsec3param-missing", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 5155 7.3",
        "Servers find a zone's NSEC3 records by an NSEC3PARAM at the apex with flags 0 and the same parameters.",
        "Sign the zone again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    ZONEMD_MISMATCH = "zonemd-mismatch", Error, DnsHost, StopsLoading, NO_SERVICE, "RFC 8976 4",
        "The zone's digest is not the one in its ZONEMD: records were changed, added or lost since.",
        "Fetch the zone again. If it was edited, compute the ZONEMD again.";
    ZONEMD_INVALID = "zonemd-invalid", Error, DnsHost, StopsLoading, NO_SERVICE, "RFC 8976 4",
        "A ZONEMD needs the SOA's serial, a digest of its hash's full length, and a scheme and hash of its own.",
        "Compute the ZONEMD again.";
    NSEC3_ITERATIONS = "nsec3-iterations", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 9276 3.1",
        "Extra iterations must be 0. Above 50, BIND 9.20, Knot Resolver and PowerDNS treat denials as insecure; above 150, all do.",
        "Set 0 iterations and no salt in the signer's policy or options, and sign the zone again.",
        commands: &[&POWERDNS_SET_NSEC3];
    NSEC3_SALT = "nsec3-salt", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 9276 3.1",
        "A salt adds no protection, since the zone's name already salts each hash.",
        "Set 0 iterations and no salt in the signer's policy or options, and sign the zone again.",
        commands: &[&POWERDNS_SET_NSEC3];
    NSEC3_WRONG_ALGORITHM = "nsec3-wrong-algorithm", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 5155 2",
        "Algorithms 1, 3 and 5 tell validators that the zone uses NSEC. BIND refuses NSEC3 with them.",
        "Roll to algorithm 13.";
    NSEC_STRAY_CHAIN = "nsec-stray-chain", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 5155 10.4",
        "The zone holds denial records of a chain that is not in use. That is normal only while it changes chains.",
        "Finish the change, or sign the zone afresh from its unsigned form.";
    NSEC_CONTRADICTED = "nsec-contradicted", Warning, DnsHost, Gap, ALL_SERVICES, "RFC 8198 5",
        "A signed denial says that something does not exist, and the same zone signs it. Caches will deny it too.",
        "Sign the zone again, and check that all its servers have the same version.",
        commands: &[&POWERDNS_RECTIFY];
    NSEC_BAD_BITS = "nsec-bad-bits", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4034 4.1.2",
        "Bits for pseudo-types must be clear, NXNAME aside, and an NSEC must list NSEC and RRSIG.",
        "Correct the signer.";
    NSEC_TTL = "nsec-ttl", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 9077 3",
        "Denial records should have the lesser of the SOA's TTL and its last field, or denials are cached too long.",
        "Sign the zone again with a current signer.";
    RRSIG_EXPIRES_BEFORE_ZONE = "rrsig-expires-before-zone", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 6781 4.4.1",
        "A secondary that loses its primary keeps answering until the SOA's expire time, with signatures that have run out.",
        "Renew signatures earlier, or lower the SOA's expire time.";
    RRSET_TTL_MIXED = "rrset-ttl-mixed", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 2181 5.2",
        "The records of one name and type must share a TTL.",
        "Give them the same TTL, and sign again.";
    DS_WITHOUT_NS = "ds-without-ns", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4035 2.4",
        "A DS belongs at a delegation, and this name has no NS.",
        "Remove the DS, or add the delegation.";
    DNSKEY_NOT_AT_APEX = "dnskey-not-at-apex", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4034 2.1.1",
        "A zone key's owner must be the name of a zone. Elsewhere it verifies nothing.",
        "Move the key to the apex, or remove it.";
    ZONE_OUTSIDE_DATA = "zone-outside-data", Warning, DnsHost, Risk, NO_SERVICE, "RFC 1035 5.2",
        "Records outside the zone are not part of it. Servers ignore them, or refuse the file.",
        "Remove them, or look for a stray final dot.";
    ZONE_OCCLUDED_DATA = "zone-occluded-data", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 5936 3.5",
        "Records at or below a delegation, or below a DNAME, are never served. Addresses there are glue.",
        "Move them to the child zone, or remove them.";
    ZONE_NOT_SIGNED = "zone-not-signed", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4035 2",
        "The zone has no signatures. With keys in it that is a warning, since it may be a signer's input.",
        "To protect the zone, sign it before its parent publishes a DS.";
    ZONE_NOT_WHOLE = "zone-not-whole", Warning, Input, NotCompared, NO_SERVICE, "RFC 4035 2",
        "The input is not one whole zone, so missing records and signatures were not looked for.",
        "If it is a zone, give all of it, with its origin and one SOA, and read it as a zone (--from zone). If it is only some records, read it as a snippet (--from snippet).";
    CDS_DELETE_INVALID = "cds-delete-invalid", Warning, DnsHost, Risk, NO_SERVICE, "RFC 8078 4",
        "The request to delete the DS is CDS 0 0 0 00 or CDNSKEY 0 3 0 AA==, as the only record of its set.",
        "Publish exactly that, alone; or remove it.";
    CDS_NO_KEY = "cds-no-key", Warning, DnsHost, Risk, NO_SERVICE, "RFC 7344 4.1",
        "The zone asks for a DS of a key that it does not publish. A parent that obeys could break the zone.",
        "Publish the key first, or correct the request.";
    CDS_KEY_NOT_SIGNING = "cds-key-not-signing", Warning, DnsHost, Risk, NO_SERVICE, "RFC 7344 4.1",
        "None of the keys that the zone asks a DS for signs its DNSKEY set. A parent that obeys would break the zone.",
        "Sign the DNSKEY set with that key first, or ask for the key that signs it.";
    CDS_INCONSISTENT = "cds-inconsistent", Warning, DnsHost, Risk, NO_SERVICE, "RFC 7344 4",
        "A zone should publish both CDS and CDNSKEY, and they must be for the same keys.",
        "Publish both, for the same keys.";
    CDS_WRONG_SIGNER = "cds-wrong-signer", Warning, DnsHost, Risk, NO_SERVICE, "RFC 7344 4.1",
        "A parent acts on CDS and CDNSKEY only if a key that its present DS names has signed them.",
        "Sign them with that key too.";
    CDS_NOT_AT_APEX = "cds-not-at-apex", Warning, DnsHost, Risk, NO_SERVICE, "RFC 7344 4.1",
        "Parents look for CDS and CDNSKEY only at the apex, or under a _signal name (RFC 9615).",
        "Move them to the apex.";
    CDS_PENDING = "cds-pending", Info, Registrar, Remark, NO_SERVICE, "RFC 7344 4.1",
        "The zone asks its parent for a change to the DS set that has not been made yet.",
        "";
    ZONEMD_VALID = "zonemd-valid", Info, DnsHost, Proof, NO_SERVICE, "RFC 8976 4",
        "The digest of all the zone's records equals the one in its ZONEMD. Signatures are a separate matter.",
        "";
    ZONEMD_UNSUPPORTED = "zonemd-unsupported", Info, DnsHost, NotCompared, NO_SERVICE, "RFC 8976 4",
        "Only the simple scheme with SHA-384 or SHA-512 can be checked.",
        "";
    ZONE_WHOLE = "zone-whole", Info, DnsHost, Remark, NO_SERVICE, "RFC 4035 2",
        "The input was taken for a whole zone, so missing records count. If it is only a part, read it as a snippet.",
        "";
    DS_AT_APEX = "ds-at-apex", Info, DnsHost, Remark, NO_SERVICE, "RFC 4035 2.4",
        "A DS belongs in the parent zone. This one was compared with the keys as if it came from there.",
        "";
    NSEC3_OPT_OUT = "nsec3-opt-out", Info, DnsHost, Remark, NO_SERVICE, "RFC 9276 3.1",
        "With opt-out, no name can be proved absent. It is meant for very large zones of unsigned delegations.",
        "";
    META_TYPE_IN_ZONE = "meta-type-in-zone", Error, DnsHost, StopsLoading, ALL_SERVICES, "RFC 6895 3.1",
        "OPT and the types from 128 to 255 exist only in messages. Servers refuse to load a zone that has one.",
        "Remove the record.";
    WILDCARD_NS = "wildcard-ns", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4592 4.2",
        "A wildcard cannot delegate in any well-defined way. BIND refuses to load a zone that has NS records at one.",
        "Delegate each name by itself.";
    WILDCARD_HIDDEN = "wildcard-hidden", Info, DnsHost, Remark, NO_SERVICE, "RFC 4592 2.2.2",
        "A wildcard stands only for names that do not exist. To give such a name the wildcard's records, write them at that name too.",
        "";
}
