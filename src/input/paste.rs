//! Reads text in which anything may follow anything.
//!
//! Each entry is first tried as strict master-file syntax, and other formats are considered only where that fails.
//! A valid zone file therefore means what it means to BIND.

use std::ops::Range;

use super::blob::{has_long_value, line_at, range_in};
use super::clean::Cleaned;
use super::labelled::Form;
use super::transcript::Transcript;
use super::{anchor_config, bare, binary, dump, json, labelled, leftovers, repair, transcript, xml};
use crate::dns::time::parse_duration;
use crate::dns::{Class, Document, Fault, Finding, Name, NameRules, Owner, Place, Record, Type};
use crate::limits;
use crate::rules::{self, Severity};
use crate::types::Registry;
use crate::zone::{Entry, Lexer, Parsed, Reader, Style};

/// Reads what starts at a line, if it is of its kind, and says where reading goes on.
type Recogniser = fn(&mut Paste, usize) -> Option<usize>;

/// For lines that are not valid entries, whether or not they look like records.
const STRUCTURED: [Recogniser; 7] = [
    transcript::yaml,
    transcript::prompt,
    json::read,
    xml::read,
    anchor_config::read,
    repair::record,
    labelled::awaited_values,
];
/// For lines that do not even look like records.
const LOOSE: [Recogniser; 5] =
    [repair::embedded_record, bare::read, leftovers::embedded_data, labelled::read, dump::read];

pub struct Paste<'a> {
    pub text: &'a str,
    pub source: u32,
    pub document: &'a mut Document,
    pub reader: Reader<'a>,
    /// The text has an SOA or a directive, so every valid entry is a record, however much it reads like prose.
    pub is_zone_file: bool,
    pub forced: Option<binary::Kind>,
    pub transcript: Transcript,
    pub form: Form,
    /// After a long, failed try, these two readers leave the text up to here alone.
    pub json_resumes_at: usize,
    pub dump_resumes_at: usize,
    loose_bytes: usize,
}

/// What a first look tells about a zone file: its SOA's owner as written, and whether that is the first record.
fn survey(text: &str) -> (bool, Option<(&str, bool)>) {
    let (mut has_directive, mut is_first) = (false, true);
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let head = || line.split_ascii_whitespace().take(4).take_while(|word| !word.starts_with(';'));
        let soa = head().position(|word| word.eq_ignore_ascii_case("SOA"));
        if line.starts_with(';') && line.contains("<<") {
            break;
        } else if soa.is_some_and(|at| {
            head().take(at).skip(1).all(|word| Class::parse(word).is_some() || parse_duration(word).is_some())
        }) {
            return (true, head().next().filter(|_| !line.starts_with([' ', '\t'])).map(|owner| (owner, is_first)));
        }
        has_directive |= ["$ORIGIN", "$TTL", "$DATE"].iter().any(|directive| line.starts_with(directive));
        is_first &= line.trim_start().starts_with([';', '$']);
    }
    (has_directive, None)
}

/// The zone's name according to the signature on its SOA.
fn soa_signer(text: &str) -> Option<Name> {
    text.match_indices("RRSIG").take(64).find_map(|(at, _)| {
        let words = Lexer::new(text, at).rest().ok()?;
        NameRules::default().resolve(words.get(8).filter(|_| words[1].text == "SOA")?.text).ok()
    })
}

fn is_valid_master_file(registry: &Registry, text: &str) -> bool {
    let (mut scratch, names) = (Document::default(), NameRules { assume_root: true, ..NameRules::default() });
    let source = scratch.add_source("", None);
    Reader::new(registry, names).read_strictly(text, source, &mut scratch);
    let is_clean_soa = |record: &Record| {
        record.rtype == Type::SOA && record.owner.wire().is_ascii() && !record.owner.wire().contains(&b'>')
    };
    let is_clean_archive = text.is_ascii() && scratch.records.iter().all(|record| record.retrieved.is_some());
    !scratch.findings.has_errors() && (scratch.records.iter().any(is_clean_soa) || is_clean_archive)
}

