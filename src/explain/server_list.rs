//! The authoritative servers that a report has heard from, and how bad it is that some are at fault.

use std::collections::HashMap;
use std::net::IpAddr;

use serde::Serialize;

use super::report::{Report, ReportedFinding, Status};
use crate::dns::{Attribution, Finding, Heard, Name, Type};
use crate::evidence::{Delegations, Evidence, Served};
use crate::rules::{self, Actor, Rule, Severity};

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
    about.hosts = about.servers.iter().map(|address| hosts.get(address).map(ToString::to_string)).collect();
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
    let zone = finding.values.get("zone").and_then(|zone| Name::parse(zone).ok());
    let of_type = |rtype| {
        served
            .iter()
            .filter(shows_it)
            .find(|one| one.question.rtype == rtype && Some(&one.question.name) == zone.as_ref())
    };
    let telling = match finding.rule.actor() {
        _ if rules::SERVERS.contains(&finding.rule) => of_type(Type::NS),
        Actor::Registrar => of_type(Type::DNSKEY).or(of_type(Type::DS)),
        _ => same_question,
    };
    let telling = telling.or(same_question).or(served.iter().find(shows_it));
    about.shown_by = finding.values.remove("dig").or_else(|| telling.map(|one| one.dig(evidence)));
}

/// Advice that is right for a whole zone may break its sound servers, or miss that one of them is merely stale.
pub(crate) fn advise_for_some(finding: &mut Finding, about: &mut Attribution, served: &[Served]) {
    let is_at_fault = |one: &&Served| about.servers.contains(&one.address);
    let is_named =
        |one: &&Served| finding.values.get("zone").is_some_and(|zone| zone.eq_ignore_ascii_case(&one.zone.to_string()));
    let own = served.iter().filter(is_at_fault).find(is_named);
    let Some(zone) = own.or(served.iter().rfind(is_at_fault)).map(|one| &one.zone) else { return };
    let has_others = served.iter().any(|one| one.zone == *zone && one.is_answer() && !is_at_fault(&one));
    if !has_others || finding.severity != Severity::Error || rules::SERVERS.contains(&finding.rule) {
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
    finding.commands.clear();
}

/// The statuses are filled in by `mark`.
pub(crate) fn list(served: &[Served], delegations: &Delegations) -> Vec<AskedServer> {
    let hosts = delegations.host_names();
    let server = |tries: &[Served]| AskedServer {
        zone: tries[0].zone.to_string(),
        address: tries[0].address.to_string(),
        host: hosts.get(&tries[0].address).map(ToString::to_string),
        queries: tries.len(),
        status: if tries.iter().all(|one| matches!(one.heard, Heard::Nothing(_))) {
            Status::Unknown
        } else {
            Status::Ok
        },
    };
    served.chunk_by(|a, b| (&a.zone, a.address) == (&b.zone, b.address)).map(server).collect()
}

pub(crate) fn mark(report: &mut Report) {
    for finding in report.findings.iter().rev().filter(|finding| finding.severity > Severity::Info) {
        let status = if finding.severity == Severity::Error { Status::Error } else { Status::Warning };
        report
            .servers
            .iter_mut()
            .filter(|server| finding.servers.contains(&server.address))
            .for_each(|server| server.status = status);
    }
}

/// What a server at fault does, by the rule that it breaks: the verb for one and for several, and the rest.
fn deed(finding: &ReportedFinding) -> Option<([&'static str; 2], &'static str)> {
    const GIVES: [&str; 2] = ["gives", "give"];
    let deeds: [(&Rule, [&str; 2], &str); 23] = [
        (&rules::RRSIG_EXPIRED, GIVES, "expired signatures"),
        (&rules::RRSIG_MISSING, GIVES, "unsigned answers"),
        (&rules::DNSKEY_MISSING, GIVES, "the zone without its keys"),
        (&rules::RRSIG_NO_KEY, GIVES, "keys and signatures that do not fit together"),
        (&rules::DS_NO_KEY, GIVES, "keys or a DS that do not fit together"),
        (&rules::DENIAL_MISSING, GIVES, "empty answers without proof"),
        (&rules::SERVER_NO_ANSWER, ["does", "do"], "not answer"),
        (&rules::SERVER_LAME, ["does", "do"], "not serve the zone"),
        (&rules::SERVER_FAILS_QUERY, ["fails", "fail"], "some queries"),
        (&rules::SERVER_NO_TCP, ["does", "do"], "not answer over TCP"),
        (&rules::SERVER_NO_UDP, ["does", "do"], "not answer over UDP"),
        (&rules::SERVER_NO_EDNS, ["does", "do"], "not support EDNS"),
        (&rules::SERVER_LOSES_LARGE_ANSWERS, ["loses", "lose"], "large answers"),
        (&rules::SERVER_BAD_COOKIE, ["gets", "get"], "cookies wrong"),
        (&rules::SERVER_CHANGES_CASE, ["gets", "get"], "letter case wrong"),
        (&rules::SERVER_DENIES_PARENT_NAME, ["denies", "deny"], "a name that exists"),
        (&rules::SERVER_IGNORES_DO, ["ignores", "ignore"], "the DO bit"),
        (&rules::SERVER_ANSWERS_DIFFER, GIVES, "other answers"),
        (&rules::NS_DIFFERS, ["is", "are"], "in only one of the two NS lists"),
        (&rules::GLUE_DIFFERS, ["has", "have"], "glue that differs"),
        (&rules::DS_DIFFERS, GIVES, "other DS records"),
        (&rules::CDS_DIFFERS, ["asks", "ask"], "for other DS records"),
        (&rules::SERVER_SERIAL_BEHIND, ["is", "are"], "behind the others"),
    ];
    let is_servers_own = rules::SERVERS.iter().any(|rule| rule.code == finding.code);
    let otherwise = match finding.severity {
        Severity::Info => return None,
        Severity::Error if !is_servers_own => (GIVES, "answers that fail validation"),
        _ => (["has", "have"], "a fault"),
    };
    Some(deeds.iter().find(|(rule, ..)| rule.code == finding.code).map_or(otherwise, |&(_, verbs, rest)| (verbs, rest)))
}

/// "1 of 3 servers gives expired signatures."
pub(super) fn share_at_fault(report: &Report, finding: &ReportedFinding) -> Option<String> {
    let at_fault = |server: &&AskedServer| finding.servers.contains(&server.address);
    let named = report.servers.iter().filter(at_fault).find(|server| finding.values.get("zone") == Some(&server.zone));
    let zone = &named.or(report.servers.iter().rfind(at_fault))?.zone;
    let of_zone = || report.servers.iter().filter(|server| server.zone == *zone);
    let (faulty, all) = (of_zone().filter(at_fault).count(), of_zone().count());
    let ([one, several], rest) = deed(finding).filter(|_| all > 1)?;
    Some(match faulty {
        2 if all == 2 => format!("Both servers of {zone} {several} {rest}."),
        _ if faulty == all => format!("All {all} servers of {zone} {several} {rest}."),
        1 => format!("1 of {all} servers of {zone} {one} {rest}."),
        _ => format!("{faulty} of {all} servers of {zone} {several} {rest}."),
    })
}
