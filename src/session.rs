//! One input, read once and then checked or shown any number of times.

use std::cell::OnceCell;

use crate::detached;
use crate::dns::words::cite;
use crate::dns::{Attribution, Certificate, Content, Document, Finding, Findings, Name, Place, Question, time};
use crate::evidence::{Checkup, Evidence, Index};
use crate::explain::{Chain, Headline, Locator, Report, Status};
use crate::input::{self, File};
use crate::inspection::{self, Inspection};
use crate::options::{self, Options, given, name_option};
use crate::rules::{self, Severity};
use crate::types::Registry;
use crate::validate::{BatchResults, Budget, Progress, Scope, SignatureChecker, Verdict, Verified, keyring};
use crate::{Error, limits};

/// An input that has been read. The command and the page keep one, to show its records as well as check them.
#[doc(hidden)]
pub struct Session {
    pub document: Document,
    pub registry: Registry,
    pub locator: Locator,
    /// For a check-up: a signature with no more than this many seconds left is an error.
    pub expiry_threshold: Option<u32>,
    /// Hears how many of a large input's signatures are verified, and of how many.
    pub progress: Option<Box<Progress>>,
    index: OnceCell<Index>,
    pub(crate) verified: Verified,
    pub(crate) batched: BatchResults,
}

/// A report, with what the page needs beside it.
#[doc(hidden)]
pub struct Inspected {
    pub report: Report,
    pub now: i64,
    /// For each record, the worst thing found about it.
    pub marks: Vec<Option<Status>>,
}

impl Session {
    pub fn read(files: Vec<File>, options: &Options) -> Result<Self, Error> {
        let mut document = Document::default();
        let mut registry = Registry::built_in().clone();
        if let Some(stanzas) = &options.types {
            registry.load("types", stanzas, &mut document);
        }
        let text_of = |option: &Option<String>| option.clone().unwrap_or_default();
        let origin = name_option(&options.origin, "origin");
        let origin = origin.map_err(|reason| Error::Origin { given: text_of(&options.origin), reason })?;
        input::read(&mut document, &registry, files, origin.as_ref(), given(&options.from))
            .map_err(|reason| Error::InputKind { given: text_of(&options.from), reason })?;
        let locator = Locator::new(&document);
        Ok(Self {
            document,
            registry,
            locator,
            expiry_threshold: None,
            index: OnceCell::new(),
            verified: Verified::default(),
            batched: BatchResults::default(),
            progress: None,
        })
    }

