//! One input, read once and then checked or shown any number of times.

use std::cell::OnceCell;

use serde::{Deserialize, Serialize};

use crate::chain::{Chain, Validator};
use crate::check::{Anchors, Checker, Index, Verdict, Verified};
use crate::detached;
use crate::dns::words::cite;
use crate::dns::{Content, Document, Finding, Findings, Name, Question, time};
use crate::input::{self, File};
use crate::report::{GOOD_NEWS, Locator, Report, Status};
use crate::rules::{self, Severity};
use crate::types::Registry;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase")]
pub struct Options {
    /// The origin for relative names, and the owner of records that came without one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin: Option<String>,
    /// Skips recognition: `zone`, `snippet`, `message`, `detached` or `chain`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    /// More type definitions, as stanzas.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub types: Option<String>,
    /// RFC 3339, `YYYYMMDDHHMMSS`, `now` or an offset such as `+7d`. By default the input's retrieval time, else now.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
    /// DS or DNSKEY records that replace the built-in root anchors.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anchors: Option<String>,
    /// Lets DSA count as secure, for old data.
    pub allow_deprecated: bool,
    /// With `type`, the question whose answer is validated from the input alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(rename = "type")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rtype: Option<String>,
    /// For a lookup: a DS to try against the name's live keys, to learn whether it is safe to publish.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ds: Option<String>,
}

/// An option's value, unless it is absent or blank.
pub(crate) fn given(option: &Option<String>) -> Option<&str> {
    option.as_deref().map(str::trim).filter(|text| !text.is_empty())
}

pub(crate) fn name_option(option: &Option<String>, what: &str) -> Result<Option<Name>, String> {
    let parse =
        |text| Name::parse(text).map_err(|reason| format!("The {what} {} is not a domain name: {reason}.", cite(text)));
    given(option).map(parse).transpose()
}

pub struct Session {
    pub document: Document,
    pub registry: Registry,
    pub locator: Locator,
    index: OnceCell<Index>,
    pub(crate) verified: Verified,
}

/// A report, with what views need beside it.
pub struct Checked {
    pub report: Report,
    pub now: i64,
    /// For each record, the worst thing found about it.
    pub marks: Vec<Option<Status>>,
}

impl Session {
    pub fn open(files: Vec<File>, options: &Options) -> Result<Self, String> {
        let (mut document, mut registry) = (Document::default(), Registry::built_in().clone());
        if let Some(stanzas) = &options.types {
            registry.load("types", stanzas, &mut document);
        }
        let origin = name_option(&options.origin, "origin")?;
        input::read(&mut document, &registry, files, origin.as_ref(), given(&options.from))?;
        Ok(Self {
            locator: Locator::new(&document),
            document,
            registry,
            index: OnceCell::new(),
            verified: Verified::default(),
        })
    }

    /// Lets more be read into the document.
    pub(crate) fn extend(&mut self, read: impl FnOnce(&mut Document, &Registry)) {
        read(&mut self.document, &self.registry);
        (self.index, self.locator) = (OnceCell::new(), Locator::new(&self.document));
    }

