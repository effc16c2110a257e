//! Writes the text form of RFC 2540 2.2. The format keeps records only, so each question and response code goes
//! into comments, worded as dig words them; `input` reads both back.

use std::fmt::Write;

use crate::dns::encoding::base64;
use crate::dns::words::printable;
use crate::dns::{Document, LogEntry, Message, Name, Record, Section, time};
use crate::types::Registry;

pub const LOOKUP: &str = "LOOKUP:";
pub const RESOLVER: &str = "RESOLVER:";
pub const FAILED: &str = "FAILED:";
pub const WITNESS: &str = "WITNESS:";
pub(crate) const ABRIDGED: &str = "ABRIDGED:";
pub(crate) const CHECKUP: &str = "CHECKUP:";
pub(crate) const CERTIFICATE: &str = "CERTIFICATE:";
pub(crate) const LOGGED: &str = "LOGGED:";

struct Writer<'a> {
    registry: &'a Registry,
    out: String,
    /// For records without a retrieval time. With none, `$DATE` is left out altogether.
    default_time: Option<i64>,
}

impl Writer<'_> {
    fn line(&mut self, line: std::fmt::Arguments) {
        let _ = writeln!(self.out, "{line}");
    }

    fn date(&mut self, moment: Option<i64>) {
        self.out.extend((!self.out.is_empty()).then_some('\n'));
        if let Some(default) = self.default_time {
            self.line(format_args!("$DATE {}", time::compact(moment.unwrap_or(default))));
        }
    }

    fn records<'r>(&mut self, records: impl IntoIterator<Item = &'r Record>) {
        records.into_iter().for_each(|record| self.line(format_args!("{}", self.registry.print(record))));
    }

    fn loose(&mut self, records: &[Record]) {
        for block in records.chunk_by(|a, b| (a.retrieved, a.group) == (b.retrieved, b.group)) {
            self.date(block[0].retrieved);
            self.records(block);
        }
    }

    fn log_entry(&mut self, entry: &LogEntry) {
        let or_dash = |name: &Option<Name>| name.as_ref().map_or("-".into(), Name::to_string);
        let rtype = entry.rtype.map_or("-".into(), |rtype| self.registry.name(rtype));
        let facts = format!("{} {} {rtype} {}", entry.outcome.name(), or_dash(&entry.name), or_dash(&entry.zone));
        self.line(format_args!(";; {LOGGED} {}; {facts}; \"{}\"", entry.program, entry.words));
    }

    fn message(&mut self, document: &Document, message: &Message, records: &[Record]) {
        let in_section = |section| records.iter().filter(move |record| record.section == section);
        let [answers, authority, _] = Section::ALL.map(|section| in_section(section).count());
        self.date(message.retrieved);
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
            self.records(in_section(section));
        }
    }
}

/// Just the records, as when they have been sorted.
pub fn write_records(registry: &Registry, records: &[Record], default_time: i64) -> String {
    let mut writer = Writer { registry, out: String::new(), default_time: Some(default_time) };
    for block in records.chunk_by(|a, b| a.retrieved == b.retrieved) {
        writer.date(block[0].retrieved);
        writer.records(block);
    }
    writer.out
}

/// The whole document. Without `default_time` there are no `$DATE` lines, which makes it a plain transcript.
pub fn write(registry: &Registry, document: &Document, default_time: Option<i64>) -> String {
    let mut writer = Writer { registry, out: String::new(), default_time };
    if let Some(question) = &document.question {
        writer.line(format_args!("; Detached DNS information (RFC 2540), saved by dnssec-lens in its format 1."));
        if document.is_checkup {
            writer.line(format_args!(";; {CHECKUP} {}", question.name));
        } else {
            writer.line(format_args!(";; {LOOKUP} {} {}", question.name, registry.name(question.rtype)));
        }
        document.resolver.iter().for_each(|url| writer.line(format_args!(";; {RESOLVER} {}", printable(url))));
    }
    if let Some(probe) = &document.probe {
        super::probe::write(&mut writer.out, registry, document, probe);
        return writer.out;
    }
    let mut rest = &document.records[..];
    for message in &document.messages {
        let (before, from_here) = rest.split_at(rest.iter().take_while(|record| record.group < message.group).count());
        let (own, after) =
            from_here.split_at(from_here.iter().take_while(|record| record.group == message.group).count());
        writer.loose(before);
        writer.message(document, message, own);
        rest = after;
    }
    writer.loose(rest);
    for certificate in &document.certificates {
        writer.line(format_args!(";; {CERTIFICATE} {}", base64(&certificate.der)));
    }
    document.log.iter().for_each(|entry| writer.log_entry(entry));
    writer.out
}