    /// The same from streams, which may hold zones that are too large to keep as text.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn read_streams(streams: Vec<input::Stream>, options: &Options, keep: input::Keep) -> Result<Self, String> {
        let mut session = Self::read(Vec::new(), options)?;
        let origin = name_option(&options.origin, "origin")?;
        let Self { document, registry, .. } = &mut session;
        input::read_streams(document, registry, streams, origin.as_ref(), given(&options.from), keep)?;
        session.locator = Locator::new(&session.document);
        Ok(session)
    }

    /// Lets more be read into the document.
    pub(crate) fn extend(&mut self, read: impl FnOnce(&mut Document, &Registry)) {
        read(&mut self.document, &self.registry);
        self.index = OnceCell::new();
        self.batched = BatchResults::default();
        self.locator = Locator::new(&self.document);
    }

    pub(crate) fn evidence(&self) -> Evidence<'_> {
        let index = self.index.get_or_init(|| Index::new(&self.document));
        Evidence { document: &self.document, registry: &self.registry, index }
    }

    /// Does some work with the means to verify this input's signatures at one time.
    pub(crate) fn with_checker<T>(
        &self,
        now: i64,
        allow_deprecated: bool,
        work: impl FnOnce(SignatureChecker) -> T,
    ) -> T {
        let evidence = self.evidence();
        let keyring = &keyring(evidence);
        let signed_bytes = &Budget::new(self.document.grown(limits::SIGNED_BYTES));
        work(SignatureChecker {
            evidence,
            keyring,
            verified: &self.verified,
            batched: &self.batched,
            queue: None,
            signed_bytes,
            now,
            at_own_times: false,
            allow_deprecated,
        })
    }

    /// The time to check at. `clock` is the real time.
    pub fn time(&self, options: &Options, clock: i64) -> Result<i64, Error> {
        match given(&options.at) {
            Some(at) => time::parse_moment(at, clock).map_err(|reason| Error::Time { given: at.into(), reason }),
            None => Ok(self.document.latest_retrieval().unwrap_or(clock)),
        }
    }

    fn reading_findings(&self) -> Findings {
        let document = &self.document;
        let mut findings = document.findings.clone();
        let is_explained = findings.has_errors() || findings.has(&rules::EVIDENCE_DESTROYED);
        if document.is_empty() && !is_explained {
            let is_name =
                |text: &str| text.contains('.') && !text.contains(char::is_whitespace) && Name::parse(text).is_ok();
            let message = match document.sources.first().map(|source| &source.content) {
                Some(Content::Text(text)) if is_name(text.trim()) => {
                    "This is a name with no records. To fetch and validate its records, give it a check-up or look it up."
                }
                _ => "No records were found in the input.",
            };
            findings.push(Finding::new(&rules::INPUT_UNREADABLE, message));
        }
        findings
    }

    fn report_without_verdict(&self, mut findings: Findings, more: Option<Finding>, now: i64) -> Report {
        findings.extend(more);
        Report::of(&self.document, &self.locator, findings.into_attributed(), Verdict::Indeterminate, now)
    }

    pub(crate) fn report_on_findings(&self, given: Vec<Finding>, now: i64) -> Report {
        let mut findings = Findings::default();
        findings.extend(given);
        self.report_without_verdict(findings, None, now)
    }

    /// Reports only what could not be read, and any `more`.
    pub fn report_on_reading(&self, more: Option<Finding>, now: i64) -> Report {
        let mut report = self.report_without_verdict(self.reading_findings(), more, now);
        if matches!(report.status, Status::Ok | Status::Warning) {
            report.summary = format!("Read as {}. Nothing was validated.", report.read_as);
            report.headline.consequence.clone_from(&report.summary);
        }
        report
    }

    /// The report of a calculation that needs no input.
    pub fn report_on_result(&self, result: &str, fault: Option<Finding>, now: i64) -> Report {
        let report = self.report_without_verdict(self.document.findings.clone(), fault, now);
        match report.status {
            Status::Unknown => Report { status: Status::Error, ..report },
            _ => Report { summary: result.into(), ..report },
        }
    }

    /// The question in the options, else the one that a saved lookup notes.
    pub(crate) fn stated_question(&self, options: &Options) -> Result<Option<Question>, Error> {
        match given(&options.name) {
            Some(name) => options::question(&self.registry, name, given(&options.rtype)).map(Some),
            None => Ok(self.document.question.clone()),
        }
    }

    /// The questions of the check-up that this is, as far as its replies lead.
    pub(crate) fn checkup(&self) -> Option<Checkup> {
        let apex = self.document.question.as_ref().filter(|_| self.document.is_checkup)?;
        Some(Checkup::plan(self.evidence(), &apex.name))
    }

    /// Reads certificates, to compare with the TLSA records that a lookup brings.
    pub fn add_certificates(&mut self, files: Vec<File>) -> Result<(), String> {
        for file in files {
            let name = file.name.clone();
            let read = Self::read(vec![file], &Options::default())?.document;
            if read.certificates.is_empty() || read.findings.has_errors() {
                let reason = read.findings.iter().find(|finding| finding.severity == Severity::Error);
                let reason = reason.map_or("", |finding| &finding.message);
                return Err(format!("{name} holds no certificate that can be read. {reason}").trim_end().into());
            }
            for certificate in read.certificates {
                self.document.push_certificate(Certificate { place: Place::default(), ..certificate });
            }
        }
        Ok(())
    }

    pub fn inspect(&self, options: &Options, clock: i64) -> Result<Inspected, Error> {
        let now = self.time(options, clock)?;
        let anchors = options.load_anchors(now)?;
        let stated = self.stated_question(options)?;
        let implied = detached::implied_question(&self.document);
        let checkup = self.checkup().filter(|_| given(&options.name).is_none());
        let scope = match (&checkup, &stated, &implied) {
            (Some(checkup), ..) => Scope::Checkup(checkup),
            (None, Some(question), _) => Scope::Question(question),
            (None, None, Some(question)) => Scope::Archive(question),
            (None, None, None) => Scope::Everything,
        };
        let mut findings = self.reading_findings();
        // An input with nothing at all has an error of its own.
        for name in self.document.empty_files.iter().filter(|_| !self.document.is_empty()) {
            findings.push(Finding::new(&rules::INPUT_EMPTY, format!("{} is empty.", cite(name))));
        }
        // A capture may span days. A lookup is one look, as of its end.
        let at_own_times = given(&options.at).is_none() && self.document.question.is_none();
        let inspect = |checker: SignatureChecker| {
            let mut inspect = |checker: SignatureChecker| {
                inspection::inspect(SignatureChecker { at_own_times, ..checker }, &anchors, scope, &mut findings)
            };
            // A question needs few of the signatures.
            if scope.question().is_some() {
                inspect(checker)
            } else {
                checker.in_bulk(self.progress.as_deref(), inspect)
            }
        };
        let mut inspection = self.with_checker(now, options.allow_deprecated, inspect);
        if let Some((health, threshold)) = inspection.health.as_mut().zip(self.expiry_threshold) {
            findings.extend(health.expiring_within(threshold.into(), now));
        }
        let findings = findings.into_attributed();
        let marks = self.marks(&findings, inspection.chain.as_ref());
        Ok(Inspected { report: self.report(inspection, findings, now), now, marks })
    }

    fn report(&self, inspection: Inspection, findings: Vec<(Finding, Attribution)>, now: i64) -> Report {
        let mut report = Report::of(&self.document, &self.locator, findings, inspection.assessment.verdict, now);
        let in_words = |question: &Question| (question.name.to_string(), self.registry.name(question.rtype).into());
        for (question, verdict) in &inspection.assessment.questions {
            let (name, rtype) = in_words(question);
            report.questions.push(crate::explain::JudgedQuestion { name, rtype, verdict: *verdict });
        }
        report.missing = inspection.missing.iter().map(in_words).collect();
        report.proved |= inspection.has_valid_signature;
        report.advice = inspection.advice;
        report.health = inspection.health;
        report.servers = inspection.servers;
        report.chain = inspection.chain;
        report.rings = inspection.rings;
        report.gaps = inspection.gaps;
        report.timeline = inspection.timeline.finish(now);
        report.conclude(inspection.assessment.is_unanswered);
        report.headline = Headline::of(&report, self.evidence());
        if self.document.question.is_none() {
            report.next_step = crate::explain::next_step::for_report(&report);
        }
        report
    }

    fn marks(&self, findings: &[(Finding, Attribution)], chain: Option<&Chain>) -> Vec<Option<Status>> {
        let mut marks = vec![None; self.document.records.len()];
        let steps = chain.iter().flat_map(|chain| &chain.steps).filter(|step| step.status == Status::Ok);
        steps.filter_map(|step| step.record).for_each(|index| marks[index] = Some(Status::Ok));
        for (severity, status) in
            [(Severity::Info, Status::Ok), (Severity::Warning, Status::Warning), (Severity::Error, Status::Error)]
        {
            for (finding, _) in findings.iter().filter(|(finding, _)| finding.severity == severity) {
                if severity > Severity::Info || finding.rule.is_good_news() {
                    finding.records.iter().for_each(|&index| marks[index] = Some(status));
                }
            }
        }
        marks
    }
}
