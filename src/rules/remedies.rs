//! The commands that are known to fix findings.
//!
//! www/tests/remedies.spec.ts proves each command on the real server, for each rule whose entry names it.

pub(crate) struct Remedy {
    pub server: &'static str,
    /// How the server must sign the zone for the command to work.
    pub setup: &'static str,
    /// Shell text, with ZONE for the zone's name.
    pub command: &'static str,
}

/// It only adds signatures: bad and expired ones stay, and so does a broken chain.
pub(super) static BIND_SIGN: Remedy = Remedy { server: "BIND", setup: "dnssec-policy", command: "rndc sign ZONE" };

/// Signing the signed file keeps its keys and NSEC3 parameters, and raises the serial that secondaries have.
/// It also keeps signatures that start in the future, so it is no cure for those.
pub(super) static BIND_SIGN_FILE: Remedy = Remedy {
    server: "BIND",
    setup: "dnssec-signzone",
    command: r#"dnssec-signzone -K "$KEY_DIR" -N increment -o ZONE -f "$SIGNED_FILE" "$SIGNED_FILE" && rndc reload ZONE"#,
};

pub(super) static KNOT_SIGN: Remedy =
    Remedy { server: "Knot", setup: "automatic signing", command: "knotc zone-sign ZONE" };

/// Signatures are made as they are asked for, so only the order of names can be stale.
pub(super) static POWERDNS_RECTIFY: Remedy = Remedy {
    server: "PowerDNS",
    setup: "live signing",
    command: "pdnsutil rectify-zone ZONE && pdnsutil increase-serial ZONE && pdns_control purge ZONE'$'",
};

/// BIND and Knot take these parameters from their configuration, which would undo any command.
pub(super) static POWERDNS_SET_NSEC3: Remedy = Remedy {
    server: "PowerDNS",
    setup: "live signing",
    command: "pdnsutil set-nsec3 ZONE '1 0 0 -' && pdnsutil rectify-zone ZONE \
              && pdnsutil increase-serial ZONE && pdns_control purge ZONE'$'",
};

// These three print the DS to give to the parent. They list keys that do not sign too, so they are no cure for a DS of
// such a key.
pub(super) static BIND_DS: Remedy =
    Remedy { server: "BIND", setup: "any signing", command: "dig @127.0.0.1 DNSKEY ZONE | dnssec-dsfromkey -f - ZONE" };
pub(super) static KNOT_DS: Remedy = Remedy { server: "Knot", setup: "automatic signing", command: "keymgr ZONE ds" };
pub(super) static POWERDNS_DS: Remedy =
    Remedy { server: "PowerDNS", setup: "live signing", command: "pdnsutil export-zone-ds ZONE" };
