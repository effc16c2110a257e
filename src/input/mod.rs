//! Recognises what was given, and reads it into one document. docs/formats.md lists the formats.

mod binary;
mod claim;
mod driver;
mod exchange;
mod form;
#[cfg(not(target_arch = "wasm32"))]
mod large_zone;
#[cfg(not(target_arch = "wasm32"))]
mod opt_out;
mod page;
mod readers;
mod saved;
#[cfg(not(target_arch = "wasm32"))]
mod set_aside;
#[cfg(not(target_arch = "wasm32"))]
mod stream;
mod target;
mod text;
mod unheard;
mod unread;
mod wrapping;

use driver::{Driver, Settings};
pub(crate) use readers::{outcome_of, zone_blamed_by_unbound};
use saved::Span;
#[cfg(not(target_arch = "wasm32"))]
pub(crate) use stream::read_streams;
#[cfg(not(target_arch = "wasm32"))]
pub use stream::{Keep, Stream};
pub use target::{question, typed_question};
use text::clean::{Cleaned, first_odd_space};
pub use text::decode::{decode_text, is_text};
pub use text::secrets::redact;
use text::survey::{Survey, is_valid_master_file};
use text::{decode, secrets};
use unread::Position;

use crate::dns::words::cite;
use crate::dns::{Content, Document, Finding, Name, NameRules, Owner, Place, Record, Type};
use crate::dnssec::Rrsig;
use crate::types::Registry;
use crate::zone::Reader;
use crate::{limits, rules};

/// Something to read, in any format.
pub struct File {
    /// What to call it in findings.
    pub name: String,
    /// Its contents.
    pub bytes: Vec<u8>,
}

/// The user's word on what the input is.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Anything,
    /// Recognised as usual, but never held to the rules for whole zones.
    Snippet,
    Zone,
    Binary(binary::Kind),
}

impl Kind {
    fn parse(text: Option<&str>) -> Result<Self, String> {
        Ok(match text {
            None | Some("auto" | "detached-text") => Self::Anything,
            Some("snippet") => Self::Snippet,
            Some("zone") => Self::Zone,
            Some("message") => Self::Binary(binary::Kind::Message),
            Some("detached") => Self::Binary(binary::Kind::Archive),
            Some("chain") => Self::Binary(binary::Kind::Chain),
            Some(other) => {
                let kinds = "auto, zone, snippet, message, detached, detached-text and chain";
                return Err(format!("{} is not a kind of input: there are {kinds}.", cite(other)));
            }
        })
    }
}

/// Starts a file of which nothing can be read, and returns its place.
fn begin_unread_file(document: &mut Document, name: &str) -> Place {
    document.begin_file();
    Place::new(document.add_source(name, None), 0..0)
}

fn note_bad_gzip(document: &mut Document, name: &str) {
    let place = begin_unread_file(document, name);
    let message = format!("{} is gzipped, but cut short or damaged.", cite(name));
    document.findings.push(Finding::new(&rules::INPUT_UNREADABLE, message).at(place));
}

fn input_limit() -> String {
    let way_out = if cfg!(target_arch = "wasm32") {
        ". The command, dnssec-lens check, takes zone files of up to 8 GiB"
    } else {
        ". A zone file may be larger if its first record is the SOA"
    };
    format!("{} MiB of input{way_out}", limits::INPUT_BYTES >> 20)
}

pub fn read(
    document: &mut Document,
    registry: &Registry,
    files: Vec<File>,
    origin: Option<&Name>,
    from: Option<&str>,
) -> Result<(), String> {
    let (kind, mut room) = (Kind::parse(from)?, limits::INPUT_BYTES);
    match kind {
        Kind::Zone => document.whole_zone = Some(true),
        Kind::Snippet => document.whole_zone = Some(false),
        Kind::Anything | Kind::Binary(_) => {}
    }
    let mut empty_files = Vec::new();
    for File { name, bytes } in files {
        match decode::unpack(bytes, room) {
            Ok(bytes) => {
                room -= bytes.len();
                document.begin_file();
                // An empty archive is one space.
                if bytes.trim_ascii().is_empty() && !matches!(kind, Kind::Binary(_)) {
                    let finding = Finding::new(&rules::INPUT_EMPTY, format!("{} is empty.", cite(&name)));
                    empty_files.push(finding.at(document.current().place));
                }
                read_file(document, registry, &name, bytes, origin, kind);
            }
            Err(decode::Problem::TooLarge) => {
                let place = begin_unread_file(document, &name);
                document.stop(&input_limit(), place);
            }
            Err(decode::Problem::BadGzip) => note_bad_gzip(document, &name),
        }
    }
    // An input with nothing at all has an error of its own.
    if !document.is_empty() {
        document.findings.extend(empty_files);
    }
    adopt_owner(document);
    Ok(())
}

