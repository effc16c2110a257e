//! A first look at a whole text, which settles how its names are read.

use crate::dns::time::parse_duration;
use crate::dns::{Class, Document, Name, NameRules, Record, Type};
use crate::types::Registry;
use crate::zone::{Lexer, Reader};

pub struct Survey {
    /// The text has an SOA or a directive.
    pub is_zone_file: bool,
    /// Its SOA's owner has no final dot, so its other names are unlikely to.
    pub lacks_dots: bool,
    pub implied_origin: Option<Name>,
}

fn is_soa(line: &str) -> bool {
    let head = || line.split_ascii_whitespace().take(4).take_while(|word| !word.starts_with(';'));
    let is_ttl_or_class = |word: &str| Class::parse(word).is_some() || parse_duration(word).is_some();
    head()
        .position(|word| word.eq_ignore_ascii_case("SOA"))
        .is_some_and(|at| head().take(at).skip(1).all(is_ttl_or_class))
}

/// The zone's name according to the signature on its SOA.
fn soa_signer(text: &str) -> Option<Name> {
    text.match_indices("RRSIG").take(64).find_map(|(at, _)| {
        let words = Lexer::new(text, at).rest().ok()?;
        NameRules::default().resolve(words.get(8).filter(|_| words[1].text == "SOA")?.text).ok()
    })
}

impl Survey {
    pub fn of(text: &str) -> Self {
        let mut survey = Self { is_zone_file: false, lacks_dots: false, implied_origin: None };
        let mut is_first_record = true;
        let is_tool_header = |line: &str| line.starts_with(';') && line.contains("<<");
        for line in text.lines().filter(|line| !line.trim().is_empty()).take_while(|line| !is_tool_header(line)) {
            if is_soa(line) {
                survey.is_zone_file = true;
                let owner = line.split([' ', '\t']).next().unwrap_or_default();
                survey.lacks_dots = !matches!(owner, "" | "@") && !owner.ends_with('.');
                survey.implied_origin = match owner {
                    "" => None,
                    "@" => soa_signer(text),
                    _ => NameRules::default().resolve(owner).ok().filter(|_| is_first_record),
                };
                break;
            }
            survey.is_zone_file |= ["$ORIGIN", "$TTL", "$DATE"].iter().any(|directive| line.starts_with(directive));
            is_first_record &= line.trim_start().starts_with([';', '$']);
        }
        survey
    }
}

/// Whether a server would load the text as it is.
pub fn is_valid_master_file(registry: &Registry, text: &str) -> bool {
    let mut scratch = Document::default();
    let source = scratch.add_source("", None);
    let names = NameRules { assume_root: true, ..NameRules::default() };
    Reader::new(registry, names).read_strictly(text, source, &mut scratch);
    let is_clean_soa = |record: &Record| {
        record.rtype == Type::SOA && record.owner.wire().is_ascii() && !record.owner.wire().contains(&b'>')
    };
    let is_clean_archive = text.is_ascii() && scratch.records.iter().all(|record| record.retrieved.is_some());
    !scratch.findings.has_errors() && (scratch.records.iter().any(is_clean_soa) || is_clean_archive)
}
