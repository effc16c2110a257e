//! What dig, kdig, drill and delv print around records, and the same comments in our own archives.

use super::blob::{line_at, range_in};
use super::paste::Paste;
use crate::detached::text::{FAILED, LOOKUP, RESOLVER, WITNESS};
use crate::dns::encoding::{decimal, from_hex};
use crate::dns::words::printable;
use crate::dns::{Class, Message, Name, Question, Rcode, Section, Server, Type, flag, time};
use crate::zone::Style;

#[derive(Default)]
pub struct Transcript {
    open: Option<Open>,
    in_yaml: bool,
    /// The name and type on the last command line, for `+short` output.
    pub asked: Option<(Name, Option<Type>)>,
    /// The first record that no message or footer has claimed.
    unclaimed: usize,
}

/// The message being read.
#[derive(Default)]
struct Open {
    message: Message,
    first_record: usize,
    /// How many answer and authority records its header announces.
    announced: Option<[usize; 2]>,
    has_header: bool,
    in_question: bool,
    /// A blank line or footer has passed since the last heading or record.
    is_paused: bool,
    has_unread: bool,
}

impl Transcript {
    /// A record could not be read, so the open message is not all there.
    pub fn note_unread(&mut self) {
        self.open.iter_mut().for_each(|open| open.has_unread = true);
    }
}

pub fn open<'p>(paste: &'p mut Paste, format: &'static str, place: crate::dns::Place) -> &'p mut Message {
    // A banner opens a message, which the header that follows takes over.
    paste.transcript.open.take_if(|open| !open.has_header && open.first_record == paste.document.records.len());
    close(paste);
    if paste.reader.retrieved.is_none() {
        paste.document.note_format(format);
    }
    (paste.reader.group, paste.reader.section) = (paste.document.new_group(), Section::Answer);
    let message = Message {
        group: paste.reader.group,
        flags: flag::QR,
        retrieved: paste.reader.retrieved,
        place,
        ..Message::default()
    };
    &mut paste
        .transcript
        .open
        .insert(Open { message, first_record: paste.document.records.len(), ..Open::default() })
        .message
}

fn counts(paste: &Paste, open: &Open) -> [usize; 2] {
    let records = &paste.document.records[open.first_record..];
    [Section::Answer, Section::Authority]
        .map(|section| records.iter().filter(|record| record.section == section).count())
}

pub fn close(paste: &mut Paste) {
    paste.transcript.in_yaml = false;
    let Some(open) = paste.transcript.open.take() else { return };
    let is_partial = open.has_unread || open.announced.is_some_and(|announced| announced != counts(paste, &open));
    let mut message = open.message;
    for record in &mut paste.document.records[open.first_record..] {
        message.dnssec_ok |= record.rtype == Type::RRSIG;
        record.retrieved = message.retrieved;
    }
    message.failure = message.failure.or(is_partial.then(|| "only part of the reply was given".into()));
    paste.document.push_message(message);
    (paste.reader.group, paste.reader.section, paste.transcript.unclaimed) =
        (0, Section::Answer, paste.document.records.len());
}

/// After a pause, a record belongs to the open message only if its header announced more than has come.
pub fn before_record(paste: &mut Paste) {
    let Some(open) = paste.transcript.open.as_ref().filter(|open| open.is_paused) else { return };
    let (have, section) = (counts(paste, open), paste.reader.section as usize);
    let is_owed = open
        .announced
        .map_or(have == [0, 0] && !open.has_header, |announced| section < 2 && have[section] < announced[section]);
    if is_owed && !open.has_unread {
        paste.transcript.open.iter_mut().for_each(|open| open.is_paused = false)
    } else {
        close(paste)
    }
}

/// The text after `label` up to the next separator, whatever the label's case.
fn value<'a>(line: &'a str, label: &str) -> Option<&'a str> {
    let at = line.to_ascii_lowercase().find(label)?;
    line[at + label.len()..].split([',', ';']).next().map(str::trim)
}

/// `Sun Dec 20 00:39:09 UTC 2026`. Other zones have ambiguous names, and then the time is left unknown.
fn dig_time(text: &str) -> Option<i64> {
    let [_, month, day, clock, zone, year] = text.split_ascii_whitespace().collect::<Vec<_>>()[..] else { return None };
    let month = "JanFebMarAprMayJunJulAugSepOctNovDec".find(month)? / 3 + 1;
    let zone = match (zone, zone.split_at_checked(3)) {
        ("UTC" | "GMT", _) => "Z".into(),
        (_, Some((hours, minutes))) => format!("{hours}:{minutes:0<2}"),
        _ => return None,
    };
    time::parse_date(&format!("{year}-{month:02}-{day:0>2}T{clock}{zone}"))
}