fn read_file(
    document: &mut Document,
    registry: &Registry,
    name: &str,
    bytes: Vec<u8>,
    origin: Option<&Name>,
    kind: Kind,
) {
    let forced = if let Kind::Binary(kind) = kind { Some(kind) } else { None };
    if let Some(finding) = binary::foreign::recognise(name, &bytes) {
        let place = Place::new(document.add_source(name, None), 0..0);
        return document.findings.push(finding.at(place));
    }
    // An empty archive is one space.
    if kind != Kind::Zone && (!decode::is_text(&bytes) || (forced.is_some() && bytes == b" ")) {
        if let Some(kind) = forced.or_else(|| binary::recognise(&bytes).map(|(kind, _)| kind)) {
            return binary::read(document, registry, name, bytes, kind, None);
        }
        if !decode::is_mostly_text(&bytes) {
            let message = format!("{} is binary, but not a DNS message, a capture, an archive or a chain.", cite(name));
            let place = Place::new(document.add_source(name, None), 0..0);
            return document.findings.push(Finding::new(&rules::INPUT_UNREADABLE, message).at(place));
        }
    }
    let source = document.add_source(name, None);
    if kind == Kind::Zone {
        warn_of_byte_order_mark(document, &bytes, source);
    }
    let (mut text, repair) = decode_text(bytes);
    repair.iter().for_each(|repair| document.note_repair(repair, Place::new(source, 0..0)));
    let secrets = secrets::blank_out(&mut text);
    let has_secret = !secrets.is_empty();
    for secret in secrets {
        let finding = Finding::new(&rules::PRIVATE_KEY, "The input holds a private key, which was not read.");
        document.findings.push(finding.at(Place::new(source, secret)));
    }
    document.current().is_blank = text.lines().all(|line| line.trim().is_empty() || line.trim_start().starts_with(';'));
    // What our own evidence keeps in comments must not be lost by reading it strictly.
    if kind == Kind::Zone && !saved::has_end_marks(&text) {
        document.note_format("master file");
        let names = NameRules { origin: origin.cloned(), ..NameRules::default() };
        Reader::new(registry, names).read_strictly(&text, source, document);
        warn_of_odd_space(document, &text, source);
    } else {
        read_text(document, registry, &text, source, origin, forced);
    }
    // A private key is data, though it is not read.
    document.current().is_blank &= !has_secret;
    document.set_content(source, Content::Text(text));
}

fn read_text(
    document: &mut Document,
    registry: &Registry,
    original: &str,
    source: u32,
    origin: Option<&Name>,
    forced: Option<binary::Kind>,
) {
    let mut cleaned = Cleaned::new(original);
    // What a server would load is read as that server would read it.
    if !cleaned.repairs.is_empty() && Survey::of(&cleaned.text).is_zone_file && is_valid_master_file(registry, original)
    {
        cleaned = Cleaned::unchanged(original);
        warn_of_odd_space(document, original, source);
    }
    for span in saved::spans(&cleaned.text) {
        let place = Place::new(source, span.range.start..span.range.start);
        if span.range.start > 0 {
            document.begin_exhibit(place);
        }
        document.current().is_blank &= !span.is_saved;
        read_span(document, registry, (&cleaned, &span), source, origin, forced);
        if let Some(cut) = span.cut {
            saved::note_cut(document, cut, Place::new(source, span.range.end..span.range.end), place);
        }
    }
    if !cleaned.is_in_step() {
        document.move_places(source, |place| cleaned.to_original(place));
    }
    cleaned.repairs.iter().for_each(|&(repair, at)| document.note_repair(repair.words(), Place::new(source, at..at)));
}

