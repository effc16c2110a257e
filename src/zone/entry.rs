//! Reads one entry, a record or a directive, without changing anything: callers may try several readings.

use std::ops::Range;

use super::generate::Template;
use super::lexer::Lexer;
use super::reader::{Liberties, Reader};
use crate::dns::time::{parse_compact, parse_duration};
use crate::dns::{Class, Fault, Name, Owner, Record, Type};
use crate::rules::{self, Rule};
use crate::types::{FieldDef, Token, Tokens};

pub enum Entry {
    Empty,
    Origin(Name),
    Ttl(u32),
    Date(i64),
    Generate(Template),
    Record(Record),
}

/// Where an entry's text departs from the rules.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Whether the first word is the owner. By the rules it is unless the line is indented.
    pub has_owner: Option<bool>,
    /// Line breaks before this offset do not end the entry.
    pub join_until: usize,
}

pub struct Parsed {
    pub entry: Entry,
    /// From the first word to the last.
    pub range: Range<usize>,
    /// Where the next entry starts.
    pub end: usize,
    pub parenthesised: bool,
    /// Where the owner, type, class and TTL were written.
    pub head: [Option<Range<usize>>; 4],
}

pub struct Refusal {
    pub rule: &'static Rule,
    pub fault: Fault,
    /// The type, if reading got that far.
    pub rtype: Option<Type>,
    /// Where the entry ends, if it does.
    pub end: Option<usize>,
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self { rule: &rules::SYNTAX_ERROR, fault, rtype: None, end: None }
    }
}

/// The words before a record's data.
struct Head<'a> {
    owner: Option<Token<'a>>,
    ttl: Option<(u32, Range<usize>)>,
    class: Option<(Class, Range<usize>)>,
    rtype: (Type, Range<usize>),
}

