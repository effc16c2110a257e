//! The authoritative servers that a report has heard from, and how bad it is that some are at fault.

use std::collections::HashMap;
use std::net::IpAddr;

use serde::Serialize;

use crate::decide::Status;
use crate::dns::{Attribution, Finding, Found, Heard, Name, Type, value};
use crate::evidence::{Delegations, Evidence, Served};
use crate::rules::{Actor, Deed, Severity};

/// One address of one of a zone's servers.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct AskedServer {
    /// The zone that it was asked as a server of.
    pub zone: String,
    /// Its address, without a port.
    pub address: String,
    /// Its host name, where that is known.
    pub host: Option<String>,
    /// How many queries it got.
    pub queries: usize,
    /// The worst that a finding says of it. `unknown` if it was not heard from, through no fault of its own.
    pub status: Status,
}

/// Gives each finding that names servers their host names, and the command that shows the fault.
pub(crate) fn name_in(
    finding: &mut Finding,
    about: &mut Attribution,
    evidence: Evidence,
    served: &[Served],
    hosts: &HashMap<IpAddr, &Name>,
) {
    about.hosts = about.servers.iter().map(|address| hosts.get(address).map(|&host| host.clone())).collect();
    let of_record =
        finding.records.first().and_then(|&record| evidence.document.message(evidence.record(record).group));
    let reply = of_record
        .or_else(|| served.iter().map(|one| one.reply).find(|reply| finding.places.first() == Some(&reply.place)));
    let shows_it = |one: &&Served| about.servers.first() == Some(&one.address) && !one.reply.witness;
    let same_question = served
        .iter()
        .filter(shows_it)
        .find(|one| reply.is_some_and(|reply| reply.question.as_ref() == Some(one.question)));
    // A finding about a DS is on the parent's record, which the zone's own servers know nothing of.
    let zone = finding.get(value::ZONE);
    let of_type = |rtype| {
        served
            .iter()
            .filter(shows_it)
            .find(|one| one.question.rtype == rtype && Some(&one.question.name) == zone.as_ref())
    };
    let telling = match finding.rule.actor() {
        _ if finding.rule.is_about_servers() => of_type(Type::NS),
        Actor::Registrar => of_type(Type::DNSKEY).or(of_type(Type::DS)),
        _ => same_question,
    };
    let telling = telling.or(same_question).or(served.iter().find(shows_it));
    about.shown_by = finding.take(value::DIG).or_else(|| telling.map(|one| one.dig(evidence)));
}

/// Advice that is right for a whole zone may break its sound servers, or miss that one of them is merely stale.
pub(crate) fn advise_for_some(finding: &mut Finding, about: &mut Attribution, served: &[Served]) {
    let is_at_fault = |one: &&Served| about.servers.contains(&one.address);
    let is_named = |one: &&Served| finding.is_in_zone(&one.zone);
    let own = served.iter().filter(is_at_fault).find(is_named);
    let Some(zone) = own.or(served.iter().rfind(is_at_fault)).map(|one| &one.zone) else { return };
    let has_others = served.iter().any(|one| one.zone == *zone && one.is_answer() && !is_at_fault(&one));
    if !has_others || finding.severity != Severity::Error || finding.rule.is_about_servers() {
        return;
    }
    let mut fix =
        "Other servers do not have this fault. Check that the ones named get the zone's current copy.".to_owned();
    if finding.rule.actor() == Actor::Registrar {
        fix += " Do not change the DS to fit them.";
        about.actor = Some(if own.is_some() { Actor::DnsHost } else { Actor::Parent });
    } else {
        fix += &format!(" If they sign for themselves: {}", finding.fix.as_deref().unwrap_or(finding.rule.fix));
    }
    (finding.fix, finding.replacement) = (Some(fix), None);
    about.has_remedies = false;
}

pub(crate) fn list(served: &[Served], delegations: &Delegations, findings: &[Found]) -> Vec<AskedServer> {
    let hosts = delegations.host_names();
    let server = |tries: &[Served]| AskedServer {
        zone: tries[0].zone.to_string(),
        address: tries[0].address.to_string(),
        host: hosts.get(&tries[0].address).map(ToString::to_string),
        queries: tries.len(),
        status: match findings
            .iter()
            .find(|found| found.is_problem() && found.about.servers.contains(&tries[0].address))
        {
            Some(worst) if worst.is_error() => Status::Error,
            Some(_) => Status::Warning,
            None if tries.iter().all(|one| matches!(one.heard, Heard::Nothing(_))) => Status::Unknown,
            None => Status::Ok,
        },
    };
    served.chunk_by(|a, b| (&a.zone, a.address) == (&b.zone, b.address)).map(server).collect()
}

/// What a server at fault does.
fn deed(found: &Found) -> Option<Deed> {
    let rule = found.finding.rule;
    let otherwise = match found.finding.severity {
        Severity::Info => return None,
        Severity::Error if !rule.is_about_servers() => Deed("gives", "give", "answers that fail validation"),
        _ => Deed("has", "have", "a fault"),
    };
    Some(rule.entry().more.deed.unwrap_or(otherwise))
}

/// "1 of 3 servers gives expired signatures."
pub(crate) fn share_at_fault(served: &[Served], found: &Found) -> Option<String> {
    let mut servers: Vec<(&Name, IpAddr)> = served.iter().map(|one| (&one.zone, one.address)).collect();
    servers.dedup();
    let at_fault = |(_, address): &&(&Name, IpAddr)| found.about.servers.contains(address);
    let named = servers.iter().filter(at_fault).find(|(zone, _)| found.finding.is_in_zone(zone));
    let &(zone, _) = named.or(servers.iter().rfind(at_fault))?;
    let of_zone = || servers.iter().filter(|(other, _)| *other == zone);
    let (faulty, all) = (of_zone().filter(at_fault).count(), of_zone().count());
    let Deed(one, several, rest) = deed(found).filter(|_| all > 1)?;
    Some(match faulty {
        2 if all == 2 => format!("Both servers of {zone:#} {several} {rest}."),
        _ if faulty == all => format!("All {all} servers of {zone:#} {several} {rest}."),
        1 => format!("1 of {all} servers of {zone:#} {one} {rest}."),
        _ => format!("{faulty} of {all} servers of {zone:#} {several} {rest}."),
    })
}

impl Found {
    /// The servers at fault, with their host names where those are known.
    pub(super) fn server_names(&self) -> Vec<String> {
        let named = |(position, address): (usize, &IpAddr)| match self.about.hosts.get(position) {
            Some(Some(host)) => format!("{host:#} ({address})"),
            _ => address.to_string(),
        };
        self.about.servers.iter().enumerate().map(named).collect()
    }
}
