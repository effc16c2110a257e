//! The commands that fix a finding on common servers, and how long caches delay the fix.

use super::checker::Checker;
use crate::dns::{Command, Finding, Type, time};
use crate::dnssec::Rrsig;
use crate::rules::Severity;

const SERVERS: [&str; 3] = ["BIND", "Knot", "PowerDNS"];
const SIGN: [&str; 3] =
    ["rndc sign ZONE", "knotc zone-sign ZONE", "pdnsutil rectify-zone ZONE && pdnsutil increase-serial ZONE"];
const SHOW_DS: [&str; 3] =
    ["dig @localhost DNSKEY ZONE | dnssec-dsfromkey -f - ZONE", "keymgr ZONE ds", "pdnsutil export-zone-ds ZONE"];
const PLAIN_NSEC3: [&str; 3] = [
    "rndc signing -nsec3param 1 0 0 - ZONE",
    "knotc conf-begin && knotc conf-set 'policy[YOUR_POLICY].nsec3-iterations' 0 && knotc conf-set 'policy[YOUR_POLICY].nsec3-salt-length' 0 && knotc conf-commit",
    "pdnsutil set-nsec3 ZONE '1 0 0 -' && pdnsutil rectify-zone ZONE",
];

/// A name as one shell word that no program takes for an option.
fn shell_word(name: &str) -> String {
    let name = name.strip_prefix(['-', '+']).map_or(name.into(), |rest| format!("\\{:03}{rest}", name.as_bytes()[0]));
    if name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c)) {
        name
    } else {
        format!("'{}'", name.replace('\'', "'\\''"))
    }
}

fn commands_for(finding: &Finding) -> Option<[&'static str; 3]> {
    let (code, fix) = (finding.rule.code, finding.rule.fix.to_ascii_lowercase());
    match code {
        "nsec3-iterations" | "nsec3-salt" => Some(PLAIN_NSEC3),
        "ds-no-key" | "ds-key-revoked" | "ds-key-not-signing" | "ds-key-unusable" | "ds-not-published" => Some(SHOW_DS),
        // Signing again is no help where the signer itself must be corrected first.
        _ if ["sign the zone again", "sign again", "sign it again"].iter().any(|advice| fix.contains(advice))
            && !fix.starts_with("correct") =>
        {
            Some(SIGN)
        }
        _ => None,
    }
}

impl Checker<'_> {
    fn caching(&self, finding: &Finding) -> Option<String> {
        let record = self.record(*finding.records.first()?);
        let (what, ttl) = match record.rtype {
            Type::RRSIG => ("the old records and signatures", Rrsig::parse(&record.rdata)?.original_ttl),
            Type::DS if record.ttl_given => ("the old DS", self.full_ttl(finding.records[0])),
            Type::DNSKEY | Type::NSEC | Type::NSEC3 if record.ttl_given => {
                ("the old records", self.full_ttl(finding.records[0]))
            }
            Type::DS => {
                return Some(
                    "After the fix, resolvers may keep the old DS for its TTL, often up to a day or two.".into(),
                );
            }
            _ => return None,
        };
        Some(format!("After the fix, resolvers may keep {what} for up to {}.", time::span(ttl.into())))
    }

    pub fn add_remedies(&self, finding: &mut Finding) {
        if let Some((commands, zone)) =
            commands_for(finding).zip(finding.values.get("zone")).filter(|_| finding.severity > Severity::Info)
        {
            let command = |(server, command): (&str, &str)| Command {
                server: server.into(),
                command: command.replace("ZONE", &shell_word(zone)),
            };
            finding.commands = SERVERS.into_iter().zip(commands).map(command).collect();
        }
        if finding.severity == Severity::Error {
            finding.caching = self.caching(finding);
        }
    }
}
