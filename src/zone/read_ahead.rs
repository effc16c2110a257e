//! Reads the next stretches of a long zone file on every core.
//!
//! What an entry means depends on those before it. So each stretch is read on a guess, that the origin and the like
//! will be as they are now, and it counts only if the reader arrives at its start with that guess true.

use std::collections::VecDeque;
use std::ops::Range;

use super::entry::{Entry, Parsed, Style};
use super::lexer::next_line;
use super::reader::Reader;
use crate::dns::{Class, Document, Name, Owner, Record, Type};
use crate::parallel;

const STRETCH_BYTES: usize = 128 << 10;
const STRETCHES_PER_CORE: usize = 4;

/// What the meaning of an entry with an owner and a TTL depends on, and a stretch does not change.
#[derive(Clone, PartialEq)]
struct Context {
    /// As bytes, since the letter case counts.
    origin: Option<Vec<u8>>,
    forgives_doubling: bool,
    lacks_origin: bool,
    default_ttl: Option<u32>,
    class: Class,
    apex: Name,
}

impl Context {
    /// `None` before the SOA, and inside a reply or an archive.
    fn of(reader: &Reader) -> Option<Self> {
        let is_in_zone_file = !reader.is_in_group() && reader.retrieved.is_none();
        Some(Self {
            apex: reader.apex.clone().filter(|_| is_in_zone_file)?,
            origin: reader.names.origin.as_ref().map(|origin| origin.wire().to_vec()),
            forgives_doubling: reader.names.forgive_doubling,
            lacks_origin: reader.lacks_origin,
            default_ttl: reader.default_ttl,
            class: reader.last_class,
        })
    }
}

/// Records in a row about whose text there is nothing to report.
pub(crate) struct Run {
    pub range: Range<usize>,
    pub records: Vec<Record>,
    guess: Context,
    last_ttl: Option<u32>,
}

/// Whether an entry may be part of a run.
pub(crate) type Admits<'a> = &'a (dyn Fn(&Parsed) -> bool + Sync);

/// The first line at or after `at` that starts with an owner, by its look. `at` must start a line.
fn line_with_owner(text: &str, mut at: usize, end: usize) -> usize {
    while at < end && text[at..].starts_with([' ', '\t', '\r', '\n', ';']) {
        at = next_line(text, at);
    }
    at.min(end)
}

fn read_run(
    mut reader: Reader,
    guess: &Context,
    text: &str,
    stretch: Range<usize>,
    source: u32,
    admits: Admits,
) -> Run {
    let is_plain = |record: &Record| {
        record.rtype != Type::SOA
            && record.class == guess.class
            && record.ttl_given
            && record.owner_state == Owner::Given
    };
    let (mut scratch, mut at) = (Document::default(), stretch.start);
    while at < stretch.end {
        let Ok(parsed) = reader.entry(text, at, Style::default()) else { break };
        let fits = match &parsed.entry {
            Entry::Record(record) => is_plain(record) && !reader.liberties().are_taken(),
            entry => matches!(entry, Entry::Empty),
        };
        if !fits || !admits(&parsed) {
            break;
        }
        at = reader.accept(parsed, source, &mut scratch);
    }
    Run { range: stretch.start..at, records: scratch.records, guess: guess.clone(), last_ttl: reader.last_ttl }
}

/// For one text.
#[derive(Default)]
pub(crate) struct ReadAhead {
    runs: VecDeque<Run>,
    /// Where the last stretch ends.
    until: usize,
}

impl ReadAhead {
    /// The run at the start of `rest`, if there is one. The reader is then as if it had read those entries.
    pub fn take(
        &mut self,
        reader: &mut Reader,
        text: &str,
        rest: Range<usize>,
        source: u32,
        admits: Admits,
    ) -> Option<Run> {
        if rest.start >= self.until && rest.len() > STRETCH_BYTES {
            self.read(reader, text, rest.clone(), source, admits);
        }
        while self.runs.front()?.range.start < rest.start {
            self.runs.pop_front();
        }
        if self.runs.front()?.range.start > rest.start {
            return None;
        }
        let run = self.runs.pop_front().filter(|run| Context::of(reader).as_ref() == Some(&run.guess))?;
        reader.last_owner = Some((run.records.last()?.owner.clone(), Owner::Given));
        reader.last_ttl = run.last_ttl.or(reader.last_ttl);
        Some(run)
    }

    fn read(&mut self, reader: &Reader, text: &str, rest: Range<usize>, source: u32, admits: Admits) {
        let Some(guess) = Context::of(reader) else { return };
        let mut start = line_with_owner(text, rest.start, rest.end);
        let mut stretches = Vec::new();
        while start < rest.end && stretches.len() < STRETCHES_PER_CORE * parallel::cores() {
            let end = line_with_owner(text, next_line(text, rest.end.min(start + STRETCH_BYTES)), rest.end);
            stretches.push((reader.without_last_entry(), start..end));
            start = end;
        }
        self.until = start;
        let read = |(reader, stretch)| read_run(reader, &guess, text, stretch, source, admits);
        self.runs = parallel::map(stretches, read).into();
    }
}
