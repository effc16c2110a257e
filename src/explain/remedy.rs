//! The commands that fix a finding on common servers, and how long caches delay the fix.

use crate::dns::words::shell_word;
use crate::dns::{Command, Finding, Type, time};
use crate::dnssec::Rrsig;
use crate::evidence::Evidence;
use crate::rules::{self, Rule, Severity};

const SERVERS: [&str; 3] = ["BIND", "Knot", "PowerDNS"];

/// A command for each of `SERVERS`, with ZONE for the zone's name, and the findings that it fixes.
struct Remedy {
    commands: [&'static str; 3],
    rules: &'static [&'static Rule],
}

static REMEDIES: [Remedy; 3] = [
    // Signing again is no help where the signer itself must be corrected first.
    Remedy {
        commands: [
            "rndc sign ZONE",
            "knotc zone-sign ZONE",
            "pdnsutil rectify-zone ZONE && pdnsutil increase-serial ZONE",
        ],
        rules: &[
            &rules::DNSKEY_BAD_PROTOCOL,
            &rules::RRSIG_EXPIRED,
            &rules::RRSIG_NOT_YET_VALID,
            &rules::RRSIG_NO_KEY,
            &rules::RRSIG_KEY_UNUSABLE,
            &rules::RRSIG_RECORD_ADDED,
            &rules::RRSIG_SERIAL_CHANGED,
            &rules::RRSIG_BAD_LENGTH,
            &rules::RRSIG_INVALID,
            &rules::RRSIG_MISSING,
            &rules::RRSIG_TTL_EXCEEDS_ORIGINAL,
            &rules::RRSIG_EXPIRES_SOON,
            &rules::RRSIG_TTL_MISMATCH,
            &rules::ZONE_NO_NS,
            &rules::NSEC_MISSING,
            &rules::NSEC_WRONG_NEXT,
            &rules::NSEC_BITMAP_MISMATCH,
            &rules::NSEC3_MISSING,
            &rules::NSEC3_WRONG_NEXT,
            &rules::NSEC3_BITMAP_MISMATCH,
            &rules::NSEC3_UNUSABLE,
            &rules::NSEC3PARAM_MISSING,
            &rules::NSEC_CONTRADICTED,
            &rules::NSEC_TTL,
            &rules::RRSET_TTL_MIXED,
            &rules::DENIAL_MISSING,
            &rules::DENIAL_TYPE_EXISTS,
            &rules::DENIAL_NAME_UNCOVERED,
            &rules::DENIAL_NO_ENCLOSER,
            &rules::DENIAL_WILDCARD_UNCOVERED,
        ],
    },
    Remedy {
        commands: [
            "dig @localhost DNSKEY ZONE | dnssec-dsfromkey -f - ZONE",
            "keymgr ZONE ds",
            "pdnsutil export-zone-ds ZONE",
        ],
        rules: &[
            &rules::DS_NO_KEY,
            &rules::DS_KEY_REVOKED,
            &rules::DS_KEY_NOT_SIGNING,
            &rules::DS_KEY_UNUSABLE,
            &rules::DS_NOT_PUBLISHED,
        ],
    },
    Remedy {
        commands: [
            "rndc signing -nsec3param 1 0 0 - ZONE",
            "knotc conf-begin && knotc conf-set 'policy[YOUR_POLICY].nsec3-iterations' 0 \
             && knotc conf-set 'policy[YOUR_POLICY].nsec3-salt-length' 0 && knotc conf-commit",
            "pdnsutil set-nsec3 ZONE '1 0 0 -' && pdnsutil rectify-zone ZONE",
        ],
        rules: &[&rules::NSEC3_ITERATIONS, &rules::NSEC3_SALT],
    },
];

fn caching(evidence: Evidence, finding: &Finding) -> Option<String> {
    let &index = finding.records.first()?;
    let record = evidence.record(index);
    let (what, ttl) = match record.rtype {
        Type::RRSIG => ("the old records and signatures", Rrsig::parse(&record.rdata)?.original_ttl),
        Type::DS if record.ttl_given => ("the old DS", evidence.full_ttl(index)),
        Type::DNSKEY | Type::NSEC | Type::NSEC3 if record.ttl_given => ("the old records", evidence.full_ttl(index)),
        Type::DS => {
            return Some("After the fix, resolvers may keep the old DS for its TTL, often up to a day or two.".into());
        }
        _ => return None,
    };
    Some(format!("After the fix, resolvers may keep {what} for up to {}.", time::span(ttl.into())))
}

pub(crate) fn add(evidence: Evidence, finding: &mut Finding) {
    if finding.severity > Severity::Info
        && let Some(remedy) = REMEDIES.iter().find(|remedy| remedy.rules.contains(&finding.rule))
        && let Some(zone) = finding.values.get("zone")
    {
        let zone = shell_word(zone);
        let command = |(server, command): (&str, &str)| Command {
            server: server.into(),
            command: command.replace("ZONE", &zone),
        };
        finding.commands = SERVERS.into_iter().zip(remedy.commands).map(command).collect();
    }
    if finding.severity == Severity::Error {
        finding.caching = caching(evidence, finding);
    }
}
