//! Bounds on what is read.

use std::io::Write;

use dnssec_lens::dns::{Message, Name, Record, Type};
use dnssec_lens::link::{SharedState, pack};
use dnssec_lens::{Options, Session, limits};

use crate::common::{NOW, errors, signer};
use crate::{assert_stopped, check, messages, numbered, read};

#[track_caller]
fn assert_reading_stopped(session: &Session, words: &str) {
    assert_stopped(&session.report_on_reading(None, NOW), words);
}

/// The text, and then comment lines up to this length.
fn padded(text: &str, comment: char, length: usize) -> String {
    let line = format!("{}\n", comment.to_string().repeat(999));
    let room = length - text.len();
    text.to_owned() + &line.repeat(room / line.len()) + &"\n".repeat(room % line.len())
}

fn with_types(stanzas: String) -> Session {
    Session::read(Vec::new(), &Options { types: Some(stanzas), ..Options::default() }).unwrap()
}

#[test]
fn input_that_is_too_large_or_unpacks_to_too_much_is_refused() {
    let large = vec![b' '; limits::INPUT_BYTES + 1];
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&large).unwrap();
    assert_stopped(&check(gzip.finish().unwrap()), "limit of 128 MiB of input");
    assert_stopped(&check(large), "limit of 128 MiB of input");
}

// The next three add to the document as every reader does, since that much text would be slow to read.

#[test]
fn records_past_the_limit_are_not_kept() {
    let (mut session, record) = (read(""), Record::new(Name::root(), Type::A, 1, vec![192, 0, 2, 1]));
    (0..limits::RECORDS).for_each(|_| session.document.push(record.clone()));
    assert!(!session.document.is_full());
    session.document.push(record);
    assert_eq!(session.document.records.len(), limits::RECORDS);
    assert_reading_stopped(&session, "limit of 2000000 records");
}

#[test]
fn record_data_past_the_limit_is_not_kept() {
    // The root's name takes one byte.
    let record = |bytes: usize| Record::new(Name::root(), Type(65_280), 1, vec![0; bytes - 1]);
    let (mut session, count) = (read(""), limits::RECORD_BYTES / 65_536);
    (0..count).for_each(|_| session.document.push(record(65_536)));
    assert!(!session.document.is_full());
    session.document.push(record(1));
    assert_eq!(session.document.records.len(), count);
    assert_reading_stopped(&session, "limit of 256 MiB of record data");
}

#[test]
fn messages_past_the_limit_are_not_kept() {
    let mut session = read("");
    (0..limits::MESSAGES).for_each(|_| session.document.push_message(Message::default()));
    assert!(!session.document.is_full());
    session.document.push_message(Message::default());
    assert_eq!(session.document.messages.len(), limits::MESSAGES);
    assert_reading_stopped(&session, "limit of 200000 messages");
}

#[test]
fn one_generate_directive_makes_a_limited_number_of_records() {
    let generate = |count: u64| read(format!("$TTL 1\n$GENERATE 1-{count} h$.example. A 192.0.2.1"));
    assert_eq!(generate(limits::GENERATE).document.records.len() as u64, limits::GENERATE);
    for count in [limits::GENERATE + 1, 4_000_000_000] {
        assert_reading_stopped(&generate(count), "limit of 65536 records");
    }
}

#[test]
fn parentheses_nest_to_a_limited_depth() {
    let nested = |depth| check(format!("a.example. 1 IN TXT {}x{}", "(".repeat(depth), ")".repeat(depth)));
    assert!(errors(&nested(limits::NESTING)).is_empty());
    assert_stopped(&nested(limits::NESTING + 1), "limit of 8");
}

#[test]
fn an_entry_that_is_too_long_is_refused() {
    let entry = format!("a.example. 1 IN TXT {}", "x ".repeat(limits::ENTRY_BYTES / 2));
    assert_stopped(&check(entry), "limit of 1 MiB");
}

