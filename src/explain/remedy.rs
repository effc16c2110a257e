//! The commands that fix a finding on common servers, and how long caches delay the fix.

use serde::Serialize;

use crate::dns::value::{self, SignatureCause};
use crate::dns::words::shell_word;
use crate::dns::{Attribution, Command, Finding, Name, Type, time};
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
    /// The finding's own commands, and those of its rule's entry if they apply.
    pub(crate) fn list(finding: &Finding, has_remedies: bool) -> Vec<Self> {
        let own = finding.commands.iter().cloned().map(Self::from);
        let remedies = finding
            .get(value::ZONE)
            .filter(|_| has_remedies)
            .into_iter()
            .flat_map(|zone| finding.rule.entry().more.commands.iter().map(move |remedy| Self::of(remedy, &zone)));
        own.chain(remedies).collect()
    }

    fn of(remedy: &Remedy, zone: &Name) -> Self {
        let command = remedy.command.replace("ZONE", &shell_word(&zone.to_string()));
        Self { server: remedy.server.into(), setup: Some(remedy.setup.into()), command }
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

impl From<Command> for ReportedCommand {
    fn from(Command { server, command }: Command) -> Self {
        Self { server, setup: None, command }
    }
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

pub(crate) fn add(evidence: Evidence, finding: &mut Finding, about: &mut Attribution) {
    // Signing again does not help while a signer has the wrong key.
    about.has_remedies = finding.severity > Severity::Info
        && finding.commands.is_empty()
        && finding.get(value::CAUSE) != Some(SignatureCause::OtherKey);
    if finding.severity == Severity::Error {
        finding.caching = caching(evidence, finding);
    }
}