pub fn read(
    document: &mut Document,
    registry: &Registry,
    original: &str,
    source: u32,
    origin: Option<&Name>,
    forced: Option<binary::Kind>,
) {
    let mut cleaned = Cleaned::new(original);
    let (is_zone_file, soa) = survey(&cleaned.text);
    let lacks_dots = soa.is_some_and(|(owner, _)| owner != "@" && !owner.ends_with('.'));
    let implied_origin = soa.and_then(|(owner, is_first)| match owner {
        "@" => soa_signer(&cleaned.text),
        _ => NameRules::default().resolve(owner).ok().filter(|_| is_first),
    });
    if is_zone_file && !cleaned.repairs.is_empty() && is_valid_master_file(registry, original) {
        cleaned = Cleaned::unchanged(original);
    }
    if cleaned.is_diff() {
        document.whole_zone = Some(false);
    }
    let names = NameRules {
        origin: origin.cloned().or(implied_origin),
        assume_root: true,
        forgive_doubling: !is_zone_file || lacks_dots,
        international: !is_zone_file,
        ..NameRules::default()
    };
    let (reader, text) = (Reader::new(registry, names), &*cleaned.text);
    Paste {
        text,
        source,
        document,
        reader,
        is_zone_file,
        forced,
        transcript: Transcript::default(),
        form: Form::default(),
        json_resumes_at: 0,
        dump_resumes_at: 0,
        loose_bytes: 0,
    }
    .run();
    if !cleaned.is_in_step() {
        document.move_places(source, |place| cleaned.to_original(place));
    }
    cleaned.repairs.iter().for_each(|&(repair, at)| document.note_repair(repair, Place::new(source, at..at)));
}

