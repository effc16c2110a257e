//! The statements about what was pasted or given in files: zones, replies, DS records, signatures and certificates.

use std::collections::HashSet;

use super::lookups::{first, unanswered, validates};
use super::statement::{Need, News, State, Statement, Subject, Test, Why};
use super::tally::{Signatures, Tally};
use crate::dns::{Found, Name, Owner, Rcode, Type, sort, value};
use crate::evidence::{Evidence, Index, NotWhole, Rrset, SourceId, Zone};
use crate::lint::dane::{Compared, Fit};
use crate::rules::{self, Effect};
use crate::validate::{Assessment, Judged, Verdict};

/// Whether all of the input was read, and whether it tells of a failure.
pub(crate) fn of_reading(findings: &[Found], has_log: bool) -> Vec<Statement> {
    let with = |effects: &[Effect]| first(findings, |found| found.is_problem() && effects.contains(&found.effect()));
    let read = match (with(&[Effect::NothingToCheck, Effect::Unread, Effect::Malformed]), with(&[Effect::Skipped])) {
        (Some(why), _) => State::Unseen(why, Need::Asked),
        (None, Some(why)) => State::Unseen(why, Need::Expected),
        (None, None) => State::Held,
    };
    let mut statements = vec![Statement::new(News::InputRead, Subject::Input).with(Test::AllRead, read)];
    let is_refused_here = |found: &Found| {
        found.is(&rules::RESOLVER_DISAGREES) && found.finding.get(value::RCODE) == Some(Rcode::SERVFAIL)
    };
    let refusal = with(&[Effect::ResolverRefuses]).or(first(findings, is_refused_here));
    let failure = match (refusal, first(findings, |found| found.is(&rules::RESOLVER_FAILED))) {
        (Some(why), _) => Some(State::Failed(why)),
        (None, Some(why)) => Some(State::Unseen(why, Need::Asked)),
        (None, None) => has_log.then_some(State::Held),
    };
    statements.extend(
        failure.map(|state| Statement::new(News::NoFailureReported, Subject::Input).with(Test::NoFailure, state)),
    );
    statements
}

pub(crate) fn of_certificates(comparisons: &[Compared], findings: &[Found]) -> Vec<Statement> {
    let unchecked = || first(findings, |found| found.is(&rules::TLSA_UNCHECKED)).unwrap_or(Why::NoEvidence);
    let statement = |compared: &Compared| {
        let state = match compared.fit {
            Fit::Matches => State::Held,
            Fit::Fails | Fit::NoUsableRecord | Fit::NotInEffect => {
                let is_cause = |found: &Found| {
                    found.is_problem() && found.finding.rule.entry().services == [rules::ServiceKind::Mail]
                };
                State::Failed(first(findings, is_cause).unwrap_or(Why::NoEvidence))
            }
            Fit::OtherCertificateNeeded => State::Unseen(unchecked(), Need::Expected),
            Fit::NoRecords => State::Unseen(unchecked(), Need::Optional),
            Fit::NoCertificate => State::Unseen(Why::NoCertificate, Need::Optional),
        };
        Statement::new(News::CertificateMatches, Subject::Certificate(compared.title.clone()))
            .with(Test::Certificate, state)
    };
    comparisons.iter().map(statement).collect()
}

struct LooseInput<'e> {
    evidence: Evidence<'e>,
    tally: &'e Tally,
    findings: &'e [Found],
}

