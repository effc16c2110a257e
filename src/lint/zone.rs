//! What must be where in a whole zone (RFC 4035 2). Signatures and denials are the validator's.

use super::zonemd;
use crate::dns::words::count;
use crate::dns::{ExhibitId, Extent, Finding, Findings, Name, Record, Type, sort};
use crate::dnssec::{Algorithm, Dnskey, Nsec3, Soa, algorithm};
use crate::evidence::{Evidence, Node, NotWhole, Role, Rrset, SourceId, Zone};
use crate::rules::{self, Rule, Severity};
use crate::validate::{Anchors, nsec3_chains, served_parameters};

impl Zone<'_> {
    /// A finding about this zone.
    pub fn finding(&self, rule: &'static Rule, message: String) -> Finding {
        Finding::new(rule, message).in_zone(self.apex)
    }
}

/// Says why records with an SOA were not checked as a whole zone.
pub(crate) fn not_whole(evidence: Evidence, findings: &mut Findings) {
    for (record, reason) in &evidence.index.not_whole {
        let words = match reason {
            NotWhole::NoSoa => "it has no SOA".into(),
            NotWhole::OriginUnknown => "its origin is not known".into(),
            NotWhole::Tangled { outer } => {
                format!("the records of {outer:#} and {:#} cannot be told apart", evidence.record(*record).owner)
            }
            NotWhole::NoDenialRecords => "it has no NSEC or NSEC3 records, which a signed zone must have".into(),
            NotWhole::StopsEarly => "it starts as a zone file does, and stops after a few records".into(),
            NotWhole::FewAnswers => "it looks like a few answers".into(),
        };
        let finding = Finding::new(&rules::ZONE_NOT_WHOLE, format!("This was not checked as a whole zone: {words}."));
        let severity = if *reason == NotWhole::FewAnswers { Severity::Info } else { Severity::Warning };
        findings.push(finding.on(*record).severity(severity));
    }
}

/// Records that stand in a zone's file, and are not in that zone.
pub(super) fn outside_data(evidence: Evidence, zones: &[Zone], outside: &[&Rrset], findings: &mut Findings) {
    let mut by_file: Vec<(ExhibitId, &Zone)> = zones.iter().map(|zone| (evidence.exhibit_of(zone.soa), zone)).collect();
    sort::by_key(&mut by_file, |&(file, _)| file);
    for rrset in outside.iter().filter(|rrset| rrset.zone_file().is_none()) {
        let SourceId::Text(file) = rrset.source else { continue };
        let Ok(found) = by_file.binary_search_by_key(&file, |&(file, _)| file) else { continue };
        let zone = by_file[found].1;
        let is_parents_ds =
            rrset.rtype == Type::DS && zones.binary_search_by(|zone| zone.apex.cmp(&rrset.owner)).is_ok();
        if !is_parents_ds {
            let message = format!("{} is outside the zone {:#}.", evidence.title(rrset), zone.apex);
            findings.push(zone.finding(&rules::ZONE_OUTSIDE_DATA, message).on(evidence.index.first(rrset)).merged());
        }
    }
}

/// Two versions of a zone may be pasted together, but no server would load them as one zone file.
pub(super) fn versions_in_one_file(evidence: Evidence, zones: &[Zone], findings: &mut Findings) {
    for pair in zones.windows(2).filter(|pair| evidence.extent_at(pair[0].soa) == Extent::ReadAsZone) {
        let (first, second) = (evidence.record(pair[0].soa), evidence.record(pair[1].soa));
        if first.owner == second.owner
            && evidence.exhibit_of(pair[0].soa) == evidence.exhibit_of(pair[1].soa)
            && first.rdata != second.rdata
        {
            findings.push(soa_conflict(&pair[1], pair[1].soa));
        }
    }
}

fn soa_conflict(zone: &Zone, second: usize) -> Finding {
    zone.finding(&rules::ZONE_SOA_CONFLICT, format!("{:#} has more than one SOA.", zone.apex)).on(second)
}

/// The root's anchors are above every zone, so this is about anchors that the user gave.
pub(super) fn without_anchor(zone: &Zone, anchors: &Anchors) -> Option<Finding> {
    let finding = || zone.finding(&rules::ANCHOR_MISSING, format!("No trust anchor is at or above {:#}.", zone.apex));
    anchors.above(zone.apex).next().is_none().then(finding)
}

