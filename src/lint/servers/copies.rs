//! Servers whose copies of a zone differ, though each may be valid by itself.

use super::Zone;
use crate::dns::words::list;
use crate::dns::{Finding, Findings, Name, Question, Rcode, Section, Type, sort, value};
use crate::dnssec::Soa;
use crate::evidence::{ReplyKind, Served};
use crate::rules::{self, Rule};

/// The canonical data of an RRset's records, in order.
type Contents = Vec<Vec<u8>>;

impl<'z, 'a> Zone<'z, 'a> {
    /// One answer from each server that gave any.
    fn answers(&self, question: &Question) -> Vec<(&'z Served<'a>, Contents)> {
        let is_answer = |one: &&Served| {
            one.question == question
                && one.is_answer()
                && !one.reply.witness
                && self.replies.kind(one.reply) == ReplyKind::Answer
        };
        let contents = |one: &Served| {
            let rrsets = self.replies.section(one.reply, Section::Answer).filter(|rrset| rrset.owner == question.name);
            let records = rrsets.flat_map(|rrset| self.evidence.records(&self.evidence.distinct_members(rrset)));
            let mut data: Contents =
                records.map(|record| self.evidence.registry.canonical_rdata(record).into_owned()).collect();
            sort::ascending(&mut data);
            data
        };
        self.servers().filter_map(|server| server.iter().rfind(is_answer)).map(|one| (one, contents(one))).collect()
    }
}

/// Serials are compared only between copies from one primary, since each provider of a zone counts for itself.
fn lagging_serials(zone: &Zone, findings: &mut Findings) {
    let answers = zone.answers(&Question::new(zone.name, Type::SOA));
    let soa = |(one, data): &(&'_ Served, Contents)| {
        Some((one.address, Name::split(data.first()?)?.0, Soa::parse(data.first()?)?.serial))
    };
    let soas: Vec<_> = answers.iter().filter_map(soa).collect();
    // RFC 1982 3.2.
    let later_than = |primary: &Name, serial: u32| {
        let later = soas.iter().filter(|(_, other, its)| other == primary && (its.wrapping_sub(serial) as i32) > 0);
        later.map(|(.., its)| *its).max_by_key(|its| its.wrapping_sub(serial))
    };
    let behind: Vec<_> = soas
        .iter()
        .filter_map(|(address, primary, serial)| Some((address, serial, later_than(primary, *serial)?)))
        .collect();
    let Some((_, serial, latest)) = behind.first() else { return };
    let culprits: Vec<&Served> = answers
        .iter()
        .map(|(one, _)| *one)
        .filter(|one| behind.iter().any(|(address, ..)| **address == one.address))
        .collect();
    let message =
        format!("{} behind: at serial {serial}, where another has {latest}.", zone.subject(&culprits, ["is", "are"]));
    let finding =
        Finding::new(&rules::SERVER_SERIAL_BEHIND, message).value("serial", serial).value("latest_serial", latest);
    zone.report(finding, &culprits, findings);
}

/// Where no version has most of the servers, none is at fault more than another, and the message names them all.
fn differing(zone: &Zone, question: &Question, rule: &'static Rule, findings: &mut Findings) {
    let answers = zone.answers(question);
    let holders = |version: &Contents| answers.iter().filter(|(_, other)| other == version).count();
    let Some((_, usual)) = answers.iter().max_by_key(|(_, version)| (holders(version), !version.is_empty())) else {
        return;
    };
    let (with_usual, others): (Vec<_>, Vec<_>) = answers.iter().partition(|(_, version)| version == usual);
    let culprits: Vec<&Served> = others.iter().map(|(one, _)| *one).collect();
    let Some(first) = culprits.first() else { return };
    let title = zone.evidence.question_title(question);
    let rest = list(with_usual.iter().map(|(one, _)| one.address));
    let finding = Finding::new(
        rule,
        format!("{} another answer for {title} than {rest}.", zone.subject(&culprits, ["gives", "give"])),
    );
    // Different data may be meant. That a name has none at some servers is not.
    let is_only_other_data = *rule == rules::SERVER_ANSWERS_DIFFER
        && question.rtype != Type::NS
        && answers.iter().all(|(_, version)| !version.is_empty());
    let finding = if is_only_other_data { finding.severity(rules::Severity::Info) } else { finding };
    if others.iter().all(|(_, version)| holders(version) < with_usual.len()) {
        zone.report(finding.caused_by(&question.name), &culprits, findings);
    } else {
        findings.push(
            finding
                .at(first.reply.place)
                .in_zone(zone.name)
                .with(value::DIG, &first.dig(zone.evidence))
                .caused_by(&question.name),
        );
    }
}

/// RFC 8020 2: a name with anything below it exists.
fn denied_parents(zone: &Zone, findings: &mut Findings) {
    let has_answer =
        |one: &Served| zone.replies.section(one.reply, Section::Answer).any(|rrset| rrset.owner == one.question.name);
    let mut culprits = Vec::new();
    for server in zone.servers() {
        let mut denials = server.iter().filter(|one| {
            one.is_answer() && one.reply.rcode == Rcode::NXDOMAIN && !one.reply.witness && !has_answer(one)
        });
        culprits.extend(denials.find(|denial| {
            let later = &server[server.partition_point(|one| one.question.name <= denial.question.name)..];
            let mut below = later.iter().take_while(|one| one.question.name.is_below(&denial.question.name));
            below.any(|one| has_answer(one) || zone.replies.kind(one.reply) == ReplyKind::Referral)
        }));
    }
    let Some(first) = culprits.first() else { return };
    let message = format!(
        "{} NXDOMAIN for {:#}, though there are names below it.",
        zone.subject(&culprits, ["says", "say"]),
        first.question.name
    );
    zone.report(Finding::new(&rules::SERVER_DENIES_PARENT_NAME, message), &culprits, findings);
}

pub(super) fn inspect(zone: &Zone, findings: &mut Findings) {
    lagging_serials(zone, findings);
    if !findings.has(&rules::SERVER_SERIAL_BEHIND) && zone.evidence.probe().is_some() {
        let is_data = |question: &&Question| {
            !matches!(
                question.rtype,
                Type::SOA
                    | Type::DS
                    | Type::DNSKEY
                    | Type::CDS
                    | Type::CDNSKEY
                    | Type::NSEC
                    | Type::NSEC3PARAM
                    | Type::ANY
            )
        };
        let mut seen = std::collections::HashSet::new();
        for question in zone
            .served
            .iter()
            .map(|one| one.question)
            .filter(is_data)
            .filter(|question| seen.insert(*question))
            .take(crate::limits::QUERIES)
        {
            differing(zone, question, &rules::SERVER_ANSWERS_DIFFER, findings);
        }
    }
    for rtype in [Type::CDS, Type::CDNSKEY] {
        differing(zone, &Question::new(zone.name, rtype), &rules::CDS_DIFFERS, findings);
    }
    let mut children: Vec<&Name> =
        zone.served.iter().filter(|one| one.question.rtype == Type::DS).map(|one| &one.question.name).collect();
    sort::ascending(&mut children);
    children.dedup();
    for child in children.into_iter().take(crate::limits::QUERIES) {
        differing(zone, &Question::new(child, Type::DS), &rules::DS_DIFFERS, findings);
    }
    denied_parents(zone, findings);
}
