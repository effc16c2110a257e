//! The commands that are known to fix findings.
//!
//! www/tests/remedies.spec.ts reads this table, and proves each command for each of its rules on the real server.

use super::*;

pub(crate) struct Remedy {
    pub server: &'static str,
    /// How the server must sign the zone for the command to work.
    pub setup: &'static str,
    /// Shell text, with ZONE for the zone's name.
    pub command: &'static str,
    rules: &'static [&'static Rule],
}

impl Remedy {
    /// Those for the rule with this code.
    pub fn all_for(code: &str) -> impl Iterator<Item = &'static Self> {
        REMEDIES.iter().filter(move |remedy| remedy.rules.iter().any(|rule| rule.code == code))
    }
}

static REMEDIES: &[Remedy] = &[
    // It only adds signatures: bad and expired ones stay, and so does a broken chain.
    Remedy { server: "BIND", setup: "dnssec-policy", command: "rndc sign ZONE", rules: &[&RRSIG_MISSING] },
    // Signing the signed file keeps its keys and NSEC3 parameters, and raises the serial that secondaries have.
    // It also keeps signatures that start in the future, so it is no cure for those.
    Remedy {
        server: "BIND",
        setup: "dnssec-signzone",
        command: r#"dnssec-signzone -K "$KEY_DIR" -N increment -o ZONE -f "$SIGNED_FILE" "$SIGNED_FILE" && rndc reload ZONE"#,
        rules: &[
            &RRSIG_EXPIRED,
            &RRSIG_NO_KEY,
            &RRSIG_RECORD_ADDED,
            &RRSIG_SERIAL_CHANGED,
            &RRSIG_BAD_LENGTH,
            &RRSIG_INVALID,
            &RRSIG_MISSING,
            &RRSIG_TTL_EXCEEDS_ORIGINAL,
            &RRSIG_EXPIRES_SOON,
            &RRSIG_TTL_MISMATCH,
            &NSEC_MISSING,
            &NSEC_WRONG_NEXT,
            &NSEC_BITMAP_MISMATCH,
            &NSEC3_MISSING,
            &NSEC3_WRONG_NEXT,
            &NSEC3_BITMAP_MISMATCH,
            &NSEC3PARAM_MISSING,
            &DENIAL_TYPE_EXISTS,
            &DENIAL_NAME_UNCOVERED,
        ],
    },
    Remedy {
        server: "Knot",
        setup: "automatic signing",
        command: "knotc zone-sign ZONE",
        rules: &[
            &RRSIG_EXPIRED,
            &RRSIG_NOT_YET_VALID,
            &RRSIG_NO_KEY,
            &RRSIG_RECORD_ADDED,
            &RRSIG_SERIAL_CHANGED,
            &RRSIG_BAD_LENGTH,
            &RRSIG_INVALID,
            &RRSIG_MISSING,
            &RRSIG_TTL_EXCEEDS_ORIGINAL,
            &RRSIG_EXPIRES_SOON,
            &RRSIG_TTL_MISMATCH,
            &NSEC_MISSING,
            &NSEC_WRONG_NEXT,
            &NSEC_BITMAP_MISMATCH,
            &NSEC3_MISSING,
            &NSEC3_WRONG_NEXT,
            &NSEC3_BITMAP_MISMATCH,
            &NSEC3PARAM_MISSING,
            &DENIAL_MISSING,
            &DENIAL_TYPE_EXISTS,
            &DENIAL_NAME_UNCOVERED,
            &DENIAL_WILDCARD_UNCOVERED,
        ],
    },
    // Signatures are made as they are asked for, so only the order of names can be stale.
    Remedy {
        server: "PowerDNS",
        setup: "live signing",
        command: "pdnsutil rectify-zone ZONE && pdnsutil increase-serial ZONE && pdns_control purge ZONE'$'",
        rules: &[&NSEC_CONTRADICTED, &DENIAL_NAME_UNCOVERED, &DENIAL_NO_ENCLOSER, &DENIAL_WILDCARD_UNCOVERED],
    },
    // BIND and Knot take these parameters from their configuration, which would undo any command.
    Remedy {
        server: "PowerDNS",
        setup: "live signing",
        command: "pdnsutil set-nsec3 ZONE '1 0 0 -' && pdnsutil rectify-zone ZONE \
                  && pdnsutil increase-serial ZONE && pdns_control purge ZONE'$'",
        rules: &[&NSEC3_ITERATIONS, &NSEC3_SALT],
    },
    // These three print the DS to give to the parent. They list keys that do not sign too, so they are no cure for a
    // DS of such a key.
    Remedy {
        server: "BIND",
        setup: "any signing",
        command: "dig @127.0.0.1 DNSKEY ZONE | dnssec-dsfromkey -f - ZONE",
        rules: &[&DS_NO_KEY, &DS_NOT_PUBLISHED],
    },
    Remedy {
        server: "Knot",
        setup: "automatic signing",
        command: "keymgr ZONE ds",
        rules: &[&DS_NO_KEY, &DS_NOT_PUBLISHED],
    },
    Remedy {
        server: "PowerDNS",
        setup: "live signing",
        command: "pdnsutil export-zone-ds ZONE",
        rules: &[&DS_NO_KEY, &DS_NOT_PUBLISHED],
    },
];
