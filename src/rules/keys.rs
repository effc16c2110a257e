use super::entry::*;
use super::remedies::*;

rules! {
    OWNER_UNKNOWN = "owner-unknown", Warning, Input, Obstacle, NO_SERVICE, "RFC 4034 5.1.4",
        "DS digests and signatures cover the owner's name too, and the input does not give that name in full.",
        "Give the domain name: the Domain box on the page, or --origin NAME.";
    DS_KEY_REVOKED = "ds-key-revoked", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 5011 2.1",
        "Setting the REVOKE flag changes a key's tag and digest, and a revoked key validates nothing.",
        "Publish a DS for a key that is not revoked, and remove this one.",
        may_be_spare: true;
    DS_WRONG_OWNER = "ds-wrong-owner", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4034 5.1.4",
        "The digest is of the right key, but was computed with another owner name.",
        "Replace the DS at the parent with the corrected one.";
    DS_WRONG_FLAGS = "ds-wrong-flags", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4034 5.1.4",
        "The digest covers the key's flags, and was computed with 256 in place of 257 or the reverse.",
        "Replace the DS at the parent with the corrected one. If the registrar takes a key, correct its flags.";
    DS_WRONG_ALGORITHM = "ds-wrong-algorithm", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4034 5.1.2",
        "The digest is right, but validators only try keys with the algorithm that the DS names.",
        "Correct the algorithm field at the parent.";
    DS_WRONG_KEY_TAG = "ds-wrong-key-tag", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4034 5.1.1",
        "The digest is right, but validators only try keys with the tag that the DS names.",
        "Correct the key tag field at the parent.";
    DS_WRONG_DIGEST_TYPE = "ds-wrong-digest-type", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4034 5.1.3",
        "The digest is right for one hash function, and the DS names another.",
        "Correct the digest type field at the parent.";
    DS_DIGEST_TRUNCATED = "ds-digest-truncated", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4034 5.1.4",
        "The digest is the start of the right one. dig prints long digests in two parts, and the second is easily lost.",
        "Enter the whole digest at the parent.";
    DS_DIGEST_TYPO = "ds-digest-typo", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4034 5.1.4",
        "The digest differs from the right one in a few digits, which no other key would give.",
        "Copy the corrected digest to the parent.";
    DS_DIGEST_IS_KEY = "ds-digest-is-key", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4034 5.1.4",
        "The digest field holds the public key itself, not a hash of it.",
        "Enter the corrected DS at the parent.";
    DS_DIGEST_MISMATCH = "ds-digest-mismatch", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4035 5.2",
        "A key has the tag and algorithm that the DS names, but not its digest, and no common mistake explains it.",
        "Replace the DS at the parent with the corrected one. It may have been copied from another domain.";
    DS_NO_KEY = "ds-no-key", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4035 5.2",
        "No key fits this DS. It is usually left over from a rollover or a change of DNS host.",
        "Publish a DS for the current key and remove this one, or put the old key back until that is done.",
        commands: &[&BIND_DS, &KNOT_DS, &POWERDNS_DS],
        deed: Some(Deed("gives", "give", "keys or a DS that do not fit together")),
        may_be_spare: true;
    DS_AS_TXT = "ds-as-txt", Warning, Registrar, Risk, NO_SERVICE, "RFC 4034 5",
        "A DS has a record type of its own, and lives in the parent zone. As text it does nothing.",
        "Remove the TXT record, and give the DS to the registrar or the parent zone's operator.";
    DS_KEY_UNUSABLE = "ds-key-unusable", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4034 5.2",
        "The DS matches a key that validators may not use: it needs the Zone flag, protocol 3 and a well-formed key.",
        "Publish a DS for a zone key with flags 257.";
    DS_KEY_NOT_SIGNING = "ds-key-not-signing", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4035 5.2",
        "The very key that a DS matches must sign the DNSKEY set, or the chain stops at that key.",
        "Publish the DS of the key that signs the DNSKEY set, or sign the set with this key too.",
        may_be_spare: true;
    DS_DIGEST_LENGTH = "ds-digest-length", Error, Registrar, FailsValidation, ALL_SERVICES, "RFC 4034 5.1.4",
        "Each digest type has a fixed length. Servers refuse to load a DS of any other.",
        "Copy the whole digest, and check the digest type.";
    DNSKEY_MALFORMED = "dnskey-malformed", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 2.1.4",
        "The public key does not have the form that its algorithm requires, so it verifies nothing.",
        "Copy the whole key again, and check its algorithm number.";
    DNSKEY_BAD_PROTOCOL = "dnskey-bad-protocol", Error, DnsHost, FailsValidation, ALL_SERVICES, "RFC 4034 2.1.2",
        "The protocol field must be 3. Validators ignore a key with any other value.",
        "Set the protocol to 3, sign again, and make a new DS.";
    DNSKEY_REVOKED_NOT_SIGNING = "dnskey-revoked-not-signing", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 5011 2.1",
        "A revocation counts only if the revoked key itself signs the DNSKEY set.",
        "Sign the DNSKEY set with the revoked key, or remove it.";
    DNSKEY_SEP_NOT_SIGNING = "dnskey-sep-not-signing", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4034 2.1.1",
        "A DS is normally for a key with the SEP flag, and it leads nowhere unless that key signs the DNSKEY set.",
        "Sign the DNSKEY set with the KSK. If the signer cannot, check that it has the private key.";
    DNSKEY_NOT_ZONE_KEY = "dnskey-not-zone-key", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4034 2.1.1",
        "Without the Zone flag (256) a key may not verify the zone's signatures.",
        "Use flags 256, or 257 for a key-signing key.";
    DNSKEY_RESERVED_FLAGS = "dnskey-reserved-flags", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4034 2.1.1",
        "Unassigned flag bits must be zero. Validators ignore them, but they change the key tag and the DS.",
        "Use flags 256, or 257 for a key-signing key.";
    DNSKEY_SMALL_RSA = "dnskey-small-rsa", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 6781 3.4.2",
        "RSA keys under 2048 bits still validate, but are below today's recommended strength.",
        "Roll to algorithm 13, or to RSA with 2048 bits.";
    DNSKEY_LARGE_EXPONENT = "dnskey-large-exponent", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 3110 4",
        "An RSA exponent this long is legal, but slow, and many validators refuse it.",
        "Roll to a key with exponent 65537.";
    DNSKEY_TAG_COLLISION = "dnskey-tag-collision", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4034 8",
        "Validators must try each key with a matching tag, and since KeyTrap some give up after one failure.",
        "Replace one of the keys.";
    ALGORITHM_DEPRECATED = "algorithm-deprecated", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 8624 3.1",
        "The algorithm should no longer be used for signing. Validators treat 1, 3 and 6 as unsigned, and some 5 and 7.",
        "Roll to algorithm 13 (ECDSAP256SHA256).";
    ALGORITHM_UNSUPPORTED = "algorithm-unsupported", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4035 5.2",
        "This algorithm cannot be checked here. A validator that does not know it treats the zone as unsigned.",
        "Sign with algorithm 13 as well, so that every validator can check the zone.";
    DS_DIGEST_UNSUPPORTED = "ds-digest-unsupported", Warning, Registrar, Risk, ALL_SERVICES, "RFC 6840 5.2",
        "This digest type cannot be checked here. A validator that does not know it ignores the DS.",
        "Publish a DS with digest type 2 (SHA-256).";
    DS_DIGEST_DEPRECATED = "ds-digest-deprecated", Warning, Registrar, Risk, ALL_SERVICES, "RFC 8624 3.3",
        "SHA-1 must no longer be used for new DS records, though validators still accept it.",
        "Publish a DS with digest type 2 (SHA-256), then remove this one.";
    DS_SHA1_IGNORED = "ds-sha1-ignored", Warning, Registrar, Risk, ALL_SERVICES, "RFC 4509 3",
        "Beside a SHA-256 or SHA-384 DS, validators should ignore SHA-1 ones. BIND does; Unbound by default does not.",
        "Publish a SHA-256 DS for this key, and remove the SHA-1 one.";
    DS_ALGORITHM_UNMATCHED = "ds-algorithm-unmatched", Warning, Registrar, Risk, ALL_SERVICES, "RFC 4035 2.2",
        "Each algorithm in the DS set should have a working key. A validator that knows only this one will fail.",
        "Remove the DS records of that algorithm, or sign with it.";
    DS_MATCH = "ds-match", Info, Registrar, Proof, NO_SERVICE, "RFC 4034 5.1.4",
        "The digest in the DS equals the hash of the key's owner name and record data.",
        "";
    DS_UNCHECKED = "ds-unchecked", Info, Input, NotCompared, NO_SERVICE, "RFC 4034 5.2",
        "The key that this DS refers to was not given.",
        "";
    DS_NOT_GIVEN = "ds-not-given", Warning, Input, NotCompared, NO_SERVICE, "RFC 4035 5.2",
        "A zone that does not fit its parent's DS fails, however sound it is. A file came beside the zone, and has no such DS.",
        "Give the zone's own DS: dig DS NAME. To check the zone by itself, leave the other file out.";
    DS_KEY_NOT_SEP = "ds-key-not-sep", Info, Registrar, Remark, NO_SERVICE, "RFC 4034 2.1.1",
        "The DS is for a key without the SEP flag. That validates, but is often a sign that the wrong key was picked.",
        "";
    DNSKEY_REVOKED = "dnskey-revoked", Info, DnsHost, Remark, NO_SERVICE, "RFC 5011 2.1",
        "The key has the REVOKE flag. It serves only to announce its own withdrawal.",
        "";
    ROOT_ANCHOR_OUTDATED = "root-anchor-outdated", Warning, Resolver, WillFail, ALL_SERVICES, "RFC 5011 2",
        "A validator with only this anchor fails every name, unless it has learnt the new key by itself and stored it elsewhere.",
        "Add the new anchor, or update the package that holds the root's keys.";
    KEY_NOT_SERVED = "key-not-served", Warning, DnsHost, Risk, ALL_SERVICES, "RFC 4035 5.2",
        "A key that was given by itself, as from a control panel, is not among those that the zone's server sends. A DS for it leads nowhere.",
        "Take the DS from a key that is served, or have this one published first.";
    ANCHOR_LISTED = "anchor-listed", Info, Resolver, NotCompared, NO_SERVICE, "RFC 4035 4.4",
        "A list of anchors that is given as input is checked, and not trusted. Give it as the anchor to validate with it.",
        "";
}
