//! One input, read once and then checked or shown any number of times.

use std::cell::OnceCell;

use super::inspection::{self, Request};
use super::options::{self, Options, given, name_option};
use crate::decide::{Counting, Status};
use crate::dns::{Certificate, Content, Document, Finding, Findings, Found, Message, Name, Place, Question};
use crate::evidence::{Case, Evidence, Index};
use crate::explain::{self, DecidedCase, Locator, Report, Topic};
use crate::input::{self, File};
use crate::rules::{self, Effect, Severity};
use crate::types::Registry;
use crate::validate::{Anchors, BatchResults, Budget, Progress, Scope, SignatureChecker, Verdict, Verified, keyring};
use crate::{Error, limits};

/// An input that has been read. The command and the page keep one, to show its records as well as check them.
#[doc(hidden)]
pub struct Session {
    pub document: Document,
    pub registry: Registry,
    pub locator: Locator,
    /// Hears how many of a large input's signatures are verified, and of how many.
    pub progress: Option<Box<Progress>>,
    /// One for each case.
    cases: OnceCell<Vec<Index>>,
    /// Of all records together, where there are several cases.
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

/// Whether a case says something of a question, tried to, or has lost a part that may have.
fn bears_on(case: &DecidedCase, question: &Question) -> bool {
    let is_failure = |reply: &Message| !reply.is_conclusive() && reply.question.as_ref() == Some(question);
    case.verdict != Verdict::Indeterminate
        || case.findings.iter().any(|found| found.is_error() || found.effect() == Effect::Unread)
        || case.evidence.question() == Some(question)
        || case.evidence.messages().any(is_failure)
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
            cases: OnceCell::new(),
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
        (self.cases, self.index) = Default::default();
        self.batched = BatchResults::default();
        self.locator = Locator::new(&self.document);
    }

