rules! {
    CHANGE_UNSAFE = "change-unsafe", Error, "RFC 6781 4.1",
        "A resolver caches DS records, keys and data apart. Once old and new ones fail together there, nothing helps but waiting.",
        "Make the change in the steps given, and wait after each.";
    CHANGE_UNKNOWN = "change-unknown", Warning, "RFC 6781 4.1",
        "A change is judged from the DS records, the signed key set and some signed data, before and after.",
        "Give the zone file with its DS, or a saved check-up.";
    CHANGE_WITHOUT_DS = "change-without-ds", Warning, "RFC 4035 5.2",
        "Only a zone with a DS is checked by resolvers. A whole zone that is given without one is taken to have none.",
        "If the parent has DS records, add them to both sides.";
    CHANGE_SAFE = "change-safe", Info, "RFC 6781 4.1",
        "No mix of old and new records that a cache can hold fails where the old ones worked.", "";
    ROLLOVER_UNDER_WAY = "rollover-under-way", Info, "RFC 7583 3",
        "Keys are changed in steps, with spare keys or DS records in between. One moment does not show which key is the new one.", "";
}
