//! Writes the text form of RFC 2540 2.2. That keeps records only, so all else that bears on the outcome goes into
//! comments, which `input` reads back. docs/stored-data.md gives the format.

use std::collections::HashMap;
use std::fmt::Write;

use crate::dns::encoding::base64;
use crate::dns::words::printable;
use crate::dns::{Document, ExhibitId, Finding, LogEntry, Message, Name, Owner, Record, Section, Stretch, time};
use crate::rules::{self, Severity};
use crate::types::Registry;

pub const LOOKUP: &str = "LOOKUP:";
pub const RESOLVER: &str = "RESOLVER:";
pub const FAILED: &str = "FAILED:";
pub const WITNESS: &str = "WITNESS:";
pub(crate) const ABRIDGED: &str = "ABRIDGED:";
pub(crate) const CHECKUP: &str = "CHECKUP:";
pub(crate) const CERTIFICATE: &str = "CERTIFICATE:";
pub(crate) const LOGGED: &str = "LOGGED:";
pub(crate) const SOURCE: &str = "SOURCE:";
pub(crate) const CLOCK: &str = "CLOCK:";
pub(crate) const EXPIRES_WITHIN: &str = "EXPIRES-WITHIN:";
pub(crate) const LOST: &str = "LOST:";
pub(crate) const NOTED: &str = "NOTED:";
pub(crate) const LOOSE: &str = "LOOSE:";
pub(crate) const UNDATED: &str = "UNDATED:";
pub(crate) const ABOUT: &str = "ABOUT:";

/// How the first line starts, in every format.
pub(crate) const TITLE: &str = "; Detached DNS information (RFC 2540), saved by dnssec-lens in its format";
pub(crate) const FIRST_LINE: &str = "; Detached DNS information (RFC 2540), saved by dnssec-lens in its format 2.";
pub(crate) const LAST_LINE: &str = ";; END: of the evidence saved by dnssec-lens.";

/// The words that follow `ABOUT:` and `SOURCE:`.
pub(crate) mod mark {
    pub const ANCHOR: &str = "anchor";
    pub const OWNER_GUESSED: &str = "owner-guessed";
    pub const OWNER_MISSING: &str = "owner-missing";
    pub const NO_TTL: &str = "no-ttl";
    pub const STRINGS_JOINED: &str = "strings-joined";
    pub const IN_FORCE: &str = "in-force";
    pub const BLANK: &str = "blank";
}

/// The times that evidence is saved with.
#[derive(Clone, Copy, Default)]
pub(crate) struct Times {
    /// For records without a retrieval time. With none, `$DATE` is left out altogether.
    pub default: Option<i64>,
    /// The clock that the user has set.
    pub clock: Option<i64>,
}

struct Writer<'a> {
    registry: &'a Registry,
    document: &'a Document,
    out: String,
    times: Times,
    /// Whether some reply says when it came.
    has_dated_reply: bool,
}

impl<'a> Writer<'a> {
    fn new(registry: &'a Registry, document: &'a Document, times: Times) -> Self {
        let has_dated_reply = document.messages.iter().any(|message| message.retrieved.is_some());
        Self { registry, document, out: String::new(), times, has_dated_reply }
    }

    fn line(&mut self, line: std::fmt::Arguments) {
        let _ = writeln!(self.out, "{line}");
    }

    fn date(&mut self, moment: Option<i64>) {
        self.out.extend((!self.out.is_empty()).then_some('\n'));
        if let Some(default) = self.times.default {
            self.line(format_args!("$DATE {}", time::compact(moment.unwrap_or(default))));
        }
    }

    /// A record, and what its text cannot show.
    fn record(&mut self, index: usize) {
        let (document, record) = (self.document, &self.document.records[index]);
        self.line(format_args!("{}", self.registry.print(record)));
        let marks = [
            (document.is_anchor_entry(index), mark::ANCHOR),
            (record.owner_state == Owner::Guessed, mark::OWNER_GUESSED),
            (record.owner_state == Owner::Missing, mark::OWNER_MISSING),
            (!record.ttl_given, mark::NO_TTL),
            (record.strings_joined, mark::STRINGS_JOINED),
        ];
        marks
            .into_iter()
            .filter(|(holds, _)| *holds)
            .for_each(|(_, mark)| self.line(format_args!(";; {ABOUT} {mark}")));
        if let Some((from, until)) = document.dates_of(index) {
            self.line(format_args!(";; {ABOUT} {} {from} {until}", mark::IN_FORCE));
        }
    }

