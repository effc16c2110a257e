use super::entry::*;

rules! {
    CHANGE_UNSAFE = "change-unsafe", Error, DnsHost, Advice, ALL_SERVICES, "RFC 6781 4.1",
        "A resolver caches DS records, keys and data apart. Once old and new ones fail together there, nothing helps but waiting.",
        "Make the change in the steps given, and wait after each.";
    CHANGE_UNKNOWN = "change-unknown", Warning, Input, NotCompared, NO_SERVICE, "RFC 6781 4.1",
        "A change is judged from the DS records, the signed key set and some signed data, before and after.",
        "Give the zone file with its DS, or a saved check-up.";
    CHANGE_IN_DOUBT = "change-in-doubt", Warning, Input, Risk, NO_SERVICE, "RFC 6781 4.1",
        "The answer depends on something that the input leaves open, or does not hold for every resolver.",
        "Give the whole zone with its DS records on both sides, and heed what the message says.";
    CHANGE_SAFE = "change-safe", Info, DnsHost, Remark, NO_SERVICE, "RFC 6781 4.1",
        "No mix of old and new records that a cache can hold fails where the old ones worked.",
        "";
    ROLLOVER_UNDER_WAY = "rollover-under-way", Info, DnsHost, Remark, NO_SERVICE, "RFC 7583 3",
        "Keys are changed in steps, with spare keys or DS records in between. One moment does not show which key is the new one.",
        "";
}