/// Reads one stretch of a text as if there were no other.
fn read_span(
    document: &mut Document,
    registry: &Registry,
    (cleaned, span): (&Cleaned, &Span),
    source: u32,
    origin: Option<&Name>,
    forced: Option<binary::Kind>,
) {
    let (range, text) = (span.range.clone(), &cleaned.text[..span.range.end]);
    let Survey { is_zone_file, lacks_dots, implied_origin } = Survey::of(&text[range.clone()]);
    let is_zone_file = is_zone_file || span.is_saved;
    let names = NameRules {
        origin: origin.cloned().or(implied_origin),
        assume_root: true,
        forgive_doubling: !is_zone_file || lacks_dots,
        international: !is_zone_file,
        ..NameRules::default()
    };
    let excerpts = if span.is_saved { &[] } else { &cleaned.excerpts[..] };
    let first = Position::now(document);
    Driver::new(
        document,
        registry,
        text,
        source,
        Settings { names, is_zone_file, is_saved: span.is_saved, forced, excerpts },
    )
    .run(range.start);
    // Saved evidence has kept what these would find.
    if !span.is_saved {
        let span = unread::ReadSpan { text, start: range.start, source, first };
        unheard::note_unheard_failure(document, &span, is_zone_file);
        if !is_zone_file {
            unread::warn_of_unread_digests(document, &span);
            // An error page or message in place of the records that were to be fetched.
            let is_whole_file = range == (0..cleaned.text.len()) && excerpts.is_empty();
            let has_no_data = Position::now(document) == first && document.current().certificates.is_empty();
            document.current().is_blank |= is_whole_file && has_no_data;
        }
    }
}

fn warn_of_byte_order_mark(document: &mut Document, start: &[u8], source: u32) {
    if start.starts_with("\u{feff}".as_bytes()) {
        let message =
            "The file starts with a byte-order mark. It was passed over, but servers refuse one in a zone file.";
        let finding = Finding::new(&rules::ODD_SPACE, message).fix("Save the file as UTF-8 without that mark.");
        document.findings.push(finding.at(Place::new(source, 0..0)));
    }
}

fn warn_of_odd_space(document: &mut Document, text: &str, source: u32) {
    if let Some(range) = first_odd_space(text) {
        let message = "A non-breaking space or an invisible character is read as part of a name or value, as a server would read it.";
        document.findings.push(Finding::new(&rules::ODD_SPACE, message).at(Place::new(source, range)));
    }
}

/// Gives nameless keys and DS records the one zone name that the rest of the input offers, if there is just one.
fn adopt_owner(document: &mut Document) {
    // A parent's zone file or control panel names a child by its first label.
    let is_short = |record: &Record| {
        record.owner_state == Owner::Guessed && record.rtype == Type::DS && record.owner.label_count() == 1
    };
    let is_nameless = |record: &Record| record.owner_state == Owner::Missing || is_short(record);
    let is_apex_type = |rtype| matches!(rtype, Type::DS | Type::DNSKEY | Type::CDS | Type::CDNSKEY);
    let covered = |record: &Record| Rrsig::of(record).map(|s| (s.covered, s.signer));
    if !document.records.iter().any(is_nameless) {
        return;
    }
    let mut offered = document.records.iter().filter_map(|record| match covered(record) {
        Some((Type::DNSKEY, signer)) => Some(signer),
        _ => (is_apex_type(record.rtype) && record.owner_state == Owner::Given).then(|| record.owner.clone()),
    });
    let Some(owner) = offered.next().filter(|first| offered.all(|other| other == *first)) else { return };
    let mut first = None;
    for record in document.records.iter_mut().filter(|record| is_nameless(record)) {
        let fits =
            !is_short(record) || owner.labels().zip(record.owner.labels()).any(|(a, b)| a.eq_ignore_ascii_case(b));
        if fits && is_apex_type(covered(record).map_or(record.rtype, |(rtype, _)| rtype)) {
            (record.owner, record.owner_state) = (owner.clone(), Owner::Given);
            first.get_or_insert(record.place);
        }
    }
    if let Some(place) = first {
        document.note_repair(
            &format!(
                "Records with no full name were taken to be for {owner:#}, the zone named elsewhere in the input."
            ),
            place,
        );
    }
}
