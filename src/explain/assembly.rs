//! Puts decided cases together as one report. The worst one leads, and no finding of the others is left out.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::actor::RegistrarFields;
use super::case::{DecidedCase, Topic};
use super::checks;
use super::headline::{Cause, Headline, label_in_words};
use super::locate::Locator;
use super::report::{Advice, JudgedQuestion, Report, ReportedFinding, SubjectOutcome};
use crate::decide::{Condition, Counting, Label, News, State, Status};
use crate::dns::value::{self, Value};
use crate::dns::words::{count, list};
use crate::dns::{Document, Finding, Found, sort, time};
use crate::evidence::{Evidence, Index};
use crate::limits;
use crate::rules;
use crate::types::Registry;
use crate::validate::Verdict;

pub(crate) fn read_as(document: &Document) -> String {
    let mut parts = Vec::new();
    if !document.formats.is_empty() {
        parts.push(list(&document.formats));
    }
    if !document.messages.is_empty() {
        parts.push(count(document.messages.len(), "message"));
    }
    parts.push(count(document.records_read(), "record"));
    if !document.certificates.is_empty() {
        parts.push(count(document.certificates.len(), "certificate"));
    }
    parts.join(", ")
}

fn reported(found: &Found, document: &Document, locator: &Locator) -> ReportedFinding {
    let (finding, rule) = (&found.finding, found.finding.rule);
    let records: Vec<usize> = finding.records.iter().copied().take(limits::PLACES).collect();
    let mut focus = finding.focus;
    let record_places = records.iter().map(|&index| focus.take().unwrap_or(document.records[index].place));
    let places = finding.places.iter().copied().chain(record_places);
    let replacement = found.replacement();
    ReportedFinding {
        code: rule.code.into(),
        severity: finding.severity,
        cause: finding.get(value::CAUSE).map(|cause| cause.spell()),
        good_news: rule.is_good_news(),
        message: found.message(),
        explanation: rule.explanation.into(),
        rfc: rule.rfc.into(),
        fix: found.fix(),
        actor: found.actor(),
        services: rule.services().into_iter().map(String::from).collect(),
        registrar_fields: replacement.as_deref().and_then(RegistrarFields::of),
        message_to_send: found.message_to_send(),
        replacement,
        commands: found.commands(),
        caching: finding.caching.clone(),
        comparison: finding.comparison.clone(),
        values: finding.values.clone(),
        servers: found.about.servers.iter().map(ToString::to_string).collect(),
        server_names: found.server_names(),
        shown_by: found.about.shown_by.clone(),
        in_chain: found.about.is_in_chain,
        in_summary: found.about.is_in_summary,
        count: finding.occurrences,
        count_untold: if finding.get(value::PATTERN).is_some() { 0 } else { finding.occurrences.saturating_sub(1) },
        places: places.take(limits::PLACES).filter_map(|place| locator.locate(document, place)).collect(),
        records,
    }
}

/// The findings of all cases in one order. What several cases found alike, as in a chain that they share, is told once.
struct Merged<'c> {
    findings: Vec<&'c Found>,
    /// For a case's position and a finding's in it: its position here.
    positions: HashMap<(usize, usize), usize>,
}

impl<'c> Merged<'c> {
    fn new(cases: &'c [DecidedCase]) -> Self {
        let of_case = |(case, decided): (usize, &'c DecidedCase)| {
            decided.findings.iter().enumerate().map(move |(position, found)| ((case, position), found))
        };
        let mut all: Vec<((usize, usize), &Found)> = cases.iter().enumerate().flat_map(of_case).collect();
        // One case has its own order.
        if cases.len() > 1 {
            sort::by_key(&mut all, |((case, _), found)| (Reverse(found.finding.severity), *case, found.importance()));
        }
        let mut merged = Self { findings: Vec::new(), positions: HashMap::new() };
        let mut known = HashMap::new();
        for (origin, found) in all {
            let Finding { rule, severity, message, .. } = &found.finding;
            let next = merged.findings.len();
            let identity = (rule.code, *severity, message, &found.about.servers);
            let (first_case, first) = *known.entry(identity).or_insert((origin.0, next));
            let position = if first_case == origin.0 { next } else { first };
            merged.findings.extend((position == next).then_some(found));
            merged.positions.insert(origin, position);
        }
        merged
    }
}

impl DecidedCase<'_> {
    fn title(&self) -> String {
        match (self.health(), &self.topic, self.evidence.question()) {
            (Some(health), ..) => health.domain.clone(),
            (_, Topic::Question(question), _) | (.., Some(question)) => self.evidence.question_title(question),
            _ => "the rest of the input".into(),
        }
    }

    fn services_broken(&self) -> usize {
        self.health()
            .iter()
            .flat_map(|health| &health.services)
            .filter(|one| one.condition == Condition::Broken)
            .count()
    }

    /// Logs and certificates have no verdict, and take nothing from that of a lookup beside them.
    fn has_verdict(&self) -> bool {
        let case = self.evidence.case();
        case.lookup.is_some()
            || !case.records.is_empty()
            || !case.messages.is_empty()
            || self.evidence.unread().is_some()
    }

    fn as_subject(&self) -> SubjectOutcome {
        let label = self.outcome.label;
        SubjectOutcome {
            subject: self.title(),
            verdict: self.verdict,
            status: label.status(),
            tone: label.tone(),
            label: label_in_words(label).into(),
            summary: self.summary(),
            checked_at: time::rfc3339(self.now),
        }
    }

    fn advice(&self) -> Option<Advice> {
        let Topic::Proposal(text, _) = &self.topic else { return None };
        let statement = self.statements.iter().find(|statement| statement.news == News::DsSafe)?;
        let has_failed = statement.checks.iter().any(|check| matches!(check.state, State::Failed(_)));
        let status = match (statement.is_made(), has_failed) {
            (true, _) => Status::Ok,
            (false, true) => Status::Error,
            (false, false) => Status::Unknown,
        };
        Some(Advice { status, text: text.clone() })
    }
}

