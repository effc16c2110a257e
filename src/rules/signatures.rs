use super::entry::*;
use super::remedies::*;

rules! {
    RRSIG_EXPIRED = "rrsig-expired", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 3.1.5",
        "The signature's expiration is before the time checked.",
        "Sign the zone again, and find out why automatic signing stopped.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN],
        deed: Some(Deed("gives", "give", "expired signatures"));
    RRSIG_NOT_YET_VALID = "rrsig-not-yet-valid", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 3.1.5",
        "The signature's inception is after the time checked.",
        "Check the clocks of the signer and of this machine, then sign again.",
        commands: &[&KNOT_SIGN];
    RRSIG_PERIOD_INVERTED = "rrsig-period-inverted", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 3.1.5",
        "The signature expires before it starts, so it is never valid.",
        "Correct the signer's validity settings, and sign again.";
    RRSIG_NO_KEY = "rrsig-no-key", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4035 5.3.1",
        "The zone's DNSKEY set has no key with the tag and algorithm that made this signature.",
        "Put the key back until its signatures have left all caches, or sign again with a published key.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN],
        deed: Some(Deed("gives", "give", "keys and signatures that do not fit together"));
    RRSIG_KEY_UNUSABLE = "rrsig-key-unusable", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4035 5.3.1",
        "The key that signed is revoked, malformed, or lacks the Zone flag or protocol 3.",
        "Sign again with a usable zone key.";
    RRSIG_WRONG_SIGNER = "rrsig-wrong-signer", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 3.1.7",
        "The signer must be the zone that holds the records. For a DS that is the parent.",
        "Sign the records with their own zone's key.";
    RRSIG_WRONG_LABELS = "rrsig-wrong-labels", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 3.1.3",
        "The labels field counts the owner's labels, less a leading *. It cannot be below the signer's count.",
        "Correct the signer, and sign again.";
    RRSIG_RECORD_ADDED = "rrsig-record-added", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 3.1.8.1",
        "The signature verifies once one record is left out, so that record was added after signing.",
        "Sign the zone again, or remove the record.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    RRSIG_SERIAL_CHANGED = "rrsig-serial-changed", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 3.1.8.1",
        "The signature verifies with an earlier serial, so the SOA was edited after signing.",
        "Edit the unsigned zone, then sign it again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    RRSIG_NOT_LOWERCASED = "rrsig-not-lowercased", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 6.2",
        "The signer hashed names as they were written. Owner, signer and the names in older types must be lower-cased.",
        "Correct the signer. Until then, write the zone in lower case and sign again.",
        is_signer_bug: true;
    RRSIG_WRONGLY_LOWERCASED = "rrsig-wrongly-lowercased", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 6840 5.1",
        "The signer lower-cased a name that must keep its case, such as an NSEC's next name or an SVCB target.",
        "Correct the signer. Until then, write the zone in lower case and sign again.",
        is_signer_bug: true;
    RRSIG_WRONG_ORDER = "rrsig-wrong-order", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 6.3",
        "The signer did not sort the records by the bytes of their canonical data, with repeats removed.",
        "Sort by the data alone: its length field takes no part.",
        is_signer_bug: true;
    RRSIG_WRONG_TTL = "rrsig-wrong-ttl", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 3.1.8.1",
        "The signer hashed another TTL than the one it wrote in the Original TTL field.",
        "Hash each record with the Original TTL.",
        is_signer_bug: true;
    RRSIG_DER_ENCODED = "rrsig-der-encoded", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 6605 4",
        "The signature is right, but in the DER form of crypto libraries. DNSSEC wants r and s side by side.",
        "Write r and s as fixed-width numbers.",
        is_signer_bug: true;
    RRSIG_UNPADDED = "rrsig-unpadded", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 3110 3",
        "The signature is right, but leading zero bytes were dropped from one of its numbers.",
        "Pad each number with zeros to its full width.";
    RRSIG_WRONG_KEY_TAG = "rrsig-wrong-key-tag", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 3.1.6",
        "The signature verifies with a key whose tag is not the one it names, so validators never try that key.",
        "Correct the signer's key tag calculation (add the carry once), and sign again.",
        is_signer_bug: true;
    RRSIG_BAD_LENGTH = "rrsig-bad-length", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 3.1.8",
        "The signature does not have the length that its algorithm and key give.",
        "Copy the whole signature. If it is whole, sign again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    RRSIG_INVALID = "rrsig-invalid", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4035 5.3.3",
        "Either the records are not those that were signed, or another key than the published one made the signature.",
        "If every record of this name and type is here, sign the zone again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    RRSIG_MISSING = "rrsig-missing", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4035 2.2",
        "In a signed zone every authoritative RRset needs a signature.",
        "Sign the zone again.",
        commands: &[&BIND_SIGN, &BIND_SIGN_FILE, &KNOT_SIGN],
        deed: Some(Deed("gives", "give", "unsigned answers"));
    RRSIG_TTL_EXCEEDS_ORIGINAL = "rrsig-ttl-exceeds-original", Error, DnsHost, StopsLoading, ALL_SERVICES, "RFC 4034 3.1.4",
        "The TTL is higher than the one that was signed. Resolvers cut it down, and some servers refuse such a zone.",
        "Sign the zone again after changing a TTL.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    RRSIG_EXPIRES_SOON = "rrsig-expires-soon", Warning, DnsHost, WillFail, ALL_SERVICES, "RFC 6781 4.4.2",
        "Under three days, and under a quarter of the validity period, are left. Signers normally renew before that.",
        "Check that automatic signing is running, or sign again.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    RRSIG_TTL_BEYOND_EXPIRY = "rrsig-ttl-beyond-expiry", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4035 5.3.3",
        "The signature expires before the TTL runs out, so caches that do not validate will serve it expired.",
        "Renew signatures at least one TTL before they expire.";
    RRSIG_JUST_STARTED = "rrsig-just-started", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 6781 4.4.2",
        "The signature started under five minutes ago, so a validator with a slow clock rejects it.",
        "Have the signer set the inception an hour in the past.";
    RRSIG_TTL_MISMATCH = "rrsig-ttl-mismatch", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4034 3",
        "A signature's TTL and Original TTL must equal the TTL of the records it covers.",
        "Sign the zone again after changing a TTL.",
        commands: &[&BIND_SIGN_FILE, &KNOT_SIGN];
    RRSIG_ALGORITHM_MISSING = "rrsig-algorithm-missing", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4035 2.2",
        "Signers must sign with every algorithm in the DNSKEY set. Validators should not insist, but some do.",
        "Sign with every algorithm, or finish the algorithm rollover.";
    RRSIG_UNEXPECTED = "rrsig-unexpected", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4035 2.2",
        "The signature covers nothing, or something that must not be signed: glue, a delegation's NS, or an RRSIG.",
        "Remove it, or sign the zone afresh from its unsigned form.";
    RRSIG_VALID = "rrsig-valid", Info, DnsHost, Proof, NO_SERVICE, "RFC 4035 5.3",
        "The signature verifies with its key, and the time checked is within its validity period.",
        "";
    RRSIG_UNCHECKED = "rrsig-unchecked", Info, Input, NotCompared, NO_SERVICE, "RFC 4035 5.3.1",
        "The key, the signed records or their owner name was not given, or the algorithm is not supported.",
        "";
}