    /// Records that came together, in no message.
    fn block(&mut self, records: &[usize]) {
        let first = &self.document.records[records[0]];
        self.date(first.retrieved);
        if first.is_loose() && self.times.default.is_some() {
            self.line(format_args!(";; {LOOSE} these records came in no reply"));
        }
        records.iter().for_each(|&index| self.record(index));
    }

    /// The messages and the other records of some stretches, in the order in which they were read.
    fn contents(&mut self, stretches: &[&Stretch]) {
        let document = self.document;
        let records: Vec<usize> = stretches.iter().flat_map(|one| one.records.clone()).collect();
        let mut messages = stretches.iter().flat_map(|one| &document.messages[one.messages.clone()]).peekable();
        let arrival = |&index: &usize| (document.records[index].group, document.records[index].retrieved);
        for group in records.chunk_by(|a, b| arrival(a) == arrival(b)) {
            let (number, _) = arrival(&group[0]);
            while let Some(empty) = messages.next_if(|message| message.group < number) {
                self.message(empty, &[]);
            }
            match messages.next_if(|message| message.group == number) {
                Some(message) => self.message(message, group),
                None => self.block(group),
            }
        }
        messages.for_each(|empty| self.message(empty, &[]));
    }

    fn exhibit(&mut self, id: ExhibitId, stretches: &[&Stretch], noted: &[&Finding]) {
        let (document, exhibit) = (self.document, self.document.exhibit(id));
        let is_empty = |one: &&Stretch| one.records.is_empty() && one.messages.is_empty() && one.log.is_empty();
        let has_facts = exhibit.is_blank || exhibit.question.is_some() || !exhibit.certificates.is_empty();
        if stretches.iter().all(is_empty) && noted.is_empty() && !has_facts {
            return;
        }
        let kind = if exhibit.is_blank { mark::BLANK } else { document.extent_of(id).name() };
        self.line(format_args!("\n;; {SOURCE} {kind}"));
        match &exhibit.question {
            Some(question) if exhibit.is_checkup => self.line(format_args!(";; {CHECKUP} {}", question.name)),
            Some(question) => {
                self.line(format_args!(";; {LOOKUP} {} {}", question.name, self.registry.name(question.rtype)))
            }
            None => {}
        }
        exhibit.resolver.iter().for_each(|url| self.line(format_args!(";; {RESOLVER} {}", printable(url))));
        if let Some(clock) = self.times.clock.or(exhibit.clock) {
            self.line(format_args!(";; {CLOCK} {}", time::compact(clock)));
        }
        exhibit.expiry_threshold.iter().for_each(|seconds| self.line(format_args!(";; {EXPIRES_WITHIN} {seconds}")));
        exhibit.losses.iter().for_each(|name| self.line(format_args!(";; {LOST} {name}")));
        for Finding { rule, severity, occurrences, message, .. } in noted {
            self.line(format_args!(
                ";; {NOTED} {} {} {occurrences} {}",
                rule.code,
                severity.name(),
                printable(message)
            ));
        }
        for &position in &exhibit.certificates {
            self.line(format_args!(";; {CERTIFICATE} {}", base64(&document.certificates[position].der)));
        }
        stretches.iter().flat_map(|one| &document.log[one.log.clone()]).for_each(|entry| self.log_entry(entry));
        match (&exhibit.probe, stretches) {
            (Some(probe), [stretch, ..]) => super::probe::write(
                &mut self.out,
                self.registry,
                document,
                &document.records[stretch.records.clone()],
                probe,
            ),
            _ => self.contents(stretches),
        }
    }

    fn log_entry(&mut self, entry: &LogEntry) {
        let or_dash = |name: &Option<Name>| name.as_ref().map_or("-".into(), Name::to_string);
        let rtype = entry.rtype.map_or("-".into(), |rtype| self.registry.name(rtype));
        let facts = format!("{} {} {rtype} {}", entry.outcome.name(), or_dash(&entry.name), or_dash(&entry.zone));
        self.line(format_args!(";; {LOGGED} {}; {facts}; \"{}\"", entry.program, entry.words));
    }