/// The headline and the summary.
fn opening(cases: &[DecidedCase], label: Label, merged: &Merged) -> (Headline, String) {
    let lead = &cases[0];
    let others = match cases.len() - 1 {
        0 => String::new(),
        1 if label == Label::Ok => " The other result is sound too.".into(),
        others if label == Label::Ok => format!(" The {others} other results are sound too."),
        others => format!(" That is the worst of {} results.", others + 1),
    };
    let mut causes: Vec<Cause> = Vec::new();
    for (case, decided) in cases.iter().enumerate() {
        let is_shown = |position: &usize| case == 0 || decided.findings[*position].is_error();
        for finding in decided.causes().into_iter().filter(is_shown).map(|position| merged.positions[&(case, position)])
        {
            if finding < limits::FINDINGS && causes.iter().all(|known| known.finding != finding) {
                causes.push(Cause { finding, text: merged.findings[finding].message() });
            }
        }
    }
    (Headline { consequence: lead.consequence() + &others, causes, answer: lead.answer() }, lead.summary() + &others)
}

impl Report {
    /// There must be at least one case.
    pub(crate) fn of(mut cases: Vec<DecidedCase>, locator: &Locator) -> Self {
        sort::by_key(&mut cases, |case| {
            (Reverse((case.outcome.label, case.verdict, case.services_broken())), case.title())
        });
        let label = cases.iter().map(|case| case.outcome.label).fold(cases[0].outcome.label, Label::and);
        let (lead, merged) = (&cases[0], Merged::new(&cases));
        let Evidence { document, registry, .. } = lead.evidence;
        let (headline, summary) = opening(&cases, label, &merged);
        let mut checks: Vec<_> = cases.iter().flat_map(|case| case.checks(limits::CHECKS)).collect();
        sort::by_key(&mut checks, |check| check.state);
        checks.truncate(limits::CHECKS);
        let questions = cases.iter().flat_map(|case| &case.questions).map(|judged| JudgedQuestion {
            name: judged.question.name.to_string(),
            rtype: registry.name(judged.question.rtype).into(),
            verdict: judged.verdict,
        });
        let mut report = Self {
            verdict: cases
                .iter()
                .filter(|case| case.has_verdict())
                .map(|case| case.verdict)
                .max()
                .unwrap_or(lead.verdict),
            status: label.status(),
            tone: label.tone(),
            label: label_in_words(label).into(),
            summary,
            headline,
            proved: cases.iter().any(|case| case.is_proved),
            checks,
            not_checked: checks::not_checked(&cases),
            subjects: cases.iter().filter(|_| cases.len() > 1).map(DecidedCase::as_subject).collect(),
            checked_at: time::rfc3339(lead.now),
            read_as: read_as(document),
            findings: merged
                .findings
                .iter()
                .take(limits::FINDINGS)
                .map(|found| reported(found, document, locator))
                .collect(),
            findings_omitted: merged.findings.len().saturating_sub(limits::FINDINGS),
            questions: questions.collect(),
            servers: cases.iter().flat_map(|case| case.pictures.servers.clone()).collect(),
            health: lead.health().cloned(),
            at_risk_seconds: None,
            change: None,
            advice: lead.advice(),
            next_step: lead.next_step(),
            offers: lead.offers(),
            retrieved_at: lead.evidence.retrieved().map(time::rfc3339),
            is_live: lead.evidence.is_live(),
            chain: None,
            gaps: cases.iter().flat_map(|case| case.pictures.gaps.clone()).collect(),
            timeline: Default::default(),
            rings: cases.iter().flat_map(|case| case.pictures.rings.clone()).collect(),
            missing: lead.missing.iter().map(|one| (one.name.to_string(), registry.name(one.rtype).into())).collect(),
        };
        let lead = cases.swap_remove(0);
        (report.chain, report.timeline) = (lead.pictures.chain, lead.pictures.timeline.finish(lead.now));
        if let Topic::Change(_, change, at_risk_seconds) = lead.topic {
            (report.change, report.at_risk_seconds) = (change, at_risk_seconds);
        }
        report
    }

    /// The report on findings that were made without validating anything.
    pub(crate) fn of_findings(
        (document, registry, locator): (&Document, &Registry, &Locator),
        topic: Topic,
        (mut findings, counting): (Vec<Found>, Counting),
        verdict: Verdict,
        now: i64,
    ) -> Self {
        sort::by_key(&mut findings, Found::importance);
        let index = &Index::without_rrsets(document);
        let case = DecidedCase::of_findings(Evidence { document, registry, index }, now, topic, findings, counting);
        Self::of(vec![DecidedCase { verdict, ..case }], locator)
    }

    /// The report for a request that could not even be tried.
    pub fn refusal(message: &str, now: i64) -> Self {
        let document = &Document::default();
        let findings = vec![Finding::new(&rules::BAD_USAGE, message).into()];
        let input = (document, Registry::built_in(), &Locator::new(document));
        Self::of_findings(input, Topic::Everything, (findings, Counting::All), Verdict::Indeterminate, now)
    }
}
