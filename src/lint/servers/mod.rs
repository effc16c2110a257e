//! What is wrong with a zone's authoritative servers, apart from what the validator finds in their answers.

mod copies;
mod delegation;
mod network;
mod protocol;
mod reach;

use std::net::IpAddr;

use crate::dns::words::list;
use crate::dns::{Finding, Findings, Name, value};
use crate::evidence::{Delegations, Evidence, Replies, Served};

/// One zone's servers, and all that they have said.
struct Zone<'z, 'a> {
    evidence: Evidence<'a>,
    replies: &'z Replies<'a>,
    name: &'z Name,
    /// By address.
    served: &'z [Served<'a>],
}

impl<'z, 'a> Zone<'z, 'a> {
    /// What each server has said.
    fn servers(&self) -> impl Iterator<Item = &'z [Served<'a>]> + use<'z, 'a> {
        self.served.chunk_by(|a, b| a.address == b.address)
    }

    /// Reports one fault of several servers, each with an exchange that shows it.
    fn report(&self, finding: Finding, culprits: &[&Served], findings: &mut Findings) {
        let Some(first) = culprits.first() else { return };
        let addresses: Vec<IpAddr> = culprits.iter().map(|one| one.address).collect();
        let cause = format!("{:#} {}", self.name, finding.cause.as_ref().unwrap_or(&finding.message));
        let finding = finding.at(first.reply.place).in_zone(self.name).with(value::DIG, &first.dig(self.evidence));
        findings.push_from(finding.caused_by(cause), &addresses);
    }

    /// "The server 192.0.2.1 of example. gives", from the verb's forms for one and for several.
    fn subject(&self, culprits: &[&Served], [one, several]: [&str; 2]) -> String {
        let mut addresses: Vec<IpAddr> = culprits.iter().map(|culprit| culprit.address).collect();
        addresses.dedup();
        let (noun, verb) = if addresses.len() == 1 { ("server", one) } else { ("servers", several) };
        format!("The {noun} {} of {:#} {verb}", list(addresses), self.name)
    }
}

/// `served` is by zone and then by address.
pub(crate) fn inspect(
    evidence: Evidence,
    replies: &Replies,
    served: &[Served],
    delegations: &Delegations,
    findings: &mut Findings,
) {
    let served = network::without_local_failures(evidence, served, findings);
    for of_zone in served.chunk_by(|a, b| a.zone == b.zone) {
        let zone = Zone { evidence, replies, name: &of_zone[0].zone, served: of_zone };
        reach::inspect(&zone, findings);
        protocol::inspect(&zone, findings);
        copies::inspect(&zone, findings);
    }
    delegation::inspect(evidence, replies, &served, delegations, findings);
}