    pub(crate) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(&self.document))
    }

    pub fn checker(&self, now: i64, allow_deprecated: bool) -> Checker<'_> {
        Checker::new((&self.document, &self.registry), (self.index(), &self.verified), now, allow_deprecated)
    }

    /// The time to check at. `clock` is the real time.
    pub fn moment(&self, options: &Options, clock: i64) -> Result<i64, String> {
        given(&options.at)
            .map_or(Ok(self.document.latest_retrieval().unwrap_or(clock)), |at| time::parse_moment(at, clock))
    }

    pub(crate) fn reading_findings(&self) -> Findings {
        let mut findings = self.document.findings.clone();
        if self.document.records.is_empty()
            && self.document.messages.is_empty()
            && !findings.has_errors()
            && !findings.has(&rules::EVIDENCE_DESTROYED)
        {
            let message = match self.document.sources.first().map(|source| &source.content) {
                Some(Content::Text(text))
                    if text.contains('.')
                        && !text.trim().contains(char::is_whitespace)
                        && Name::parse(text.trim()).is_ok() =>
                {
                    "This is a name with no records. To fetch and validate its records, look it up."
                }
                _ => "No records were found in the input.",
            };
            findings.push(Finding::new(&rules::INPUT_UNREADABLE, message));
        }
        findings
    }

    /// Reports only what could not be read, and any `more`.
    pub fn reading_report(&self, more: Option<Finding>, now: i64) -> Report {
        let findings = self.reading_findings().into_vec().into_iter().chain(more).collect();
        let mut report = Report::new(&self.document, &self.locator, findings, Verdict::Indeterminate, now);
        if matches!(report.status, Status::Ok | Status::Warning) {
            report.summary = format!("Read as {}. Nothing was validated.", report.read_as);
        }
        report
    }

    /// The report of a calculation that needs no input.
    pub fn plain_report(&self, result: &str, fault: Option<Finding>, now: i64) -> Report {
        let findings = self.document.findings.iter().cloned().chain(fault).collect();
        let report = Report::new(&self.document, &self.locator, findings, Verdict::Indeterminate, now);
        match report.status {
            Status::Unknown => Report { status: Status::Error, ..report },
            _ => Report { summary: result.into(), ..report },
        }
    }

    /// The question in the options, else the one that a saved lookup notes or a bare archive implies.
    pub fn question(&self, options: &Options) -> Result<Option<Question>, String> {
        let asked = given(&options.name).map(|name| input::question(&self.registry, name, given(&options.rtype)));
        Ok(asked.transpose()?.or(self.document.question.clone()).or_else(|| detached::implied_question(&self.document)))
    }

    pub fn check(&self, options: &Options, clock: i64) -> Result<Checked, String> {
        let now = self.moment(options, clock)?;
        let (checker, anchors) =
            (self.checker(now, options.allow_deprecated), Anchors::load(given(&options.anchors), now)?);
        let (mut findings, mut rings, mut missing) = (self.reading_findings(), Vec::new(), Vec::new());
        let (verdict, chain) = match self.question(options)? {
            Some(question) => {
                let validation = Validator::new(&checker, &anchors).validate(&question);
                findings.extend(validation.findings);
                missing.extend(
                    validation
                        .queries
                        .into_iter()
                        .filter(|_| validation.verdict == Verdict::Indeterminate && self.document.question.is_none()),
                );
                (validation.verdict, Some(validation.chain))
            }
            None => {
                let survey = checker.survey(&anchors, &mut findings);
                rings = survey.rings;
                missing.extend(survey.verdict.map_or_else(|| checker.missing(), |_| Vec::new()));
                // Zones that could not be checked whole, or told apart, get no verdict from their single records.
                let is_in_doubt =
                    findings.iter().any(|f| f.rule.code == rules::ZONE_NOT_WHOLE.code && f.severity > Severity::Info);
                // A fresh checker, so that this second pass adds nothing to the timeline.
                let as_chain = || {
                    Validator::new(&self.checker(now, options.allow_deprecated), &anchors)
                        .validate_all()
                        .filter(|_| !is_in_doubt)
                };
                match survey.verdict.ok_or(()).map_err(|()| as_chain()) {
                    Ok(verdict) => (verdict, None),
                    Err(Some((verdict, chain, cause))) => {
                        findings.extend(cause.filter(|_| !findings.has_errors()));
                        (verdict, Some(chain))
                    }
                    Err(None) => (Verdict::Indeterminate, None),
                }
            }
        };
        let (marks, mut findings) = (self.marks(&findings, chain.as_ref()), findings.into_vec());
        findings.iter_mut().for_each(|finding| checker.add_remedies(finding));
        let missing = missing
            .iter()
            .map(|question| (question.name.to_string(), self.registry.name(question.rtype).into()))
            .collect();
        let report = Report::new(&self.document, &self.locator, findings, verdict, now);
        let report =
            Report { chain, rings, missing, timeline: checker.timeline.take().finish(now), ..report }.concluded();
        Ok(Checked { report, now, marks })
    }

    fn marks(&self, findings: &Findings, chain: Option<&Chain>) -> Vec<Option<Status>> {
        let mut marks = vec![None; self.document.records.len()];
        let steps = chain.iter().flat_map(|chain| &chain.steps).filter(|step| step.status == Status::Ok);
        steps.filter_map(|step| step.record).for_each(|index| marks[index] = Some(Status::Ok));
        for (severity, status) in
            [(Severity::Info, Status::Ok), (Severity::Warning, Status::Warning), (Severity::Error, Status::Error)]
        {
            let applies = |f: &&Finding| {
                f.severity == severity && (severity > Severity::Info || GOOD_NEWS.contains(&f.rule.code))
            };
            findings
                .iter()
                .filter(applies)
                .flat_map(|finding| &finding.records)
                .for_each(|&index| marks[index] = Some(status));
        }
        marks
    }
}
