//! Writes an input as evidence to keep.
//!
//! Two of the forms keep records only. Whatever was wrong with a reply beyond its records is lost in them, and records
//! from another reply may make up for what it lacked. Such a file must not open with a better verdict than was given.

use crate::detached::{binary, chain, text};
use crate::dns::{Message, Record, Type};
use crate::dnssec::Rrsig;
use crate::input::File;
use crate::{Error, Options, Report, Session, Verdict};

/// Questions of one input that are tried on the saved file.
const MOST_QUESTIONS: usize = 16;

#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub enum SaveFormat {
    /// RFC 2540's text form, with comments that keep all the rest.
    Text,
    /// RFC 2540's binary form.
    Binary,
    /// An RFC 9102 chain.
    Chain,
}

#[doc(hidden)]
pub struct Saved {
    pub bytes: Vec<u8>,
    /// What had to be left out, to tell the user.
    pub warning: Option<String>,
}

impl Session {
    /// The text form, which keeps all that bears on the outcome. `clock` is the real time.
    pub fn evidence_text(&self, options: &Options, clock: i64, has_dates: bool) -> Result<String, Error> {
        let times =
            text::Times { default: has_dates.then_some(self.time(options, clock)?), clock: options.clock(clock)? };
        Ok(text::write_at(&self.registry, &self.document, times))
    }

    /// Whether it is a lookup in which every query failed, and so is no evidence about the domain.
    pub fn has_only_failures(&self) -> bool {
        self.evidence().is_live() && !self.document.messages.iter().any(Message::is_conclusive)
    }

    /// `clock` is the real time.
    pub fn save(&self, format: SaveFormat, options: &Options, clock: i64) -> Result<Saved, Error> {
        if format == SaveFormat::Text {
            return Ok(Saved { bytes: self.evidence_text(options, clock, true)?.into(), warning: None });
        }
        let now = self.time(options, clock)?;
        let write = |records: &[Record]| {
            if format == SaveFormat::Chain { chain::write(records) } else { binary::write(records, now) }
        };
        let report = self.inspect(&Options { from: None, ..options.clone() }, clock)?.report;
        let (bytes, left_out) = self.without_misleading_signatures(format, write, (options, &report), now)?;
        // Whoever opens the file knows nothing of the clock or the question that it was checked with.
        let as_opened = Options { at: None, from: None, name: None, rtype: None, ..options.clone() };
        let reopened = reopen(&bytes, format, options)?.inspect(&as_opened, clock)?.report;
        let left_out = (left_out > 0).then(|| {
            format!(
                "This form keeps no response codes, sections or servers, and would have opened with another verdict. \
                 {} were left out so that it opens as indeterminate.",
                crate::dns::words::count(left_out, "signature")
            )
        });
        let looks_better = (reopened.tone.badness() < report.tone.badness()).then(|| {
            format!(
                "This form keeps only records, so the file will open as \"{}\", though the outcome here is \"{}\".",
                reopened.label, report.label
            )
        });
        let warnings: Vec<String> = left_out.into_iter().chain(looks_better).collect();
        let warning = (!warnings.is_empty()).then(|| format!("{} The text form keeps everything.", warnings.join(" ")));
        Ok(Saved { bytes, warning })
    }

    /// The file, and how many signatures were left out of it so that it opens with no better verdict.
    fn without_misleading_signatures(
        &self,
        format: SaveFormat,
        write: impl Fn(&[Record]) -> Vec<u8>,
        (options, report): (&Options, &Report),
        now: i64,
    ) -> Result<(Vec<u8>, usize), Error> {
        let all = &self.document.records;
        let mut bytes = write(all);
        // Without replies no record can make up for another.
        if self.document.messages.is_empty() {
            return Ok((bytes, 0));
        }
        let verdicts = verdicts_to_keep(report, options, now);
        let mut kept = all.len();
        // First the signatures on answers and proofs go. If that is not enough, those of the chain go too.
        for keeps_chain in [true, false] {
            if opens_no_better(&reopen(&bytes, format, options)?, &verdicts, now) {
                break;
            }
            let is_kept = |record: &&Record| {
                Rrsig::of(record)
                    .is_none_or(|signature| keeps_chain && matches!(signature.covered, Type::DS | Type::DNSKEY))
            };
            let records: Vec<Record> = all.iter().filter(is_kept).cloned().collect();
            kept = records.len();
            bytes = write(&records);
        }
        Ok((bytes, all.len() - kept))
    }
}

/// Ways in which the saved file may be opened, each with the verdict that the input itself gets.
fn verdicts_to_keep(report: &Report, options: &Options, now: i64) -> Vec<(Options, Verdict)> {
    let options = Options { at: Some(crate::dns::time::compact(now)), from: None, ..options.clone() };
    let mut questions = report.questions.clone();
    crate::dns::sort::by_key(&mut questions, |question| std::cmp::Reverse(question.verdict));
    let mut verdicts = vec![(Options { name: None, rtype: None, ..options.clone() }, report.verdict)];
    for question in questions.into_iter().take(MOST_QUESTIONS) {
        verdicts.push((
            Options { name: Some(question.name), rtype: Some(question.rtype), ..options.clone() },
            question.verdict,
        ));
    }
    verdicts
}

fn reopen(bytes: &[u8], format: SaveFormat, options: &Options) -> Result<Session, Error> {
    let from = Some(if format == SaveFormat::Chain { "chain" } else { "detached" }.into());
    let file = File { name: String::new(), bytes: bytes.into() };
    Session::read(vec![file], &Options { from, types: options.types.clone(), ..Options::default() })
}

fn opens_no_better(reopened: &Session, verdicts: &[(Options, Verdict)], now: i64) -> bool {
    for (options, original) in verdicts {
        // A name that cannot be typed again cannot be asked about either.
        let Ok(checked) = reopened.inspect(options, now) else { continue };
        let verdict = checked.report.verdict;
        // With no question it is judged by all its records, and may rightly show a fault that the answer did not meet.
        let is_worse_elsewhere = options.name.is_none() && verdict > *original;
        if verdict != *original && verdict != Verdict::Indeterminate && !is_worse_elsewhere {
            return false;
        }
    }
    true
}