    fn message(&mut self, message: &Message, records: &[usize]) {
        let document = self.document;
        let in_section =
            |section| records.iter().copied().filter(move |&index| document.records[index].section == section);
        let [answers, authority, _] = Section::ALL.map(|section| in_section(section).count());
        self.date(message.retrieved.or(records.first().and_then(|&first| document.records[first].retrieved)));
        self.line(format_args!(";; ->>HEADER<<- status: {}", message.rcode));
        self.line(format_args!(";; flags: {}; ANSWER: {answers}, AUTHORITY: {authority}", message.flag_names()));
        if message.dnssec_ok {
            self.line(format_args!("; EDNS: version: 0, flags: do;"));
        }
        for (code, text) in &message.extended_errors {
            self.line(format_args!("; EDE: {}: ({})", crate::wire::extended_error_name(*code), printable(text)));
        }
        if let Some(abridged) = document.abridged(message.group) {
            self.line(format_args!(";; {ABRIDGED} {}", abridged.name()));
        }
        if let Some(server) = document.server(message.group) {
            self.line(format_args!(";; SERVER: {server}"));
        }
        if message.retrieved.is_none() && self.has_dated_reply && self.times.default.is_some() {
            self.line(format_args!(";; {UNDATED} the date above is only the time that it was checked at"));
        }
        if message.witness {
            self.line(format_args!(";; {WITNESS} asked without CD; its records are not kept"));
        }
        if let Some(failure) = &message.failure {
            self.line(format_args!(";; {FAILED} {}", printable(failure)));
        }
        if let Some(question) = &message.question {
            self.line(format_args!(
                ";; QUESTION SECTION:\n; {} IN {}",
                question.name,
                self.registry.name(question.rtype)
            ));
        }
        for section in Section::ALL.into_iter().filter(|&section| in_section(section).next().is_some()) {
            self.line(format_args!(";; {} SECTION:", section.name().to_ascii_uppercase()));
            in_section(section).for_each(|index| self.record(index));
        }
    }
}

/// Just the records, as when they have been sorted.
pub fn write_records(registry: &Registry, records: &[Record], default_time: i64) -> String {
    let block = |block: &[Record]| {
        let lines = block.iter().map(|record| registry.print(record) + "\n");
        format!("$DATE {}\n{}", time::compact(block[0].retrieved.unwrap_or(default_time)), lines.collect::<String>())
    };
    records.chunk_by(|a, b| a.retrieved == b.retrieved).map(block).collect::<Vec<_>>().join("\n")
}

/// Just the replies, as a tool would print them, to add to a paste.
#[cfg(target_arch = "wasm32")]
pub(crate) fn write_replies(registry: &Registry, document: &Document) -> String {
    let mut writer = Writer::new(registry, document, Times::default());
    document.stretches().for_each(|stretch| writer.contents(&[&stretch]));
    writer.out
}

/// The whole document. Without `default_time` there are no `$DATE` lines, which makes it a plain transcript.
pub fn write(registry: &Registry, document: &Document, default_time: Option<i64>) -> String {
    write_at(registry, document, Times { default: default_time, clock: None })
}

/// Whether a finding about reading bears on the outcome, and would not be made again from what is saved.
fn is_worth_keeping(finding: &Finding) -> bool {
    let is_about_types = [&rules::STANZA_INVALID, &rules::STANZA_OVERRIDES].contains(&finding.rule);
    let bears_on_outcome = finding.severity > Severity::Info || *finding.rule == rules::INPUT_REPAIRED;
    finding.rule.is_about_reading() && bears_on_outcome && !is_about_types
}

pub(crate) fn write_at(registry: &Registry, document: &Document, times: Times) -> String {
    let mut writer = Writer::new(registry, document, times);
    writer.line(format_args!("{FIRST_LINE}"));
    let mut stretches: Vec<Stretch> = document.stretches().collect();
    crate::dns::sort::by_key(&mut stretches, |stretch| stretch.exhibit);
    let mut noted: HashMap<ExhibitId, Vec<&Finding>> = HashMap::new();
    for finding in document.findings.iter().filter(|finding| is_worth_keeping(finding)) {
        document.exhibits_with(finding).into_iter().for_each(|id| noted.entry(id).or_default().push(finding));
    }
    for own in stretches.chunk_by(|a, b| a.exhibit == b.exhibit) {
        let id = own[0].exhibit;
        writer.exhibit(id, &own.iter().collect::<Vec<_>>(), noted.get(&id).map_or(&[], Vec::as_slice));
    }
    writer.line(format_args!("\n{LAST_LINE}"));
    writer.out
}