/// A file came beside the zones, evidently as their DS, and a zone is left without one.
pub(crate) fn without_ds(evidence: Evidence, zone: &Zone, zones: &[Zone], anchors: &Anchors) -> Option<Finding> {
    let is_read_as_zone = evidence.extent_at(zone.soa) == Extent::ReadAsZone;
    let is_zone = |name: &Name| zones.binary_search_by(|zone| zone.apex.cmp(name)).is_ok();
    let has_ds = evidence.index.records(zone.apex, Type::DS).next().is_some();
    let has_parent = zone.apex.ancestors().skip(1).any(|name| is_zone(&name));
    if has_ds || has_parent || (!is_read_as_zone && anchors.at(zone.apex).next().is_some()) {
        return None;
    }
    let document = evidence.document;
    let is_others_ds = |record: &Record| {
        let has_keys = || evidence.index.records(&record.owner, Type::DNSKEY).next().is_some();
        record.rtype == Type::DS && !has_keys()
    };
    document.stretches().filter(|one| evidence.case().exhibits.binary_search(&one.exhibit).is_ok()).find_map(|one| {
        let (exhibit, records) = (document.exhibit(one.exhibit), &document.records[one.records]);
        let zone_name = zone.apex;
        let message = match records.first() {
            None if exhibit.is_blank => format!("A file that was given with the zone {zone_name:#} has no DS for it."),
            Some(ds)
                if one.exhibit != evidence.exhibit_of(zone.soa)
                    && exhibit.extent != Extent::Excerpt
                    && records.iter().all(is_others_ds) =>
            {
                format!("The DS is for {:#}, but the zone is {zone_name:#}.", ds.owner)
            }
            _ => return None,
        };
        Some(zone.finding(&rules::DS_NOT_GIVEN, message).at(records.first().map_or(exhibit.place, |ds| ds.place)))
    })
}

pub(super) fn meta_types(evidence: Evidence, findings: &mut Findings) {
    let is_in_zone_file = |index: usize| evidence.index.zone_file(index).is_some() && evidence.record(index).is_loose();
    for index in evidence.case().record_indices() {
        let record = evidence.record(index);
        if record.rtype.is_pseudo() && is_in_zone_file(index) {
            let message = format!(
                "{:#} has type {}, which cannot be in a zone.",
                record.owner,
                evidence.registry.name(record.rtype)
            );
            findings.push(Finding::new(&rules::META_TYPE_IN_ZONE, message).on(index));
        }
    }
}

pub(crate) fn inspect(evidence: Evidence, zone: &Zone, findings: &mut Findings) {
    inspect_apex(evidence, zone, findings);
    let algorithms = key_algorithms(evidence, zone);
    let negative_ttl =
        Soa::parse(&evidence.record(zone.soa).rdata).map(|soa| soa.minimum.min(evidence.record(zone.soa).ttl));
    for node in &zone.nodes {
        for rrset in node.sets() {
            let problems = [
                other_class(evidence, zone, rrset).or_else(|| misplaced(evidence, node, rrset)),
                odd_signatures(evidence, node, rrset, &algorithms),
                wrong_ttl(evidence, rrset, negative_ttl),
            ];
            for Problem { rule, predicate, record } in problems.into_iter().flatten() {
                let finding = zone.finding(rule, format!("{} {predicate}.", evidence.title(rrset))).on(record);
                findings.push(finding.caused_by(format!("{:#} {predicate}", zone.apex)));
            }
        }
    }
    zonemd::inspect(evidence, zone, findings);
    if zone.is_signed {
        inspect_denial_chains(evidence, zone, findings);
    }
}

