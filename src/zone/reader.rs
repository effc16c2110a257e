//! The state that carries from one entry to the next, and recovery after a bad one.

use super::entry::{Entry, Parsed, Refusal, Style};
use super::generate::Template;
use super::lexer::next_line;
use crate::dns::{
    Class, Document, Extent, Fault, Finding, LOOSE, Name, NameRules, Owner, Place, Record, Section, Type,
};
use crate::types::Registry;
use crate::{limits, rules};

pub struct Reader<'r> {
    pub registry: &'r Registry,
    pub names: NameRules,
    pub last_owner: Option<(Name, Owner)>,
    /// The message or archive block that records go into.
    pub group: u32,
    pub section: Section,
    pub retrieved: Option<i64>,
    pub(super) default_ttl: Option<u32>,
    pub(super) last_ttl: Option<u32>,
    pub(super) last_class: Class,
    /// An `@` was seen with no origin, so relative names are really relative.
    pub(super) lacks_origin: bool,
    generated_bytes: usize,
    /// The owner of the last SOA.
    pub(super) apex: Option<Name>,
}

/// The liberties that were taken with an entry's names.
#[derive(Clone, Copy, Default)]
pub(crate) struct Liberties([bool; 3]);

impl Liberties {
    pub(super) fn are_taken(self) -> bool {
        self.0.contains(&true)
    }
}

impl<'r> Reader<'r> {
    pub fn new(registry: &'r Registry, names: NameRules) -> Self {
        Self {
            registry,
            names,
            last_owner: None,
            group: LOOSE,
            section: Section::Answer,
            retrieved: None,
            default_ttl: None,
            last_ttl: None,
            last_class: Class::IN,
            lacks_origin: false,
            generated_bytes: 0,
            apex: None,
        }
    }

    /// A reader for a later part of the same text, which cannot know what entry comes before that part.
    pub(super) fn without_last_entry(&self) -> Self {
        Self { names: self.names.clone(), apex: self.apex.clone(), last_owner: None, last_ttl: None, ..*self }
    }

    /// Whether records go into a message or a block of an archive.
    pub(crate) fn is_in_group(&self) -> bool {
        self.group != LOOSE
    }

    /// The owner of a record that came without one.
    pub fn default_owner(&self) -> (Name, Owner) {
        self.names.origin.clone().map_or((Name::root(), Owner::Missing), |origin| (origin, Owner::Given))
    }

    /// Reads a whole master file by the rules, with no repairs.
    pub fn read_strictly(&mut self, text: &str, source: u32, document: &mut Document) {
        let mut at = 0;
        while at < text.len() && !document.is_full() {
            at = match self.entry(text, at, Style::default()) {
                Ok(parsed) => self.accept(parsed, source, document),
                Err(refusal) => self.refuse(refusal, text, at, source, document),
            };
        }
    }

    fn liberty_flags(&self) -> [&std::cell::Cell<bool>; 3] {
        [&self.names.added_dot, &self.names.converted, &self.names.doubled]
    }

    /// Those of the entry that was read last.
    pub(crate) fn liberties(&self) -> Liberties {
        Liberties(self.liberty_flags().map(std::cell::Cell::get))
    }

    /// Makes an earlier entry the one that was read last again.
    pub(crate) fn restore_liberties(&self, liberties: Liberties) {
        self.liberty_flags().into_iter().zip(liberties.0).for_each(|(flag, is_taken)| flag.set(is_taken));
    }

    /// Applies the entry that was read last. Returns where the next one starts.
    pub fn accept(&mut self, parsed: Parsed, source: u32, document: &mut Document) -> usize {
        let place = Place::new(source, parsed.range);
        if matches!(parsed.entry, Entry::Origin(_) | Entry::Ttl(_) | Entry::Generate(_)) {
            document.has_directives = true;
            document.note_extent(Extent::ZoneFile);
        }
        match parsed.entry {
            Entry::Empty => {}
            Entry::Origin(origin) => (self.names.origin, self.names.forgive_doubling) = (Some(origin), false),
            Entry::Ttl(ttl) => self.default_ttl = Some(ttl),
            Entry::Date(moment) => {
                document.note_format("detached DNS information (text)");
                (self.retrieved, self.group, self.section) = (Some(moment), document.new_group(), Section::Answer);
            }
            Entry::Generate(template) => self.generate(&template, place, document),
            Entry::Record(mut record) => {
                let [_, _, _, ttl] = parsed.head;
                match record.rtype {
                    Type::SOA => self.apex = Some(record.owner.clone()),
                    // A DS that was put beside its child's records has the parent's TTL, and not the one in force here.
                    Type::DS if ttl.is_none() => {
                        record.ttl_given &= self.apex.as_ref().is_some_and(|apex| record.owner.is_below(apex))
                    }
                    _ => {}
                }
                if ttl.is_some() {
                    self.last_ttl = Some(record.ttl);
                } else if record.rtype == Type::SOA && self.last_ttl.is_none() {
                    self.default_ttl = Some(record.ttl);
                }
                (self.last_owner, self.last_class) = (Some((record.owner.clone(), record.owner_state)), record.class);
                self.add(record, place, document);
            }
        }
        parsed.end
    }

