use super::entry::*;
use super::remedies::*;

rules! {
    ANCHOR_NO_KEY = "anchor-no-key", Error, Resolver, FailsValidation, ALL_SERVICES, "RFC 4035 5",
        "No usable key that signs the zone's DNSKEY set matches a trust anchor.",
        "Check that the anchor is current, and that the data is really this zone's.";
    DNSKEY_MISSING = "dnskey-missing", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4035 5.2",
        "A DS or anchor says that the zone is signed, and it has no keys. That often follows a move to another DNS host.",
        "Sign the zone with the key that the DS names, or have the registrar remove the DS.",
        deed: Some(Deed("gives", "give", "the zone without its keys"));
    DS_PUBLISH_UNSAFE = "ds-publish-unsafe", Error, Registrar, Advice, ALL_SERVICES, "RFC 6781 4.3",
        "With this as its only DS the zone would fail validation.",
        "Do not publish it until the other findings are fixed.";
    SIGNER_NOT_DELEGATED = "signer-not-delegated", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4035 5.2",
        "Records are signed by a zone that, by its parent's signed word, is not delegated.",
        "Add NS and DS records for it to the parent, and sign the parent again.";
    DENIAL_MISSING = "denial-missing", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4035 3.1.3",
        "A signed zone must prove an empty answer, a missing DS, or the use of a wildcard, with NSEC or NSEC3 records.",
        "Sign the zone again, and check that every server and anything in front of it supports DNSSEC.",
        commands: &[&KNOT_SIGN],
        deed: Some(Deed("gives", "give", "empty answers without proof"));
    DENIAL_TYPE_EXISTS = "denial-type-exists", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 6840 4.3",
        "The answer is empty, and the proof lists that very type, or a CNAME.",
        "Put the records back, or sign the zone again without them.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    DENIAL_NAME_UNCOVERED = "denial-name-uncovered", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4035 5.4",
        "No NSEC or NSEC3 in the reply spans the name that must be shown not to exist.",
        "Sign the zone again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN, &POWERDNS_RECTIFY];
    DENIAL_NO_ENCLOSER = "denial-no-encloser", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 5155 8.3",
        "An NSEC3 proof starts from the longest ancestor that exists, and no record matches any ancestor.",
        "Sign the zone again.",
        commands: &[&POWERDNS_RECTIFY];
    DENIAL_WILDCARD_UNCOVERED = "denial-wildcard-uncovered", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4035 5.4",
        "Denying a name also takes proof that no wildcard could have answered for it.",
        "Sign the zone again.",
        commands: &[&KNOT_SIGN, &POWERDNS_RECTIFY];
    DENIAL_WRONG_WILDCARD = "denial-wrong-wildcard", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4035 5.3.4",
        "An answer was made from a wildcard, and the proof shows that the name, or a closer ancestor, exists.",
        "Correct the server: a wildcard applies only below the closest name that exists.";
    DENIAL_WRONG_SIDE = "denial-wrong-side", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 6840 4.1",
        "At a zone cut the parent can deny only the DS, and the child anything but. Nothing can be denied below a DNAME.",
        "Check that the query reaches the right zone's servers.";
    DENIAL_WRONG_RCODE = "denial-wrong-rcode", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 8020 3.1",
        "The response code says one thing, and the proof another: NXDOMAIN is only for names with nothing at or below them.",
        "Correct the server.";
    DNAME_MISMATCH = "dname-mismatch", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 6672 5.3.1",
        "The CNAME that comes with a DNAME is unsigned, so it must be exactly what the DNAME gives.",
        "Correct the server, or try another resolver.";
    DNAME_FROM_WILDCARD = "dname-from-wildcard", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 6672 3.3",
        "A DNAME at a wildcard would give each cache a different rule, so validators such as Unbound refuse it.",
        "Replace the wildcard with a DNAME at each name that needs one.";
    ANCHOR_OVERRULED = "anchor-overruled", Error, Resolver, FailsValidation, ALL_SERVICES, "RFC 6840 5.10",
        "A trust anchor says that the name is signed, and the answer comes unsigned from a zone above that anchor.",
        "Send the query to the servers of the anchored zone, or remove the anchor.";
    RESOLVER_STRIPS_DNSSEC = "resolver-strips-dnssec", Warning, Resolver, Obstacle, ALL_SERVICES, "RFC 4035 3.2.1",
        "Not even the root's keys came with a signature, so the resolver, or something on the way, removes DNSSEC records.",
        "Pick another resolver.";
    FETCH_FAILED = "fetch-failed", Warning, Resolver, Unanswered, ALL_SERVICES, "RFC 4035 4.3",
        "A query that the proof needs got no usable reply. That is not the same as the records being absent.",
        "Try again, or pick another resolver. If all fail alike, check that the zone's servers answer.";
    CHAIN_INCOMPLETE = "chain-incomplete", Warning, Input, Gap, NO_SERVICE, "RFC 4035 4.3",
        "The input lacks something that the proof needs, so no verdict can be given.",
        "Add the missing records (dig +dnssec), or look the name up.";
    ANCHOR_MISSING = "anchor-missing", Warning, Input, Gap, NO_SERVICE, "RFC 4033 5",
        "No trust anchor is at or above the name, so there is nowhere for a chain to start.",
        "Give an anchor for the name or an ancestor.";
    RESOLVER_DISAGREES = "resolver-disagrees", Warning, Resolver, Risk, ALL_SERVICES, "RFC 4035 4.9.3",
        "The resolver's own verdict differs. It may have other anchors, limits or cached data, or may not validate.",
        "Compare with another resolver, and again once caches have expired.";
    DS_NOT_PUBLISHED = "ds-not-published", Warning, Registrar, Unprotected, ALL_SERVICES, "RFC 4035 5.2",
        "The zone has keys, and its parent has no DS for it, so nobody validates it.",
        "Give the DS to the registrar.",
        commands: &[&BIND_DS, &KNOT_DS, &POWERDNS_DS];
    DS_REMOVAL_UNSAFE = "ds-removal-unsafe", Warning, Registrar, Risk, ALL_SERVICES, "RFC 6781 4.1.2",
        "Without this DS, none of the remaining ones leads to a working key.",
        "Keep it until another works, and has been published for its TTL.";
    SOA_MISSING = "soa-missing", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 2308 3",
        "An empty answer should carry the SOA of the name's zone, or it cannot be cached.",
        "Correct the server.";
    DELEGATION_INSECURE = "delegation-insecure", Info, Registrar, Unprotected, ALL_SERVICES, "RFC 4035 5.2",
        "The parent proves that the delegation has no DS that validators can use, so nothing below it is protected.",
        "";
    DENIAL_OPT_OUT = "denial-opt-out", Info, DnsHost, Unprotected, ALL_SERVICES, "RFC 5155 9.2",
        "The name falls in an opt-out span, where an unsigned delegation could exist without the proof showing it.",
        "";
    DENIAL_PROVED = "denial-proved", Info, DnsHost, Proof, NO_SERVICE, "RFC 4035 5.4",
        "Signed NSEC or NSEC3 records prove the absence.",
        "";
    ANCHOR_MATCH = "anchor-match", Info, Resolver, Proof, NO_SERVICE, "RFC 4035 5",
        "A key of the zone matches a trust anchor.",
        "";
    DS_PUBLISH_SAFE = "ds-publish-safe", Info, Registrar, Proof, NO_SERVICE, "RFC 6781 4.3",
        "The DS matches a key that validly signs the live DNSKEY set, and the zone's answer verifies with that set.",
        "";
    DS_REMOVAL_SAFE = "ds-removal-safe", Info, Registrar, Proof, NO_SERVICE, "RFC 6781 4.1.2",
        "Without this DS the zone still resolves.",
        "";
}
