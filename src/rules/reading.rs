use super::entry::*;

rules! {
    BAD_USAGE = "bad-usage", Error, Input, NothingToCheck, NO_SERVICE, "RFC 4035 4.3",
        "An option or argument is not valid, or a file cannot be opened, so nothing was checked.",
        "Correct the request. dnssec-lens --help lists the options.";
    NO_KEYS = "no-keys", Error, Input, NothingToCheck, NO_SERVICE, "RFC 4034 2",
        "Key tags and DS records are computed from DNSKEY records, and the input has none that fit.",
        "Give the zone's keys: dig DNSKEY NAME";
    INPUT_UNREADABLE = "input-unreadable", Error, Input, Unread, NO_SERVICE, "RFC 1035 5.1",
        "The input is cut short, or nothing in it could be read as a record or a DNS message.",
        "Give records, the output of a DNS tool, the fields of a registrar's form, or a message in hex or base64.";
    INPUT_EMPTY = "input-empty", Warning, Input, Skipped, NO_SERVICE, "RFC 1035 5.1",
        "One of the files holds nothing, so only the others were checked.",
        "Unless that is meant, look at why the command that wrote it gave nothing.";
    LIMIT_EXCEEDED = "limit-exceeded", Error, Input, Unread, NO_SERVICE, "RFC 4033 12",
        "The input is larger, or asks for more work, than the limits allow. What lies past the limit was not checked.",
        "Check a smaller part, or remove the surplus keys and signatures: validators have such limits too.";
    STANZA_INVALID = "stanza-invalid", Error, Input, Malformed, NO_SERVICE, "draft-levine-dnsextlang-11 3",
        "A type definition breaks the rules of the extension language, so it was not loaded.",
        "Correct the line named. The other stanzas of the file are in use.";
    SYNTAX_ERROR = "syntax-error", Error, Input, Unread, NO_SERVICE, "RFC 1035 5.1",
        "A line looks like a record or a directive and cannot be read. It was left out of the checks.",
        "Correct the marked text.";
    INCLUDE_NOT_FOLLOWED = "include-not-followed", Error, Input, Unread, NO_SERVICE, "RFC 1035 5.1",
        "$INCLUDE names another file. It is never opened, and RFC 2540 forbids it in an archive.",
        "Put that file's contents in its place, or flatten the zone with named-compilezone.";
    MESSAGE_MALFORMED = "message-malformed", Error, Input, Unread, NO_SERVICE, "RFC 1035 4.1",
        "The bytes stop making sense as a DNS message at the marked place.",
        "Check that all of the message was copied. If it was, the software that wrote it is at fault.";
    RDATA_MALFORMED = "rdata-malformed", Error, Input, Malformed, NO_SERVICE, "RFC 1035 3.3",
        "A record's data does not have the layout of its type.",
        "Correct the marked bytes, or the software that wrote them.";
    BITMAP_MALFORMED = "bitmap-malformed", Error, Input, Malformed, NO_SERVICE, "RFC 4034 4.1.2",
        "Windows of a type bitmap must rise, hold 1 to 32 bytes each, and not end in a zero byte.",
        "Encode the list of types again.";
    ARCHIVE_DAMAGED = "archive-damaged", Error, Input, Unread, NO_SERVICE, "RFC 2540 2",
        "The archive breaks off, or holds something that the format does not allow. What came before was read.",
        "Get a fresh copy of the file.";
    PRIVATE_KEY = "private-key", Warning, Input, Risk, NO_SERVICE, "RFC 6781 3.4.3",
        "The input holds a private key. It was not read, and is left out of reports, links and storage.",
        "Remove it: only the public key is needed. If you sent it anywhere else, replace the key.";
    EVIDENCE_DESTROYED = "evidence-destroyed", Warning, Input, Unread, NO_SERVICE, "RFC 4034 3.1.8",
        "The tool that printed a record dropped part of it, so it cannot be checked. That says nothing about the zone.",
        "Fetch the record again with: dig +dnssec NAME TYPE";
    ORIGIN_DOUBLED = "origin-doubled", Warning, Input, Risk, NO_SERVICE, "RFC 1035 5.1",
        "A name with no final dot gets the origin appended, even if it already ends in the origin.",
        "Add the final dot.";
    CAPTURE_INCOMPLETE = "capture-incomplete", Warning, Input, Skipped, NO_SERVICE, "RFC 1035 4.2",
        "Part of a packet capture is missing or cut short, so some messages could not be put together.",
        "Capture whole packets (tcpdump -s 0), fragments included, from before the connection opens.";
    MESSAGE_TRUNCATED = "message-truncated", Warning, Input, Risk, NO_SERVICE, "RFC 2181 9",
        "The TC bit is set: the server left records out because they did not fit.",
        "Ask again over TCP: dig +tcp";
    TYPE_WRONG_CLASS = "type-wrong-class", Warning, Input, Risk, NO_SERVICE, "RFC 3597 5",
        "This type is defined for class IN only.",
        "Use class IN.";
    INPUT_REPAIRED = "input-repaired", Info, Input, Remark, NO_SERVICE, "RFC 1035 5.1",
        "The text is not strict master-file syntax, and was read as it was evidently meant.",
        "";
    TEXT_SKIPPED = "text-skipped", Warning, Input, Skipped, NO_SERVICE, "RFC 1035 5.1",
        "Lines that do not look like records were passed over. That is only a note, unless they may have mattered.",
        "If the text was meant as a record, write it as a zone line.";
    RECORDS_UNREAD = "records-unread", Warning, Input, Unread, NO_SERVICE, "RFC 1035 5.1",
        "The text seems to hold DNS records, in a form that is not known here. One of them may be the faulty one.",
        "Give the records as zone lines, or as dig prints them.";
    EVIDENCE_CUT_OFF = "evidence-cut-off", Warning, Input, Unread, NO_SERVICE, "RFC 2540 2.2",
        "Saved evidence has a first and a last line of its own. Without either, what was lost may have shown a fault.",
        "Get a fresh copy of the file, or save the evidence again.";
    FIELDS_INCOMPLETE = "fields-incomplete", Error, Input, Unread, NO_SERVICE, "RFC 4034 5.3",
        "A form gives a digest or a public key, but a field that belongs with it is missing or cannot be read.",
        "A DS needs key tag, algorithm, digest type and digest. A key needs flags, algorithm and public key.";
    MESSAGE_REENCODED = "message-reencoded", Info, Input, Remark, NO_SERVICE, "RFC 1035 4.1.4",
        "DNSViz stores each message encoded anew, so the bytes shown may differ from those on the wire.",
        "";
    ANCHOR_OUT_OF_DATE = "anchor-out-of-date", Info, Input, Remark, NO_SERVICE, "RFC 7958 2.1.2",
        "The anchor file gives this entry dates that do not include the time checked, so it is not used.",
        "";
    STANZA_OVERRIDES = "stanza-overrides", Info, Input, Remark, NO_SERVICE, "draft-levine-dnsextlang-11 3.4",
        "A type definition of yours replaces an earlier one, which can change canonical form and so the verdict.",
        "";
    TYPE_OBSOLETE = "type-obsolete", Info, Input, Remark, NO_SERVICE, "RFC 6895 3.1",
        "The type is obsolete.",
        "";
    TYPE_EXPERIMENTAL = "type-experimental", Info, Input, Remark, NO_SERVICE, "RFC 6895 3.1",
        "The type is experimental.",
        "";
    TYPE_NEEDS_SUPPORT = "type-needs-support", Info, Input, Remark, NO_SERVICE, "draft-levine-dnsextlang-11 3.4",
        "Your definition marks this type as needing extra processing, which a server must implement itself.",
        "";
    TYPE_UNKNOWN = "type-unknown", Info, Input, Remark, NO_SERVICE, "RFC 3597 2",
        "No definition of this type is loaded. Its data is shown as bytes, and its signatures are still checked.",
        "";
    ODD_SPACE = "odd-space", Warning, Input, Risk, NO_SERVICE, "RFC 1035 5.1",
        "Only spaces and tabs separate the words of a zone file. A character that looks like one becomes part of the word beside it.",
        "Replace it with a plain space. It often comes from a web page or a word processor.";
}