    /// Adds the record that was read last, noting the liberties taken with its names.
    pub fn add(&mut self, record: Record, place: Place, document: &mut Document) {
        self.lacks_origin |= record.owner_state == Owner::Missing && record.rtype == Type::SOA;
        if self.names.added_dot.take() && record.owner_state != Owner::Missing {
            document.note_repair("Names without a final dot were taken as absolute.", place);
        }
        if self.names.converted.take() {
            document.note_repair("Internationalised names were converted to their xn-- form.", place);
        }
        if self.names.doubled.take() {
            let message = "A name ends in the origin but has no final dot, so the origin is appended a second time.";
            document.findings.push(Finding::new(&rules::ORIGIN_DOUBLED, message).at(place));
        }
        if self.is_in_group()
            && !(record.rdata.is_empty() && matches!(record.class, Class::ANY | Class::NONE))
            && let Some(Err(fault)) =
                self.registry.layout(record.rtype, record.class).map(|layout| layout.validate(&record.rdata))
        {
            document.fault(&rules::RDATA_MALFORMED, place.source, Fault::new(fault.message, place.range()));
        }
        document.push(Record { place, group: self.group, section: self.section, ..record });
    }

    fn generate(&mut self, template: &Template, place: Place, document: &mut Document) {
        for line in template.lines() {
            self.generated_bytes += line.len();
            if self.generated_bytes > limits::INPUT_BYTES || document.is_full() {
                return document.stop(&format!("{} MiB of generated text", limits::INPUT_BYTES >> 20), place);
            }
            let reason = match self.entry(&line, 0, Style { has_owner: Some(true), ..Style::default() }) {
                Ok(Parsed { entry: Entry::Record(record), .. }) => {
                    self.add(record, place, document);
                    continue;
                }
                Ok(_) => "it is not a record".into(),
                Err(refusal) => refusal.fault.message,
            };
            let fault = Fault::new(reason, place.range()).about("a line made by $GENERATE cannot be read");
            return document.fault(&rules::SYNTAX_ERROR, place.source, fault);
        }
    }

    /// Reports the entry at `start`, and returns where reading goes on.
    pub fn refuse(
        &mut self,
        refusal: Refusal,
        text: &str,
        start: usize,
        source: u32,
        document: &mut Document,
    ) -> usize {
        let end = self.end_of_refusal(&refusal, text, start);
        document.fault(refusal.rule, source, refusal.fault);
        // Indented records below a bad line still belong to its owner, not to the one before.
        let first_word = text[start..].split([' ', '\t', '\n']).next().unwrap_or_default();
        if let Some(owner) = self.names.resolve(first_word).ok().filter(|_| refusal.rtype.is_some()) {
            self.last_owner = Some((owner, self.last_owner.as_ref().map_or(Owner::Given, |last| last.1)));
        }
        end
    }

    /// Where reading goes on after the bad entry at `start`.
    pub(crate) fn end_of_refusal(&self, refusal: &Refusal, text: &str, start: usize) -> usize {
        let mut at = next_line(text, start);
        if refusal.end.is_some_and(|end| end <= at) {
            return at;
        }
        // A parenthesis left open must not swallow the records below, so its lines end at the next good entry.
        let is_continuation = |at: usize| {
            (refusal.end.is_some() || text[at..].starts_with([' ', '\t']))
                && !self.entry(text, at, Style::default()).is_ok_and(|parsed| !matches!(parsed.entry, Entry::Empty))
        };
        while at < refusal.end.unwrap_or(text.len()) && is_continuation(at) {
            at = next_line(text, at);
        }
        at
    }
}