impl LooseInput<'_> {
    fn in_zone(&self, zone: &Name, is_wanted: impl Fn(&Found) -> bool) -> Option<Why> {
        first(self.findings, |found| is_wanted(found) && found.finding.is_in_zone(zone))
    }

    fn failed(&self, zone: &Name) -> State {
        let cause = |found: &Found| found.is_problem() && found.effect() == Effect::FailsValidation;
        State::Failed(self.in_zone(zone, cause).or(first(self.findings, Found::is_problem)).unwrap_or(Why::NoEvidence))
    }

    fn signatures(&self, zone: &Name, seen: Signatures, need: Need) -> State {
        let unchecked =
            || self.in_zone(zone, |found| found.effect() == Effect::NotCompared && !found.is(&rules::DS_UNCHECKED));
        if seen.has_broken {
            self.failed(zone)
        } else if seen.has_unexplained {
            State::Unseen(
                first(self.findings, |found| found.is(&rules::RRSIG_MISSING)).unwrap_or(Why::NoDs),
                Need::Asked,
            )
        } else if seen.has_valid && !seen.has_unchecked {
            State::Held
        } else {
            // Where some of a zone's signatures hold, the rest are easily taken to have been checked too.
            let need = if seen.has_valid && need == Need::Optional { Need::Expected } else { need };
            State::Unseen(unchecked().unwrap_or(Why::NoEvidence), need)
        }
    }

    fn whole_zone(&self, zone: &Zone) -> Vec<Statement> {
        let subject = || Subject::Zone(zone.apex.clone());
        let seen = self.tally.whole_zones.get(&zone.file).copied().unwrap_or_default();
        let is_in_zone = |found: &Found| {
            let first = found.finding.records.first();
            first.is_some_and(|&record| self.evidence.index.zone_file(record) == Some(zone.file))
        };
        let is_structural = |found: &Found| matches!(found.effect(), Effect::StopsLoading | Effect::NeverResolves);
        let flaw = first(self.findings, |found| found.is_error() && is_structural(found) && is_in_zone(found));
        let denials = match seen.are_denials_right {
            Some(true) => State::Held,
            Some(false) => self.failed(zone.apex),
            None => State::Unseen(Why::NoEvidence, Need::Asked),
        };
        let news = if zone.is_signed { News::ZoneSound } else { News::UnsignedZoneSound };
        let sound = Statement::new(news, subject())
            .with(Test::Whole, State::Held)
            .with(Test::Structure, flaw.map_or(State::Held, State::Failed))
            .with(Test::Signatures, self.signatures(zone.apex, seen.signatures, Need::Asked))
            .with(Test::Denials, denials);
        let is_lack = |found: &Found| found.is(&rules::DS_NOT_GIVEN) || found.is(&rules::ANCHOR_MISSING);
        let entry = match (self.tally.entered.get(zone.apex), self.in_zone(zone.apex, is_lack)) {
            (Some(false), _) => self.failed(zone.apex),
            (_, Some(lack)) => State::Unseen(lack, Need::Asked),
            (Some(true), None) => State::Held,
            (None, None) => State::Unseen(Why::NoDs, Need::Optional),
        };
        let mut statements = vec![sound, Statement::new(News::ZoneFitsParent, subject()).with(Test::EntryKey, entry)];
        if zone.nodes[0].get(Type::ZONEMD).is_some() {
            statements.push(Statement::new(News::ZonemdMatches, subject()).with(Test::Zonemd, self.zonemd(zone.apex)));
        }
        statements
    }

    fn zonemd(&self, zone: &Name) -> State {
        let with = |rule| self.in_zone(zone, |found| found.is(rule));
        match (with(&rules::ZONEMD_MISMATCH).or(with(&rules::ZONEMD_INVALID)), with(&rules::ZONEMD_VALID)) {
            (_, Some(_)) => State::Held,
            (Some(why), None) => State::Failed(why),
            (None, None) => State::Unseen(with(&rules::ZONEMD_UNSUPPORTED).unwrap_or(Why::NoEvidence), Need::Optional),
        }
    }

    /// For records that were not taken as a whole zone, though they may have been meant as one.
    fn partial_zone(&self, record: usize, reason: &NotWhole) -> Option<Statement> {
        let (evidence, soa) = (self.evidence, self.evidence.record(record));
        // A key and its DS may be read as a zone for the sake of strict syntax.
        if evidence.index.sets.iter().all(|rrset| matches!(rrset.rtype, Type::DS | Type::DNSKEY))
            && self.findings.iter().any(Found::is_proof)
        {
            return None;
        }
        let is_meant =
            evidence.extent_at(record).is_zone() || matches!(reason, NotWhole::NoDenialRecords | NotWhole::StopsEarly);
        let why =
            first(self.findings, |found| found.is(&rules::ZONE_NOT_WHOLE) && found.finding.records.contains(&record));
        let is_named = soa.rtype == Type::SOA && soa.owner_state != Owner::Missing;
        let subject = if is_named { Subject::Zone(soa.owner.clone()) } else { Subject::Input };
        let state = State::Unseen(why.unwrap_or(Why::NoEvidence), if is_meant { Need::Asked } else { Need::Expected });
        Some(Statement::new(News::ZoneSound, subject).with(Test::Whole, state))
    }

    /// A zone never holds its children's keys, so the DS records in one are no subjects.
    fn ds_records(&self) -> Vec<Statement> {
        let index = self.evidence.index;
        let matches = self.findings.iter().filter(|found| found.is(&rules::DS_MATCH));
        let matched: HashSet<&usize> = matches.flat_map(|found| &found.finding.records).collect();
        let is_given = |rrset: &&Rrset| {
            rrset.rtype == Type::DS && rrset.has_members() && !matches!(rrset.source, SourceId::Zone(_))
        };
        // Beside another domain's keys, a DS was as a rule meant to be compared with those.
        let lacks_ds = |keys: &Rrset| !keys.owner.is_root() && index.records(&keys.owner, Type::DS).next().is_none();
        let has_keys_without_ds = index.sets.iter().any(|rrset| rrset.rtype == Type::DNSKEY && lacks_ds(rrset));
        let statement = |node: &[Rrset]| {
            let ds = node.iter().find(is_given)?;
            let mut records = index.records(&ds.owner, Type::DS);
            let is_on_it =
                |found: &Found| found.finding.records.iter().any(|&at| self.evidence.record(at).rtype == Type::DS);
            let fault = self.in_zone(&ds.owner, |found| found.is_error() && is_on_it(found));
            let has_keys = index.records(&ds.owner, Type::DNSKEY).next().is_some();
            let state = match fault {
                Some(why) => State::Failed(why),
                None if records.any(|record| matched.contains(&record)) => State::Held,
                // The two were given to be compared.
                None if has_keys => {
                    let why = first(self.findings, |found| found.is_problem() && is_on_it(found));
                    State::Unseen(why.unwrap_or(Why::NoEvidence), Need::Expected)
                }
                None if has_keys_without_ds && matches!(ds.source, SourceId::Text(_)) => {
                    State::Unseen(Why::NoKey, Need::Expected)
                }
                None => State::Unseen(Why::NoKey, Need::Optional),
            };
            let subject = if self.evidence.has_owner(ds) { Subject::Zone(ds.owner.clone()) } else { Subject::Nameless };
            Some(Statement::new(News::DsMatches, subject).with(Test::Digest, state))
        };
        Index::nodes(&index.sets).filter_map(statement).collect()
    }

    fn other_signatures(&self) -> Vec<Statement> {
        let is_signed =
            |seen: &Signatures| seen.has_valid || seen.has_broken || seen.has_unchecked || seen.has_unexplained;
        let mut zones: Vec<(&Name, &Signatures)> =
            self.tally.others.iter().filter(|(_, seen)| is_signed(seen)).collect();
        sort::by_key(&mut zones, |(zone, _)| *zone);
        let statement = |(zone, seen): (&Name, &Signatures)| {
            let state = self.signatures(zone, *seen, Need::Optional);
            Statement::new(News::SignaturesValid, Subject::Zone(zone.clone())).with(Test::Signatures, state)
        };
        zones.into_iter().map(statement).collect()
    }

    /// Nobody need have asked for a verdict, but whoever sends a query wants an answer.
    fn chains(&self, assessment: &Assessment) -> Vec<Statement> {
        let obstacle = first(self.findings, |found| found.is_problem() && found.effect() == Effect::Obstacle);
        let mut whole = validates(Subject::Input, assessment.verdict, Need::Optional, self.findings);
        if let Some(why) = obstacle {
            whole = whole.with(Test::Chain, State::Unseen(why, Need::Asked));
        }
        let mut statements = vec![whole.with(Test::Answered, State::Held)];
        // A query on the way to a name may fail without harm, but only where there is a verdict all the same.
        let is_in_the_way = |judged: &Judged| judged.is_unanswered && assessment.verdict == Verdict::Indeterminate;
        for judged in assessment.questions.iter().filter(|judged| judged.is_needed || is_in_the_way(judged)) {
            // The whole is what is called unprotected, and only if nothing in it is worse.
            let is_outranked = judged.verdict == Verdict::Insecure && assessment.verdict != Verdict::Insecure;
            let mut statement =
                validates(Subject::Question(judged.question.clone()), judged.verdict, Need::Optional, self.findings);
            if is_outranked {
                statement = Statement::new(News::Validates, statement.subject)
                    .with(Test::Chain, State::Unseen(Why::NoDs, Need::Expected));
            }
            let answered = if judged.is_unanswered { unanswered(self.findings) } else { State::Held };
            statements.push(statement.with(Test::Answered, answered));
        }
        statements
    }
}

/// For a case with no question of its own.
pub(crate) fn of_loose_input(
    evidence: Evidence,
    zones: &[Zone],
    assessment: &Assessment,
    tally: &Tally,
    findings: &[Found],
) -> Vec<Statement> {
    let input = LooseInput { evidence, tally, findings };
    let mut statements = Vec::new();
    if !evidence.index.sets.is_empty() || !evidence.case().messages.is_empty() {
        statements.extend(input.chains(assessment));
    }
    statements.extend(evidence.index.not_whole.iter().filter_map(|(soa, reason)| input.partial_zone(*soa, reason)));
    statements.extend(zones.iter().flat_map(|zone| input.whole_zone(zone)));
    statements.extend(input.ds_records());
    statements.extend(input.other_signatures());
    statements
}