fn question(paste: &Paste, text: &str) -> Option<Question> {
    let words: Vec<&str> = text.trim_matches(['\'', '"']).split_ascii_whitespace().collect();
    let (&[name, rtype] | &[name, _, rtype]) = &words[..] else { return None };
    Some(Question { name: Name::parse(name).ok()?, rtype: paste.reader.registry.parse_type(rtype)? })
}

/// `EDE: 7 (Signature Expired): (text)`, or `OPT=15: 00 07 …` from a dig that predates them.
fn extended_error(line: &str) -> Option<(u16, String)> {
    if let Some(option) = line.strip_prefix("OPT=15:") {
        let bytes = from_hex(&option.split('(').next()?.replace(' ', "")).ok()?;
        return Some((crate::dns::encoding::u16_at(&bytes, 0)?, printable(&String::from_utf8_lossy(&bytes[2..]))));
    }
    let rest = line.strip_prefix("EDE:")?.trim_start();
    let text = rest.split_once("): ").and_then(|(_, text)| text.get(1..text.len().checked_sub(1)?));
    Some((decimal(rest.split([' ', ':']).next()?)?, printable(text.unwrap_or_default())))
}

/// dig's and drill's `SERVER:`, kdig's `From`, the footer of `dig +trace`, and `dig +yaml`'s address.
fn server(line: &str) -> Option<Server> {
    let after_label = ["SERVER:", "From ", "response_address:"].iter().find_map(|label| line.strip_prefix(label));
    let text = after_label.or_else(|| Some(line.strip_prefix("Received ")?.split_once(" bytes from ")?.1))?;
    Server::parse(&text.replace('"', ""))
}

fn section_heading(line: &str) -> Option<Option<Section>> {
    match line.strip_suffix("SECTION:")?.trim_end_matches([' ', '_']) {
        "QUESTION" | "ZONE" => Some(None),
        "ANSWER" | "PREREQUISITE" => Some(Some(Section::Answer)),
        "AUTHORITY" | "UPDATE" => Some(Some(Section::Authority)),
        _ => Some(Some(Section::Additional)),
    }
}

/// Takes what a line says about the open message.
fn header_line(paste: &mut Paste, line: &str) {
    let asked = paste.transcript.open.as_ref().filter(|open| open.in_question).and_then(|_| question(paste, line));
    let Some(open) = &mut paste.transcript.open else { return };
    let message = &mut open.message;
    if let Some(section) = section_heading(line) {
        (open.in_question, open.is_paused) = (section.is_none(), false);
        paste.reader.section = section.unwrap_or(Section::Answer);
    } else if asked.is_some() {
        (message.question, open.in_question) = (asked, false);
    } else if let Some(reason) = line.strip_prefix(FAILED) {
        message.failure = Some(printable(reason.trim()));
    } else if let Some(server) = server(line) {
        paste.document.set_server(message.group, server);
    } else if let Some(error) = extended_error(line) {
        message.extended_errors.push(error);
    } else {
        message.witness |= line.starts_with(WITNESS);
        let status = value(line, "status:").or(value(line, ", rcode:"));
        message.rcode = status.and_then(Rcode::parse).unwrap_or(message.rcode);
        let flags: Vec<&str> = value(line, "flags:").unwrap_or_default().split(' ').collect();
        message.dnssec_ok |= flags.contains(&"do");
        if line.to_ascii_lowercase().starts_with("flags:") && open.announced.is_none() {
            message.flags = flag::NAMES.iter().filter(|(name, _)| flags.contains(name)).map(|(_, bit)| bit).sum();
        }
        for (index, label) in ["answer:", "authority:"].into_iter().enumerate() {
            if let Some(count) = value(line, label).and_then(decimal) {
                open.announced.get_or_insert_default()[index] = count;
            }
        }
        let when = line.strip_prefix("WHEN:").and_then(dig_time);
        let stamp =
            line.strip_prefix("Time ").or(line.strip_prefix("response_time: !!timestamp ")).and_then(time::parse_date);
        message.retrieved = when.or(stamp).filter(|&moment| time::is_representable(moment)).or(message.retrieved);
    }
}

/// `dig +trace` prints no headers: only a footer says that the records above it were one reply.
fn claim_records(paste: &mut Paste, place: crate::dns::Place) {
    let first = paste.transcript.unclaimed;
    if paste.document.records[first..].iter().all(|record| record.group == 0 && record.place.source == paste.source) {
        let group = open(paste, "dig output", place).group;
        paste.transcript.open.iter_mut().for_each(|open| open.first_record = first);
        paste.document.records[first..].iter_mut().for_each(|record| record.group = group);
    }
}