fn inspect_apex(evidence: Evidence, zone: &Zone, findings: &mut Findings) {
    let apex = &zone.nodes[0];
    let name = zone.apex;
    let mut note = |rule, record: usize, message: String| findings.push(zone.finding(rule, message).on(record));
    let names = zone.nodes.iter().filter(|node| node.role != Role::Hash).count() + evidence.document.names_set_aside;
    note(&rules::ZONE_WHOLE, zone.soa, format!("{name:#} was checked as a whole zone of {}.", count(names, "name")));
    if apex.get(Type::NS).is_none() {
        note(&rules::ZONE_NO_NS, zone.soa, format!("{name:#} has no NS records."));
    }
    let is_loose = |ds: &&Rrset| ds.has_members() && matches!(ds.source, SourceId::Text(_));
    if let Some(ds) = evidence.index.find(name, Type::DS).iter().find(is_loose) {
        // BIND would refuse the file.
        let is_in_file = evidence.extent_at(zone.soa) == Extent::ReadAsZone
            && ds.source == SourceId::Text(evidence.exhibit_of(zone.soa));
        let finding = zone.finding(&rules::DS_AT_APEX, format!("The DS at {name:#} was taken as the parent's."));
        let finding = finding.on(evidence.index.first(ds));
        let fix = "Take it out of the zone file before a server loads that.";
        findings.push(if is_in_file { finding.severity(Severity::Warning).fix(fix) } else { finding });
    }
    let second_soa = apex.get(Type::SOA).and_then(|soa| evidence.distinct_members(soa).get(1).copied());
    findings.extend(second_soa.map(|second| soa_conflict(zone, second)));
    if !zone.is_signed {
        let severity = if apex.get(Type::DNSKEY).is_some() { Severity::Warning } else { Severity::Info };
        let finding = zone.finding(&rules::ZONE_NOT_SIGNED, format!("{name:#} is not signed."));
        findings.push(finding.on(zone.soa).severity(severity));
    }
}

fn keys<'a>(evidence: Evidence<'a>, rrset: Option<&Rrset>) -> Vec<(usize, Dnskey<'a>)> {
    let records = rrset.map_or(&[][..], |rrset| evidence.index.members(rrset));
    records.iter().filter_map(|&record| Some((record, Dnskey::parse(&evidence.record(record).rdata)?))).collect()
}

/// The algorithms with which every RRset must be signed (RFC 4035 2.2).
fn key_algorithms(evidence: Evidence, zone: &Zone) -> Vec<u8> {
    let keys = keys(evidence, zone.nodes[0].get(Type::DNSKEY));
    let current = keys.iter().filter(|(_, key)| key.is_zone_key() && !key.has(Dnskey::REVOKE));
    let mut algorithms: Vec<u8> = current.map(|(_, key)| key.algorithm).collect();
    sort::ascending(&mut algorithms);
    algorithms.dedup();
    algorithms
}

/// Something wrong with an RRset, as the end of a sentence that starts with its name and type.
struct Problem {
    rule: &'static Rule,
    predicate: String,
    record: usize,
}

fn other_class(evidence: Evidence, zone: &Zone, rrset: &Rrset) -> Option<Problem> {
    let class = evidence.record(zone.soa).class;
    (rrset.class != class).then(|| Problem {
        rule: &rules::ZONE_CLASS_MIXED,
        predicate: format!("has class {}, in a zone of class {class}", rrset.class),
        record: evidence.index.first(rrset),
    })
}

fn misplaced(evidence: Evidence, node: &Node, rrset: &Rrset) -> Option<Problem> {
    let has_zone_key = || keys(evidence, Some(rrset)).iter().any(|(_, key)| key.has(Dnskey::ZONE));
    // RFC 9615 3.2.
    let is_signal = || rrset.owner.labels().any(|label| label == b"_signal");
    let (rule, predicate) = match (node.role, rrset.rtype) {
        _ if !rrset.has_members() => return None,
        (Role::Occluded, Type::NSEC) => (&rules::NSEC_UNEXPECTED, "is below a delegation or DNAME"),
        (Role::Delegation, Type::DNAME) => (&rules::DNAME_CONFLICT, "is at a delegation"),
        (Role::Delegation, Type::NS) if rrset.owner.is_wildcard() => (&rules::WILDCARD_NS, "is at a wildcard"),
        (Role::Delegation, Type::NS | Type::DS | Type::NSEC) => return None,
        (Role::Delegation | Role::Occluded, Type::A | Type::AAAA) => return None,
        (Role::Delegation | Role::Occluded, _) => (&rules::ZONE_OCCLUDED_DATA, "is hidden by a delegation or DNAME"),
        (Role::Ordinary, Type::DS) => (&rules::DS_WITHOUT_NS, "has no NS beside it"),
        (Role::Ordinary, Type::DNSKEY) if has_zone_key() => (&rules::DNSKEY_NOT_AT_APEX, "is not at the apex"),
        (Role::Ordinary, Type::CDS | Type::CDNSKEY) if !is_signal() => (&rules::CDS_NOT_AT_APEX, "is not at the apex"),
        _ => return None,
    };
    Some(Problem { rule, predicate: predicate.into(), record: evidence.index.first(rrset) })
}

