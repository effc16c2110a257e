//! Tools tell of failures in more ways than there are readers. One that no reader took must still not pass for "OK".

use super::readers::outcome_of;
use super::text::blob::range_in;
use super::unread::ReadSpan;
use crate::dns::{Document, LogEntry, Name, Place, Rcode, Reported};
use crate::limits;

/// In lower case, with spaces and punctuation left out.
#[rustfmt::skip]
const FAILURES: [&str; 13] = [
    "servfail", "serverfail", "serverfehler", "dnssecbogus", "bogusdnssec", "validationfail", "brokentrustchain",
    "chasefailed", "dnssecvalidationerror", "status2tc", "status2comment", "gotbadpacket", "malformedmessage",
];

fn tells_of_failure(line: &str) -> bool {
    let letters: String = line.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect();
    FAILURES.iter().any(|failure| letters.contains(failure))
}

/// The first word of a text that can only be a domain name.
fn name_in(text: &str) -> Option<Name> {
    let is_name = |word: &&str| {
        word.rsplit_once('.')
            .is_some_and(|(rest, last)| !rest.is_empty() && last.len() > 1 && last.chars().all(char::is_alphabetic))
    };
    let words =
        text.split(|c: char| !c.is_ascii_alphanumeric() && !"._-".contains(c)).map(|word| word.trim_matches('.'));
    words.filter(is_name).find_map(|word| Name::parse(word).ok())
}

pub fn note_unheard_failure(
    document: &mut Document,
    &ReadSpan { text, start, source, first }: &ReadSpan,
    is_zone_file: bool,
) {
    let has_failed = |reply: &crate::dns::Message| reply.rcode == Rcode::SERVFAIL || !reply.extended_errors.is_empty();
    let is_heard = document.log[first.log_entry..].iter().any(|entry| entry.outcome != Reported::Passed)
        || document.messages[first.message..].iter().any(has_failed);
    if is_heard || text.len() - start > limits::HAND_PASTED_BYTES {
        return;
    }
    // A record may have any words in its name or its data.
    let is_record = |line: &str| {
        let range = range_in(text, line);
        let mut places =
            document.records[first.record..].iter().map(|record| record.place).filter(|place| place.source == source);
        places.any(|place| place.range().start < range.end && range.start < place.range().end)
    };
    let is_prose = |line: &&str| {
        let outside_names = line.split(' ').filter(|word| word.contains(['"', '=', ':']) || name_in(word).is_none());
        tells_of_failure(&outside_names.collect::<String>())
    };
    // A zone file's comments may tell of what went wrong long ago.
    let is_current = |line: &&str| !(is_zone_file && line.trim_start().starts_with([';', '$']));
    let Some(line) = text[start..].lines().filter(is_current).filter(is_prose).take(20).find(|line| !is_record(line))
    else {
        return;
    };
    let outcome = outcome_of(line).unwrap_or(Reported::Failed);
    let mut entry = LogEntry::new("A tool in the input", outcome, line, Place::new(source, range_in(text, line)));
    // JSON may spell the brackets around a name as escapes.
    entry.name = name_in(&line.replace("\\u003c", " "));
    document.push_log_entry(entry);
}
