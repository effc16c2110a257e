//! What a reader may see: the text, and what has been read of it so far.

use std::ops::Range;

use super::binary;
use super::exchange::Exchanges;
use super::text::blob::{line_at, range_in};
use crate::dns::time::parse_duration;
use crate::dns::words::cite;
use crate::dns::{Class, Name, NameRules, Owner, Place, Question, Record, Type};
use crate::types::Registry;
use crate::zone::{self, Entry, Liberties, Parsed, Refusal, Style};

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// Where it starts in the text.
    pub at: usize,
    /// Without the spaces at its end.
    pub text: &'a str,
    /// Where the next starts.
    pub next: usize,
}

impl<'a> Line<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        let (line, next) = line_at(text, at);
        Self { at, text: line, next }
    }

    pub fn range(self) -> Range<usize> {
        self.at..self.at + self.text.len()
    }

    /// What a zone file's comment says. A blank line is an empty one.
    pub fn comment(self) -> Option<&'a str> {
        let is_comment = self.text.is_empty() || self.text.trim_start().starts_with(';');
        is_comment.then(|| self.text.trim_start_matches([';', ' ', '\t']))
    }
}

pub struct Page<'a> {
    pub text: &'a str,
    pub source: u32,
    pub registry: &'a Registry,
    /// Has the origin, the last owner and the other things that carry over from one entry to the next.
    pub master: &'a zone::Reader<'a>,
    /// The text has an SOA or a directive, so every valid entry is a record, however much it reads like prose.
    pub is_zone_file: bool,
    /// The text is our own saved evidence.
    pub is_saved: bool,
    /// What the user says that any bytes are.
    pub forced: Option<binary::Kind>,
    pub exchanges: &'a Exchanges,
    /// The domain that a form has named last.
    pub labelled_owner: Option<&'a str>,
}

impl<'a> Page<'a> {
    pub fn line(&self, at: usize) -> Line<'a> {
        Line::new(self.text, at)
    }

    /// The lines from `at` on.
    pub fn lines(&self, at: usize) -> impl Iterator<Item = Line<'a>> + use<'a> {
        let text = self.text;
        let lines = std::iter::successors(Some(Line::new(text, at)), move |line| Some(Line::new(text, line.next)));
        lines.take_while(move |line| line.at < text.len())
    }

    pub fn place(&self, range: Range<usize>) -> Place {
        Place::new(self.source, range)
    }

    /// Where a slice of the text is.
    pub fn range_of(&self, part: &str) -> Range<usize> {
        range_in(self.text, part)
    }

    /// The master-file entry at `at`.
    pub fn entry(&self, at: usize, style: Style) -> Result<(Parsed, Liberties), Refusal> {
        self.entry_in(self.text, at, style)
    }

    /// The same in another text, such as a part of this one.
    pub fn entry_in(&self, text: &str, at: usize, style: Style) -> Result<(Parsed, Liberties), Refusal> {
        let parsed = self.master.entry(text, at, style)?;
        Ok((parsed, self.master.liberties()))
    }

    /// A text that should be one whole record.
    pub fn record_in(&self, text: &str) -> Result<Record, String> {
        whole_record(self.master, text)
    }

    /// Reads a record from parts that another format gave. Without an owner it gets the default one.
    pub fn compose(&self, owner: Option<&str>, rtype: Type, data: &str) -> Result<Record, String> {
        let names = NameRules { origin: Some(Name::root()), ..NameRules::default() };
        let record = whole_record(&zone::Reader::new(self.registry, names), &format!("@ TYPE{} {data}", rtype.0))?;
        let (owner, owner_state) = match owner {
            Some(owner) => (name(owner).map_err(|reason| format!("the name {}: {reason}", cite(owner)))?, Owner::Given),
            None => self.master.default_owner(),
        };
        Ok(Record { owner, owner_state, retrieved: self.master.retrieved, ..record })
    }

    pub fn question(&self, name: &str, rtype: &str) -> Option<Question> {
        Some(Question { name: self::name(name).ok()?, rtype: self.registry.type_argument(rtype).ok()? })
    }

    /// Whether a line starts as records do, and as sentences do not.
    pub fn looks_like_record(&self, line: &str) -> bool {
        let words: Vec<&str> = line.split_ascii_whitespace().take(5).collect();
        let Some(&first) = words.first() else { return false };
        let is_name_character = |c: char| c.is_ascii_alphanumeric() || c >= 'À' || "._-*\\/@".contains(c);
        let is_name = first.chars().all(is_name_character) && !first.starts_with("//");
        let is_domain = first.trim_end_matches('.').contains('.') || matches!(first, "." | "@");
        self.is_record_head(&words, false) || (is_name && self.is_record_head(&words[1..], is_domain))
    }

    /// Whether the words after any owner are likely a TTL, a class and a type.
    fn is_record_head(&self, words: &[&str], follows_domain: bool) -> bool {
        let is_capitals = |word: &str| {
            word.starts_with(|c: char| c.is_ascii_uppercase()) && !word.contains(|c: char| c.is_ascii_lowercase())
        };
        let is_class = |word: &str| Class::parse(word).is_some();
        let middle = words.iter().take(2).take_while(|word| parse_duration(word).is_some() || is_class(word));
        let (classes, ttls): (Vec<&str>, Vec<&str>) = middle.partition(|word| is_class(word));
        let rtype = words.get(classes.len() + ttls.len()).copied().unwrap_or_default();
        let signs = [
            follows_domain,
            !ttls.is_empty(),
            !classes.is_empty(),
            classes.iter().all(|class| is_capitals(class)) && is_capitals(rtype),
            self.registry.parse_type(rtype).is_some(),
        ];
        signs.iter().filter(|&&sign| sign).count() >= 3 || (is_capitals(rtype) && classes.contains(&"IN"))
    }
}

/// A full name as programs write it: the final dot may be missing, and then the root is nothing at all.
pub fn name(text: &str) -> Result<Name, String> {
    Name::parse(if text.is_empty() { "." } else { text })
}

fn whole_record(reader: &zone::Reader, text: &str) -> Result<Record, String> {
    match reader.entry(text, 0, Style { join_until: text.len(), ..Style::default() }) {
        Ok(Parsed { entry: Entry::Record(record), .. }) => Ok(record),
        Ok(_) => Err("it is not a record".into()),
        Err(refusal) => Err(refusal.fault.message),
    }
}
