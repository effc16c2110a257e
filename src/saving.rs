//! Writes an input as evidence to keep.
//!
//! Two of the forms keep records only. Whatever was wrong with a reply beyond its records is lost in them, and records
//! from another reply may make up for what it lacked. Such a file must not open with a better verdict than was given.

use crate::detached::{binary, chain, text};
use crate::dns::{Record, Type};
use crate::dnssec::Rrsig;
use crate::input::File;
use crate::{Error, Options, Session, Verdict};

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
    /// `clock` is the real time.
    pub fn save(&self, format: SaveFormat, options: &Options, clock: i64) -> Result<Saved, Error> {
        let now = self.time(options, clock)?;
        let write = |records: &[Record]| match format {
            SaveFormat::Text => text::write(&self.registry, &self.document, Some(now)).into(),
            SaveFormat::Binary => binary::write(records, now),
            SaveFormat::Chain => chain::write(records),
        };
        let all = &self.document.records;
        let mut bytes = write(all);
        // Without replies there is nothing but records to lose.
        if format == SaveFormat::Text || self.document.messages.is_empty() {
            return Ok(Saved { bytes, warning: None });
        }
        let verdicts = self.verdicts_to_keep(options, now)?;
        let mut kept = all.len();
        // First the signatures on answers and proofs go. If that is not enough, those of the chain go too.
        for keeps_chain in [true, false] {
            if opens_no_better(&bytes, format, &verdicts, now)? {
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
        let warning = (kept < all.len()).then(|| {
            format!(
                "This form keeps no response codes, sections or servers, and would have opened with another verdict. \
                 {} were left out so that it opens as indeterminate. The text form keeps everything.",
                crate::dns::words::count(all.len() - kept, "signature")
            )
        });
        Ok(Saved { bytes, warning })
    }

    /// Ways in which the saved file may be opened, each with the verdict that the input itself gets.
    fn verdicts_to_keep(&self, options: &Options, now: i64) -> Result<Vec<(Options, Verdict)>, Error> {
        let options = Options { at: Some(crate::dns::time::compact(now)), from: None, ..options.clone() };
        let report = self.inspect(&options, now)?.report;
        let mut questions = report.questions;
        crate::dns::sort::by_key(&mut questions, |question| std::cmp::Reverse(question.verdict));
        let mut verdicts = vec![(Options { name: None, rtype: None, ..options.clone() }, report.verdict)];
        for question in questions.into_iter().take(MOST_QUESTIONS) {
            verdicts.push((
                Options { name: Some(question.name), rtype: Some(question.rtype), ..options.clone() },
                question.verdict,
            ));
        }
        Ok(verdicts)
    }
}

fn opens_no_better(bytes: &[u8], format: SaveFormat, verdicts: &[(Options, Verdict)], now: i64) -> Result<bool, Error> {
    let from = Some(if format == SaveFormat::Chain { "chain" } else { "detached" }.into());
    let file = File { name: String::new(), bytes: bytes.into() };
    let types = verdicts.first().and_then(|(options, _)| options.types.clone());
    let reopened = Session::read(vec![file], &Options { from, types, ..Options::default() })?;
    for (options, original) in verdicts {
        // A name that cannot be typed again cannot be asked about either.
        let Ok(checked) = reopened.inspect(options, now) else { continue };
        let verdict = checked.report.verdict;
        // With no question it is judged by all its records, and may rightly show a fault that the answer did not meet.
        let is_worse_elsewhere = options.name.is_none() && verdict > *original;
        if verdict != *original && verdict != Verdict::Indeterminate && !is_worse_elsewhere {
            return Ok(false);
        }
    }
    Ok(true)
}
