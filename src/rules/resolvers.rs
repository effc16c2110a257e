use super::entry::*;

rules! {
    RESOLVER_FAILS_ALL = "resolver-fails-all", Error, Resolver, ResolverRefuses, ALL_SERVICES, "RFC 4035 5.5",
        "Unrelated domains do not break together. When every name fails, the fault is in the resolver or on its path.",
        "Check the resolver's clock, its root trust anchor, and that any forwarder passes on DNSSEC records.";
    RESOLVER_REPORTS_BOGUS = "resolver-reports-bogus", Error, DnsHost, ResolverRefuses, ALL_SERVICES, "RFC 4035 5.5",
        "A validating resolver refuses the name, so its users get SERVFAIL. That is its word: only the records can prove it.",
        "Look the name up, to see which link of the chain is broken.";
    RESOLVER_FAILED = "resolver-failed", Warning, Resolver, Unanswered, ALL_SERVICES, "RFC 1035 4.1.1",
        "A resolver gives SERVFAIL for a bogus answer, and also when a zone's servers are down or refuse it.",
        "Ask again with +cd. If an answer comes then, validation is what fails.";
    EXTENDED_ERROR = "extended-error", Warning, Resolver, Risk, ALL_SERVICES, "RFC 8914 4",
        "The resolver has added a reason to its reply.",
        "If the reply is not the one expected, start from this reason.";
    REPLY_CACHED = "reply-cached", Info, Resolver, Remark, NO_SERVICE, "RFC 8484 5.1",
        "An HTTP cache between you and the resolver kept the reply for a while. Its age was taken off the TTLs.",
        "";
    RESOLVER_ACCEPTS = "resolver-accepts", Info, Resolver, NotCompared, NO_SERVICE, "RFC 4035 4.9.3",
        "A validator's log says that it accepted an answer. That is its word: only the records can prove it.",
        "";
}