    /// Each case by itself. There is at least one, and that of the loose material comes last.
    pub(crate) fn cases(&self) -> impl DoubleEndedIterator<Item = Evidence<'_>> + ExactSizeIterator {
        let index_each =
            || Case::divide(&self.document).into_iter().map(|case| Index::of_case(&self.document, case)).collect();
        self.cases.get_or_init(index_each).iter().map(|index| self.with_index(index))
    }

    fn with_index<'a>(&'a self, index: &'a Index) -> Evidence<'a> {
        Evidence { document: &self.document, registry: &self.registry, index }
    }

    /// All records together, to show them or to take them as one state of a zone.
    pub(crate) fn evidence(&self) -> Evidence<'_> {
        let mut cases = self.cases();
        let index_all = || Index::of_case(&self.document, Case::everything(&self.document));
        let only_case = cases.next().filter(|_| cases.len() == 0);
        only_case.unwrap_or_else(|| self.with_index(self.index.get_or_init(index_all)))
    }

    /// Does some work with the means to verify the signatures of all records at one time.
    pub(crate) fn with_checker<T>(
        &self,
        now: i64,
        allow_deprecated: bool,
        work: impl FnOnce(SignatureChecker) -> T,
    ) -> T {
        self.with_checker_of(self.evidence(), now, allow_deprecated, work)
    }

    fn with_checker_of<T>(
        &self,
        evidence: Evidence,
        now: i64,
        allow_deprecated: bool,
        work: impl FnOnce(SignatureChecker) -> T,
    ) -> T {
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

    /// The time to check at, or with several cases that of the last. `clock` is the real time.
    pub fn time(&self, options: &Options, clock: i64) -> Result<i64, Error> {
        let has_own_time = || {
            self.document.latest_retrieval().is_some() || self.document.exhibits().any(|(_, one)| one.clock.is_some())
        };
        let own_time =
            || has_own_time().then(|| self.cases().next_back()).flatten().map_or(clock, |last| last.time(clock));
        Ok(options.clock(clock)?.unwrap_or_else(own_time))
    }

    /// The error for an input with nothing at all in it.
    fn nothing_found(&self) -> Option<Finding> {
        let document = &self.document;
        let is_explanation =
            |one: &Finding| one.severity == Severity::Error || one.rule.entry().effect == Effect::Unread;
        if !document.is_empty() || document.findings.iter().any(is_explanation) {
            return None;
        }
        let is_name =
            |text: &str| text.contains('.') && !text.contains(char::is_whitespace) && Name::parse(text).is_ok();
        let message = match document.sources.first().map(|source| &source.content) {
            Some(Content::Text(text)) if is_name(text.trim()) => {
                "This is a name with no records. To fetch and validate its records, give it a check-up or look it up."
            }
            _ => "No records were found in the input.",
        };
        Some(Finding::new(&rules::INPUT_UNREADABLE, message))
    }

    fn report_without_verdict(
        &self,
        result: String,
        more: impl IntoIterator<Item = Finding>,
        counting: Counting,
        now: i64,
    ) -> Report {
        let findings = self.document.findings.iter().cloned().chain(more).map(Found::from).collect();
        let input = (&self.document, &self.registry, &self.locator);
        Report::of_findings(input, Topic::Calculation(result), (findings, counting), Verdict::Indeterminate, now)
    }

    /// Reports only what could not be read, and any `more`.
    pub fn report_on_reading(&self, more: Option<Finding>, now: i64) -> Report {
        let result = format!("Read as {}. Nothing was validated.", explain::read_as(&self.document));
        let counting = if self.document.is_empty() { Counting::NotOfReading } else { Counting::All };
        self.report_without_verdict(result, self.nothing_found().into_iter().chain(more), counting, now)
    }

    /// The report of a calculation that needs no input.
    pub fn report_on_result(&self, result: &str, fault: Option<Finding>, now: i64) -> Report {
        self.report_without_verdict(result.into(), fault, Counting::All, now)
    }

    /// The question in the options.
    pub(crate) fn stated_question(&self, options: &Options) -> Result<Option<Question>, Error> {
        given(&options.name).map(|name| options::question(&self.registry, name, given(&options.rtype))).transpose()
    }

    /// For a check-up: a signature with no more than this many seconds left is an error.
    pub fn set_expiry_threshold(&mut self, seconds: Option<u32>) {
        self.document.current().expiry_threshold = seconds;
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
            self.extend(|document, _| {
                for certificate in read.certificates {
                    document.push_certificate(Certificate { place: Place::default(), ..certificate });
                }
            });
        }
        Ok(())
    }

    pub fn inspect(&self, options: &Options, clock: i64) -> Result<Inspected, Error> {
        let cases = self.decide_each(options, clock)?;
        let marks = self.marks(&cases);
        let report = Report::of(cases, &self.locator);
        Ok(Inspected { now: report.timeline.now, report, marks })
    }

    /// At least one case.
    pub(crate) fn decide_each(&self, options: &Options, clock: i64) -> Result<Vec<DecidedCase<'_>>, Error> {
        let (set_clock, stated) = (options.clock(clock)?, self.stated_question(options)?);
        let mut cases = Vec::new();
        for evidence in self.cases() {
            let now = set_clock.unwrap_or_else(|| evidence.time(clock));
            cases.push(self.decide(evidence, stated.as_ref(), (&options.load_anchors(now)?, options), now));
        }
        if let Some(stated) = stated.filter(|stated| cases.iter().any(|case| bears_on(case, stated))) {
            cases.retain(|case| bears_on(case, &stated));
        }
        Ok(cases)
    }

    fn decide<'a>(
        &'a self,
        evidence: Evidence<'a>,
        stated: Option<&Question>,
        (anchors, options): (&Anchors, &Options),
        now: i64,
    ) -> DecidedCase<'a> {
        let (checkup, implied) = (evidence.checkup(), evidence.implied_question());
        let scope = match (stated, &checkup, evidence.question(), &implied) {
            (Some(question), ..) | (None, None, Some(question), _) => Scope::Question(question),
            (None, Some(checkup), ..) => Scope::Checkup(checkup),
            (None, None, None, Some(question)) => Scope::Archive(question),
            (None, None, None, None) => Scope::Everything,
        };
        let mut findings = Findings::default();
        findings.extend(evidence.reading_findings().cloned().chain(self.nothing_found()));
        let request = Request { scope, anchors };
        // A capture may span days. A lookup is one look, as of its end.
        let at_own_times = given(&options.at).is_none() && evidence.question().is_none();
        let inspect = |checker: SignatureChecker| {
            inspection::inspect(evidence, SignatureChecker { at_own_times, ..checker }, request, findings)
        };
        self.with_checker_of(evidence, now, options.allow_deprecated, |checker| match scope.question() {
            // A question needs few of the signatures.
            Some(_) => inspect(checker),
            None => checker.in_bulk(self.progress.as_deref(), inspect),
        })
    }

    fn marks(&self, cases: &[DecidedCase]) -> Vec<Option<Status>> {
        let mut marks = vec![None; self.document.records.len()];
        let chains = cases.iter().flat_map(|case| &case.pictures.chain);
        let steps = chains.flat_map(|chain| &chain.steps).filter(|step| step.status == Status::Ok);
        steps.filter_map(|step| step.record).for_each(|index| marks[index] = Some(Status::Ok));
        for (severity, status) in
            [(Severity::Info, Status::Ok), (Severity::Warning, Status::Warning), (Severity::Error, Status::Error)]
        {
            let findings = cases.iter().flat_map(|case| &case.findings).map(|found| &found.finding);
            for finding in findings.filter(|finding| finding.severity == severity) {
                if severity > Severity::Info || finding.rule.is_good_news() {
                    finding.records.iter().for_each(|&index| marks[index] = Some(status));
                }
            }
        }
        marks
    }
}