impl Reader<'_> {
    pub fn entry(&self, text: &str, start: usize, style: Style) -> Result<Parsed, Refusal> {
        self.entry_with(text, start, style, |_, _| {})
    }

    /// As `entry`; `visit` hears where the text of each data field was.
    pub fn entry_with(
        &self,
        text: &str,
        start: usize,
        style: Style,
        visit: impl FnMut(&FieldDef, Range<usize>),
    ) -> Result<Parsed, Refusal> {
        self.restore_liberties(Liberties::default());
        let mut lexer = Lexer::new(text, start);
        lexer.join_until = style.join_until;
        let first = lexer.word()?;
        let range_start = first.as_ref().map_or(start, |first| first.range.start);
        let has_owner = style.has_owner.unwrap_or(!text[start..].starts_with([' ', '\t']));
        let (entry, head) = match first {
            None => (Ok(Entry::Empty), Default::default()),
            Some(first) if has_owner && first.text.starts_with('$') && !first.quoted => {
                (self.directive(&first, &mut lexer), Default::default())
            }
            Some(first) => match self.head(first, has_owner, &mut lexer) {
                Err(fault) => (Err(fault.into()), Default::default()),
                Ok(head) => {
                    let record = self.record(&head, &mut lexer, visit);
                    let refuse = |fault: Fault| Refusal { rtype: Some(head.rtype.0), ..fault.into() };
                    let record = record.map(Entry::Record).map_err(refuse);
                    let Head { owner, ttl, class, rtype } = head;
                    (record, [owner.map(|o| o.range), Some(rtype.1), class.map(|c| c.1), ttl.map(|t| t.1)])
                }
            },
        };
        match entry {
            Ok(entry) => {
                let (range, parenthesised) = (range_start..lexer.content_end, lexer.saw_parentheses);
                Ok(Parsed { entry, range, end: lexer.at, parenthesised, head })
            }
            Err(refusal) => Err(Refusal { end: lexer.rest().ok().map(|_| lexer.at), ..refusal }),
        }
    }

    fn directive(&self, name: &Token, lexer: &mut Lexer) -> Result<Entry, Refusal> {
        let words = lexer.rest()?;
        let mut tokens = Tokens::new(&words, name.range.clone(), &self.names);
        let about = |fault: Fault| fault.about(&format!("the value of {}", name.text));
        let entry = match name.text.to_ascii_uppercase().as_str() {
            "$ORIGIN" => Entry::Origin(tokens.name().map_err(about)?),
            "$TTL" => Entry::Ttl(tokens.word().and_then(scan_ttl).map_err(about)?),
            "$DATE" => {
                let token = tokens.word().map_err(about)?;
                Entry::Date(parse_compact(token.text).ok_or_else(|| token.fault("is not a date as YYYYMMDDHHMMSS"))?)
            }
            "$GENERATE" => return Ok(Entry::Generate(Template::parse(name, &words)?)),
            "$INCLUDE" => {
                let range = name.range.start..lexer.content_end;
                let fault = Fault::new("$INCLUDE is not followed, so that file's records are missing", range);
                return Err(Refusal { rule: &rules::INCLUDE_NOT_FOLLOWED, ..fault.into() });
            }
            _ => return Err(name.fault("is not a directive: there are $ORIGIN, $TTL, $GENERATE and $DATE").into()),
        };
        tokens.peek().map_or(Ok(entry), |extra| Err(extra.fault(format!("follows the value of {}", name.text)).into()))
    }

    fn head<'a>(&self, first: Token<'a>, has_owner: bool, lexer: &mut Lexer<'a>) -> Result<Head<'a>, Fault> {
        let (mut ttl, mut class) = (None, None);
        let mut last = first.range.clone();
        let (owner, mut pending) = if has_owner { (Some(first), None) } else { (None, Some(first)) };
        loop {
            let token = pending.take().map_or_else(|| lexer.word(), |token| Ok(Some(token)))?;
            let token = token.ok_or_else(|| Fault::new("the record ends before its type", last))?;
            last = token.range.clone();
            if token.quoted {
                return Err(token.fault("is in quotes, where a TTL, class or type should be"));
            } else if ttl.is_none() && token.text.starts_with(|c: char| c.is_ascii_digit()) {
                ttl = Some((scan_ttl(&token)?, token.range));
            } else if let Some(found) = Class::parse(token.text).filter(|_| class.is_none()) {
                class = Some((found, token.range));
            } else {
                let rtype = self.registry.parse_type(token.text);
                let rtype = rtype.ok_or_else(|| token.fault("is not a known record type"))?;
                return Ok(Head { owner, ttl, class, rtype: (rtype, token.range) });
            }
        }
    }

    fn owner(&self, head: &Head) -> Result<(Name, Owner), Fault> {
        let Some(token) = &head.owner else {
            let unknown = || self.names.assume_root.then(|| self.default_owner());
            let reason = "the record is indented, so it takes the previous owner, and there is none";
            return self.last_owner.clone().or_else(unknown).ok_or_else(|| Fault::new(reason, head.rtype.1.clone()));
        };
        let name = token.decode(|text| self.names.resolve(text)).map_err(|fault| fault.about("the owner"))?;
        let state = match self.names.origin {
            None if token.text == "@" => Owner::Missing,
            // With no origin, "www" is more likely relative than a top-level domain.
            None if self.names.added_dot.get() && (name.label_count() == 1 || self.lacks_origin) => Owner::Guessed,
            _ => Owner::Given,
        };
        // Sharing the previous owner's bytes saves memory, and makes comparing them free.
        let shared = self.last_owner.as_ref().map(|(last, _)| last).filter(|last| last.wire() == name.wire());
        Ok((shared.cloned().unwrap_or(name), state))
    }

    fn record(
        &self,
        head: &Head,
        lexer: &mut Lexer,
        visit: impl FnMut(&FieldDef, Range<usize>),
    ) -> Result<Record, Fault> {
        let (owner, mut owner_state) = self.owner(head)?;
        let (rtype, class) = (head.rtype.0, head.class.as_ref().map_or(self.last_class, |class| class.0));
        let mut definition = self.registry.layout(rtype, class);
        lexer.single_quotes = definition.is_some_and(|definition| definition.user_defined);
        let words = lexer.rest()?;
        if matches!(class, Class::ANY | Class::NONE) && words.iter().map(|word| word.text).eq(["\\#", "0"]) {
            definition = None;
        }
        // A reply may really have held data that does not fit its type. It is kept, and reported when it is added.
        if self.is_in_group() && words.first().is_some_and(|word| word.text == "\\#" && !word.quoted) {
            definition = None;
        }
        let owner_lacked_dot = self.names.added_dot.take();
        let rdata =
            self.registry.scan(definition, &mut Tokens::new(&words, head.rtype.1.clone(), &self.names), visit)?;
        if self.names.added_dot.get() && self.names.origin.is_none() && owner_state == Owner::Given {
            owner_state = Owner::Guessed;
        }
        self.names.added_dot.set(self.names.added_dot.get() || owner_lacked_dot);
        let ttl = head.ttl.as_ref().map(|ttl| ttl.0).or(self.default_ttl).or(self.last_ttl);
        // With no TTL anywhere BIND takes the SOA's last field, as RFC 1035 once meant it.
        let ttl =
            ttl.or_else(|| crate::dnssec::Soa::parse(&rdata).filter(|_| rtype == Type::SOA).map(|soa| soa.minimum));
        let record = Record::new(owner, rtype, ttl.unwrap_or(3600), rdata.as_slice());
        Ok(Record { class, owner_state, ttl_given: ttl.is_some(), retrieved: self.retrieved, ..record })
    }
}

fn scan_ttl(token: &Token) -> Result<u32, Fault> {
    parse_duration(token.text).ok_or_else(|| token.fault("is not a TTL: write seconds, or units as in 1h30m"))
}