impl Paste<'_> {
    fn run(mut self) {
        let mut at = 0;
        while at < self.text.len() && !self.document.is_full() {
            at = self.step(at);
        }
        labelled::finish(&mut self);
        transcript::close(&mut self);
        leftovers::warn_of_unread_digests(&mut self);
    }

    fn step(&mut self, at: usize) -> usize {
        let (line, next) = line_at(self.text, at);
        if line.is_empty() || line.trim_start().starts_with(';') {
            transcript::comment(self, line);
            return next;
        }
        let refusal = match self.reader.entry(self.text, at, Style::default()) {
            Ok(parsed) if self.is_meant(&parsed) => {
                return repair::accept_with_wrapped_lines(self, at, Style::default(), parsed);
            }
            outcome => outcome.err(),
        };
        self.loose_bytes += line.len().clamp(64, 8192);
        if self.loose_bytes > limits::LOOSE_BYTES {
            let limit = format!("{} MiB of text that is not zone-file records", limits::LOOSE_BYTES >> 20);
            self.document.stop(&limit, self.place(at..at));
            return self.text.len();
        }
        if let Some(end) = STRUCTURED.iter().find_map(|recognise| recognise(self, at)) {
            return end;
        }
        let is_directive =
            line.strip_prefix('$').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_uppercase()));
        let in_zone = self.is_zone_file && refusal.as_ref().is_some_and(|refusal| refusal.rtype.is_some());
        let is_record = is_directive || self.looks_like_record(line);
        match (LOOSE.iter().filter(|_| !is_record).find_map(|recognise| recognise(self, at)), refusal) {
            (Some(end), _) => end,
            (None, Some(refusal)) if is_record || in_zone => {
                self.transcript.note_unread();
                self.reader.refuse(refusal, self.text, at, self.source, self.document)
            }
            (None, _) => self.skip(at..next),
        }
    }

    /// Whether a line starts as records do, and as sentences do not.
    pub fn looks_like_record(&self, line: &str) -> bool {
        let words: Vec<&str> = line.split_ascii_whitespace().take(5).collect();
        let word = |index: usize| words.get(index).copied().unwrap_or_default();
        let is_capitals = |word: &str| {
            word.starts_with(|c: char| c.is_ascii_uppercase()) && !word.contains(|c: char| c.is_ascii_lowercase())
        };
        let is_name = |word: &str| {
            word.chars().all(|c| c.is_ascii_alphanumeric() || c >= 'À' || "._-*\\/@".contains(c))
                && !word.starts_with("//")
        };
        (0..=1).filter(|&owners| owners == 0 || is_name(word(0))).any(|owners| {
            let middle = words
                .iter()
                .skip(owners)
                .take(2)
                .take_while(|word| parse_duration(word).is_some() || Class::parse(word).is_some());
            let (classes, ttls): (Vec<&str>, Vec<&str>) = middle.partition(|word| Class::parse(word).is_some());
            let rtype = word(owners + classes.len() + ttls.len());
            let is_type = self.reader.registry.parse_type(rtype).is_some();
            let is_domain =
                owners == 1 && (word(0).trim_end_matches('.').contains('.') || matches!(word(0), "." | "@"));
            let signs = [
                is_domain,
                !ttls.is_empty(),
                !classes.is_empty(),
                classes.iter().all(|class| is_capitals(class)) && is_capitals(rtype),
                is_type,
            ];
            signs.iter().filter(|&&sign| sign).count() >= 3 || (is_capitals(rtype) && classes.contains(&"IN"))
        })
    }

    /// Whether a valid entry was meant as one. "Look in txt files" is a valid TXT record.
    fn is_meant(&self, parsed: &Parsed) -> bool {
        let [Some(owner), Some(rtype), class, ttl] = &parsed.head else {
            return self.is_zone_file
                || parsed.head[1].as_ref().is_none_or(|rtype| self.has_data(rtype.end..parsed.range.end));
        };
        let owner = &self.text[owner.clone()];
        let has_full_head = ttl.is_some() && class.is_some();
        // "IN DS …" and "3600 IN DS …" have lost their owner.
        let is_name =
            Class::parse(owner).is_none() && (ttl.is_some() || parse_duration(owner).is_none_or(|_| owner.len() < 3));
        let is_marked_up = || {
            owner.contains([':', '=', '`', '#', '|', '[', '<', '\'', ',']) && !owner.ends_with('.')
                || owner.starts_with(['`', '#', '\'', '+'])
                || owner.contains(['=', ':', '|'])
        };
        self.is_zone_file
            || (is_name
                && !is_marked_up()
                && (has_full_head || owner.contains('.') || self.has_data(rtype.end..parsed.range.end)))
    }

    fn has_data(&self, range: Range<usize>) -> bool {
        let data = &self.text[range];
        data.contains(|c: char| c.is_ascii_digit() || c == '"') || data.trim_end_matches('.').contains('.')
    }

    pub fn accept(&mut self, parsed: Parsed) -> usize {
        match parsed.entry {
            Entry::Date(_) => transcript::close(self),
            Entry::Record(_) => transcript::before_record(self),
            _ => {}
        }
        if self.reader.group == 0 && matches!(parsed.entry, Entry::Record(_)) {
            self.document.note_format("zone text");
        }
        self.reader.accept(parsed, self.source, self.document)
    }

    /// Passes over prose, and returns where it ends.
    pub fn skip(&mut self, range: Range<usize>) -> usize {
        let (text, place) = (self.text[range.clone()].trim(), self.place_of(self.text[range.clone()].trim()));
        // A Markdown fence, or what BIND's cache dumps have for a negative answer.
        let is_expected = text.starts_with("```") || text.starts_with("~~~") || text.contains(";-$");
        let finding = match (has_long_value(text), self.is_zone_file && !is_expected) {
            (true, _) => Finding::new(
                &rules::TEXT_SKIPPED,
                "Text that may hold a key or digest was not understood, and was skipped.",
            ),
            (_, true) => {
                Finding::new(&rules::TEXT_SKIPPED, "Text that a server would refuse in a zone file was skipped.")
            }
            _ => Finding::new(&rules::TEXT_SKIPPED, "Text that is not a record was skipped.").severity(Severity::Info),
        };
        // Past this many, one more adds nothing but memory.
        if self.document.skipped.len() < limits::FAULTS {
            self.document.skipped.push(place);
            self.document.findings.push(finding.at(place));
        }
        range.end
    }

    pub fn place(&self, range: Range<usize>) -> Place {
        Place::new(self.source, range)
    }

    /// The place of a slice of the text.
    pub fn place_of(&self, part: &str) -> Place {
        self.place(range_in(self.text, part))
    }

    /// Reads a record from parts that another format gave. Without an owner it gets the default one.
    pub fn compose(&self, owner: Option<&str>, rtype: Type, data: &str) -> Result<Record, String> {
        let line = format!("@ TYPE{} {data}", rtype.0);
        let reader =
            Reader::new(self.reader.registry, NameRules { origin: Some(Name::root()), ..NameRules::default() });
        let record = match reader.entry(&line, 0, Style { join_until: line.len(), ..Style::default() }) {
            Ok(Parsed { entry: Entry::Record(record), .. }) => record,
            Ok(_) => return Err("it is not a record".into()),
            Err(refusal) => return Err(refusal.fault.message),
        };
        let named = owner.map(|owner| {
            Name::parse(if owner.is_empty() { "." } else { owner })
                .map_err(|reason| format!("the name {}: {reason}", crate::dns::words::cite(owner)))
        });
        let (owner, owner_state) =
            named.transpose()?.map_or_else(|| self.reader.default_owner(), |name| (name, Owner::Given));
        Ok(Record { owner, owner_state, retrieved: self.reader.retrieved, ..record })
    }

    /// Adds a composed record, or reports why there is none.
    pub fn add(&mut self, format: &'static str, record: Result<Record, String>, range: Range<usize>) {
        self.document.note_format(format);
        match record {
            Ok(record) => {
                transcript::before_record(self);
                self.document.push(Record {
                    place: self.place(range),
                    group: self.reader.group,
                    section: self.reader.section,
                    ..record
                });
            }
            Err(reason) => {
                self.transcript.note_unread();
                self.document.fault(&rules::SYNTAX_ERROR, self.source, Fault::new(reason, range));
            }
        }
    }

    pub fn note_destroyed(&mut self, message: &str, range: Range<usize>) {
        self.transcript.note_unread();
        self.document.whole_zone = Some(false);
        self.document.findings.push(Finding::new(&rules::EVIDENCE_DESTROYED, message).at(self.place(range)));
    }
}