fn odd_signatures(evidence: Evidence, node: &Node, rrset: &Rrset, algorithms: &[u8]) -> Option<Problem> {
    let signatures = evidence.index.signatures(rrset);
    let &first = signatures.first()?;
    let unexpected =
        |predicate: &str| Problem { rule: &rules::RRSIG_UNEXPECTED, predicate: predicate.into(), record: first };
    if !rrset.has_members() {
        return Some(unexpected("has a signature, and no records"));
    }
    if !node.is_authoritative(rrset) {
        return Some(unexpected("is signed, and is not this zone's to sign"));
    }
    // An RRSIG's algorithm follows its two bytes of type.
    let signs_with = |number: &u8| signatures.iter().any(|&index| evidence.record(index).rdata.get(2) == Some(number));
    let &missing = algorithms.iter().find(|number| !signs_with(number))?;
    let predicate = format!("has no signature with algorithm {}", algorithm::describe(missing));
    Some(Problem { rule: &rules::RRSIG_ALGORITHM_MISSING, predicate, record: evidence.index.first(rrset) })
}

/// `negative_ttl` is the most that a denial record may have (RFC 9077 3).
fn wrong_ttl(evidence: Evidence, rrset: &Rrset, negative_ttl: Option<u32>) -> Option<Problem> {
    let record = evidence.index.first(rrset);
    let mut ttls = evidence.index.members(rrset).iter().map(|&index| evidence.record(index).ttl);
    let ttl = ttls.next()?;
    if ttls.any(|other| other != ttl) {
        return Some(Problem {
            rule: &rules::RRSET_TTL_MIXED,
            predicate: "has records with different TTLs".into(),
            record,
        });
    }
    let most = negative_ttl.filter(|&most| matches!(rrset.rtype, Type::NSEC | Type::NSEC3) && ttl > most)?;
    Some(Problem { rule: &rules::NSEC_TTL, predicate: format!("has TTL {ttl}, where the SOA allows {most}"), record })
}

/// Denial records that servers do not use, and what is unwise about those that they do.
fn inspect_denial_chains(evidence: Evidence, zone: &Zone, findings: &mut Findings) {
    let name = zone.apex;
    let chains = nsec3_chains(evidence, zone);
    let announcement = zone.nodes[0].get(Type::NSEC3PARAM);
    if chains.is_empty() && announcement.is_none() {
        return;
    }
    let served = served_parameters(evidence, zone);
    let mut note =
        |rule, record: usize, message: String| findings.push(zone.finding(rule, message).on(record).fatal_if(false));
    if let Some(nsec) = zone.nodes.iter().find_map(|node| node.get(Type::NSEC)) {
        note(&rules::NSEC_STRAY_CHAIN, evidence.index.first(nsec), format!("{name:#} has both NSEC and NSEC3."));
    }
    if served.is_empty() && zone.nodes[0].get(Type::NSEC).is_some() {
        let record = announcement.map_or(zone.soa, |rrset| evidence.index.first(rrset));
        note(&rules::NSEC3PARAM_MISSING, record, not_announced(zone));
    }
    for chain in chains.iter().filter(|chain| !served.is_empty() && !served.contains(&chain.parameters)) {
        let message = format!("{name:#} has NSEC3 records with parameters that are not in use.");
        note(&rules::NSEC_STRAY_CHAIN, chain.records[0].1, message);
    }
    let keys = keys(evidence, zone.nodes[0].get(Type::DNSKEY));
    if let Some((record, key)) = keys.iter().find(|(_, key)| Algorithm(key.algorithm).implies_nsec()) {
        let message =
            format!("{name:#} uses NSEC3, and has a key of algorithm {}.", algorithm::describe(key.algorithm));
        note(&rules::NSEC3_WRONG_ALGORITHM, *record, message);
    }
    let in_use = chains.iter().filter(|chain| served.contains(&chain.parameters)).flat_map(|chain| &chain.records);
    let is_opt_out =
        |&record: &usize| Nsec3::parse(&evidence.record(record).rdata).is_some_and(|nsec3| nsec3.is_opt_out());
    if let Some(record) = in_use.map(|&(_, record)| record).find(is_opt_out) {
        note(&rules::NSEC3_OPT_OUT, record, format!("{name:#} uses NSEC3 opt-out."));
    }
}

pub(crate) fn not_announced(zone: &Zone) -> String {
    format!("{:#} has no NSEC3PARAM with flags 0 that fits its NSEC3 records.", zone.apex)
}
