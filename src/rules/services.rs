use super::entry::*;

rules! {
    DOMAIN_NOT_FOUND = "domain-not-found", Warning, Registrar, NeverResolves, ALL_SERVICES, "RFC 8020 2",
        "The name is not in its parent zone. It is mistyped, was never registered, has expired, or is on hold.",
        "Check the spelling, and then the domain's status at the registrar.";
    EXPIRY_WITHIN_THRESHOLD = "expiry-within-threshold", Error, DnsHost, WillFail, ALL_SERVICES, "RFC 6781 4.4.2",
        "You asked for an error when a signature of the domain has less than this time left.",
        "Check that automatic signing is running, or sign again.";
    TLSA_WRONG_SELECTOR = "tlsa-wrong-selector", Error, DnsHost, FailsDane, MAIL, "RFC 6698 2.1.2",
        "Selector 0 takes the whole certificate, and 1 only its public key. The data is right for the other one.",
        "Publish the corrected record.";
    TLSA_WRONG_MATCHING_TYPE = "tlsa-wrong-matching-type", Error, DnsHost, FailsDane, MAIL, "RFC 6698 2.1.3",
        "Matching type 0 is the bytes themselves, 1 their SHA-256 and 2 their SHA-512. The data is right for another one.",
        "Publish the corrected record.";
    TLSA_WRONG_USAGE = "tlsa-wrong-usage", Error, DnsHost, FailsDane, MAIL, "RFC 7671 5",
        "Usages 1 and 3 name the server's own certificate, and 0 and 2 one that issued it. The data is of the other kind.",
        "Publish the corrected record.";
    TLSA_DATA_TRUNCATED = "tlsa-data-truncated", Error, DnsHost, FailsDane, MAIL, "RFC 6698 2.1.4",
        "The data is the start of the right value. dig prints long values in several parts, and one is easily lost.",
        "Publish the whole value.";
    TLSA_MISMATCH = "tlsa-mismatch", Error, DnsHost, FailsDane, MAIL, "RFC 7671 8",
        "Clients that use DANE refuse a server whose certificate no TLSA record matches. A renewal with a new key does that.",
        "Publish the record given beside the present ones. Next time publish it two TTLs before the server changes its key.";
    TLSA_CERTIFICATE_UNFIT = "tlsa-certificate-unfit", Error, DnsHost, FailsDane, MAIL, "RFC 7671 5.2",
        "With any usage but 3, the server's certificate must also name the host and be within its dates.",
        "Renew the certificate with the host's name in it, or publish a record with usage 3.";
    TLSA_UNUSABLE = "tlsa-unusable", Warning, DnsHost, Risk, MAIL, "RFC 7672 3.1.3",
        "Clients ignore a record with an unknown field or a digest of the wrong length. Mail senders ignore usages 0 and 1 too.",
        "Publish a record with usage 3, selector 1 and matching type 1.";
    TLSA_NOT_SECURE = "tlsa-not-secure", Warning, DnsHost, Risk, MAIL, "RFC 6698 4.1",
        "Clients ignore TLSA records that do not validate as secure, so these protect nothing.",
        "Sign the zone, and any that an alias on the way leads through.";
    TLSA_MATCH = "tlsa-match", Info, DnsHost, Proof, NO_SERVICE, "RFC 6698 2.1",
        "The record's data is that of the certificate. PKIX trust is not checked: no authority's constraints, and no revocation.",
        "";
    TLSA_UNCHECKED = "tlsa-unchecked", Info, Input, NotCompared, NO_SERVICE, "RFC 6698 4.1",
        "A TLSA record is compared with the certificates that the server sends, and one or the other was not given.",
        "";
    CHECKUP_PARTIAL = "checkup-partial", Info, Input, NotCompared, NO_SERVICE, "RFC 7672 2.2.1",
        "A check-up keeps to a polite number of queries, so it asks only about the most preferred mail hosts.",
        "";
}