#[test]
fn reading_stops_after_too_many_lines_that_are_not_records() {
    // A short line counts as 64 bytes. The XML reader takes these at once, where prose would go to every reader.
    let report = check("<?a?>\n".repeat(limits::LOOSE_BYTES / 64 + 1));
    assert_stopped(&report, "limit of 8 MiB");
}

#[test]
fn reading_stops_after_too_many_unreadable_entries() {
    let report = check("a.example. 1 IN A x\n".repeat(limits::FAULTS + 1));
    assert!(report.findings.iter().any(|finding| finding.count == limits::FAULTS));
    assert_stopped(&report, "limit of 10000 unreadable entries");
}

#[test]
fn a_json_value_that_is_too_large_is_refused() {
    let value = format!("[\"{}\"]", "-".repeat(limits::STRUCTURED_BYTES + 1 - "[\"\"]".len()));
    assert_stopped(&check(value), "limit of 16 MiB in one JSON value");
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    for opening in ["[", "{\"a\":", "<a>"] {
        assert_eq!(errors(&check(opening.repeat(50_000))).len(), 1, "{opening}");
    }
}

#[test]
fn a_name_follows_a_limited_number_of_pointers() {
    // The root at offset 0, and then pointers that each point to the one before.
    let through = |pointers: usize| {
        let mut data = vec![0, 0];
        data.extend((0..pointers as u16).flat_map(|before| (0xC000 | (2 * before)).to_be_bytes()));
        Name::read(&data, 2 * pointers)
    };
    assert!(through(limits::POINTERS).unwrap().0.is_root());
    assert!(through(limits::POINTERS + 1).unwrap_err().message.contains("compression pointer"));
}

#[test]
fn a_stanza_file_that_is_too_large_is_refused() {
    let of_length = |bytes| with_types(padded("TOY:65280 A toy\n  I1:size Its size\n", '#', bytes));
    assert!(of_length(limits::STANZA_BYTES).registry.get(Type(65_280)).is_some());
    let session = of_length(limits::STANZA_BYTES + 1);
    assert!(session.registry.get(Type(65_280)).is_none());
    assert_reading_stopped(&session, "limit of 1 MiB of stanzas");
}

#[test]
fn a_stanza_with_too_many_fields_is_refused() {
    let with_fields =
        |count| with_types("TOY:65280 A toy\n".to_owned() + &numbered(count, |n| format!("  I1:f{n} A field\n")));
    assert!(with_fields(limits::STANZA_FIELDS).registry.get(Type(65_280)).is_some());
    let session = with_fields(limits::STANZA_FIELDS + 1);
    assert!(session.registry.get(Type(65_280)).is_none());
    assert_reading_stopped(&session, "1 to 256 indented field lines");
}

#[test]
fn a_link_that_would_be_too_long_is_not_written() {
    // Hashes hardly compress, so each makes the link some 30 characters longer.
    let hashes: Vec<String> = (0..limits::LINK_CHARACTERS / 20).map(|n| signer::hash(&n.to_string())).collect();
    let link = |count: usize| pack(SharedState { text: hashes[..count].concat(), ..SharedState::default() });
    let counts: Vec<usize> = (0..hashes.len()).collect();
    let longest = link(counts.partition_point(|&count| link(count).is_some()) - 1).unwrap();
    assert!((limits::LINK_CHARACTERS - 50..=limits::LINK_CHARACTERS).contains(&longest.len()), "{}", longest.len());
}

#[test]
fn only_text_that_could_be_pasted_by_hand_is_searched_for_unread_digests() {
    let (digest, unread) = ("ab".repeat(32), "cd".repeat(32));
    let ds = format!(r#"{{"keyTag": 1, "algorithm": 13, "digestType": 2, "digest": "{digest}", "note": "{unread}"}}"#);
    let warns = |bytes| {
        let report = check(padded(&format!("{ds}\n"), ';', bytes));
        messages(&report).iter().any(|message| message.contains("may be a digest"))
    };
    assert!(warns(limits::HAND_PASTED_BYTES));
    assert!(!warns(limits::HAND_PASTED_BYTES + 1));
}