/// A comment or a blank line.
pub fn comment(paste: &mut Paste, line: &str) {
    let (place, body) = (paste.place_of(line), line.trim_start_matches([';', ' ', '\t']));
    let is_footer = ["Query time", "Received ", "MSG SIZE"].iter().any(|start| body.starts_with(start));
    if body.starts_with("<<>> DiG") {
        command(paste, body.rsplit("<<>>").next().unwrap_or_default());
        let is_transfer = paste.transcript.asked.as_ref().is_some_and(|(_, rtype)| *rtype == Some(Type::AXFR));
        if is_transfer { paste.document.note_format("zone transfer") } else { _ = open(paste, "dig output", place) }
    } else if body.starts_with("->>HEADER<<-") {
        let format = if body.contains("rcode:") {
            "drill output"
        } else if body.contains("; status") {
            "kdig output"
        } else {
            "dig output"
        };
        open(paste, format, place);
        paste.transcript.open.iter_mut().for_each(|open| open.has_header = true);
        header_line(paste, body);
    } else if ["fully validated", "unsigned answer", "negative response", "not validated"]
        .iter()
        .any(|start| body.starts_with(start))
    {
        open(paste, "delv output", place);
    } else if let Some(lookup) = body.strip_prefix(LOOKUP) {
        paste.document.question = question(paste, lookup);
    } else if let Some(url) = body.strip_prefix(RESOLVER) {
        paste.document.resolver = Some(printable(url.trim()));
    } else if body.starts_with("XFR size") || body.starts_with("File written on") {
        paste.document.whole_zone.get_or_insert(true);
        paste.document.note_zone_file(paste.source);
    } else if body.starts_with("Received ") && body.contains(" bytes from ") {
        if paste.transcript.open.is_none() {
            claim_records(paste, place);
        }
        header_line(paste, body);
        close(paste);
    } else if body.is_empty() || is_footer {
        paste.transcript.open.iter_mut().for_each(|open| open.is_paused = true);
    } else {
        header_line(paste, body);
    }
}

/// Notes the name and type among a tool's arguments.
fn command(paste: &mut Paste, arguments: &str) {
    close(paste);
    let (mut name, mut rtype) = (None, None);
    let mut words = arguments.split_ascii_whitespace().take_while(|word| !word.starts_with(['|', '>', '#', ';']));
    while let Some(word) = words.next() {
        match paste.reader.registry.parse_type(word) {
            Some(found) if rtype.is_none() => rtype = Some(found),
            _ if matches!(word, "-p" | "-b" | "-c" | "-k" | "-y" | "-a") => _ = words.next(),
            _ if word.starts_with(['+', '@', '-']) || Class::parse(word).is_some() => {}
            _ => name = name.or(Name::parse(word.trim_matches(['"', '\''])).ok()),
        }
    }
    paste.transcript.asked = name.map(|name| (name, rtype));
}

/// A shell prompt that runs one of the tools.
pub fn prompt(paste: &mut Paste, at: usize) -> Option<usize> {
    let (line, next) = line_at(paste.text, at);
    let tool = line.split_ascii_whitespace().take(8).find(|word| matches!(*word, "dig" | "kdig" | "drill" | "delv"))?;
    let range = range_in(line, tool);
    let before = line[..range.start].trim_end();
    (before.is_empty() || before.ends_with(['$', '#', '%', '>', '❯'])).then(|| {
        command(paste, &line[range.end..]);
        paste.document.skipped.push(paste.place_of(line));
        next
    })
}

/// `dig +yaml`, which has the same parts, one to a line.
pub fn yaml(paste: &mut Paste, at: usize) -> Option<usize> {
    let (line, next) = line_at(paste.text, at);
    let body = line.trim_start_matches([' ', '-']);
    if body == "type: MESSAGE" {
        open(paste, "dig output (YAML)", paste.place_of(line));
        paste.transcript.open.iter_mut().for_each(|open| open.has_header = true);
        paste.transcript.in_yaml = true;
    } else if !paste.transcript.in_yaml || !(line.starts_with(' ') || line == "-") {
        return None;
    } else if line.trim_start().starts_with("- ")
        && paste.transcript.open.as_ref().is_some_and(|open| !open.in_question)
    {
        let unquoted =
            body.strip_prefix('\'').and_then(|inner| inner.strip_suffix('\'')).map(|inner| inner.replace("''", "'"));
        let record = match paste.reader.entry(unquoted.as_deref().unwrap_or(body), 0, Style::default()) {
            Ok(crate::zone::Parsed { entry: crate::zone::Entry::Record(record), .. }) => Ok(record),
            outcome => Err(outcome.err().map_or("it is not a record".into(), |refusal| refusal.fault.message)),
        };
        paste.add("dig output (YAML)", record, range_in(paste.text, body));
    } else {
        header_line(paste, body);
    }
    Some(next)
}
