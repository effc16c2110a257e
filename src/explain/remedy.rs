//! The commands that fix a finding on common servers, and how long caches delay the fix.

use litemap::LiteMap;
use serde::Serialize;

use crate::dns::words::shell_word;
use crate::dns::{Command, Finding, Type, time};
use crate::dnssec::Rrsig;
use crate::evidence::Evidence;
use crate::rules::{Remedy, Severity};

/// A shell command that helps with a finding, and where it works.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ReportedCommand {
    /// The software that it is for. One server may have several commands.
    pub server: String,
    /// How that server must sign the zone, such as `dnssec-policy`. `None` if the command is not about a zone's signing.
    pub setup: Option<String>,
    /// The command.
    pub command: String,
}

impl ReportedCommand {
    /// `Command` was released without a set-up, so that is looked up again by the finding's code and values.
    pub(crate) fn list(commands: &[Command], code: &str, values: &LiteMap<&'static str, String>) -> Vec<Self> {
        let reported = |Command { server, command }: Command| {
            let zone = values.get("zone");
            let remedy = zone.and_then(|zone| Remedy::all_for(code).find(|remedy| text(remedy, zone) == command));
            Self { server, setup: remedy.map(|remedy| remedy.setup.into()), command }
        };
        commands.iter().cloned().map(reported).collect()
    }

    /// The server with its set-up, such as `BIND with dnssec-policy`.
    pub fn label(&self) -> String {
        self.setup.as_ref().map_or_else(|| self.server.clone(), |setup| format!("{} with {setup}", self.server))
    }
}

impl From<ReportedCommand> for Command {
    fn from(ReportedCommand { server, command, .. }: ReportedCommand) -> Self {
        Self { server, command }
    }
}

fn text(remedy: &Remedy, zone: &str) -> String {
    remedy.command.replace("ZONE", &shell_word(zone))
}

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
        && finding.commands.is_empty()
 // Signing again does not help while a signer has the wrong key.
 && finding.values.get("cause").is_none_or(|cause| cause != "other-key")
        && let Some(zone) = finding.values.get("zone")
    {
        let command = |remedy: &Remedy| Command { server: remedy.server.into(), command: text(remedy, zone) };
        finding.commands = Remedy::all_for(finding.rule.code).map(command).collect();
    }
    if finding.severity == Severity::Error {
        finding.caching = caching(evidence, finding);
    }
}
