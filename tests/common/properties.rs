//! What must hold for any bytes at all. The fuzz targets look for exceptions, and tests/limits replays their finds.

use dnssec_lens::detached::{binary, text};
use dnssec_lens::dns::Record;
use dnssec_lens::input::{File, redact};
use dnssec_lens::types::Registry;
use dnssec_lens::view::Item;
use dnssec_lens::{Options, Session, link};

const NOW: i64 = 1_797_768_000;

fn open(data: &[u8], from: &str, types: Option<&str>) -> Session {
    let options = Options { from: Some(from.into()), types: types.map(Into::into), ..Options::default() };
    Session::open(vec![File { name: "input".into(), bytes: data.into() }], &options).unwrap()
}

fn contents(records: &[Record]) -> Vec<String> {
    records.iter().map(Registry::print_generic).collect()
}

fn assert_printable(text: &str) {
    assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text:?}");
}

/// Shows the session in every way that the page can.
fn show(session: &Session) {
    let checked = session.inspect(&Options::default(), NOW).unwrap();
    assert_printable(&checked.report.markdown());
    for item in session.items("", &checked.marks).into_iter().take(8).chain([Item::File(0)]) {
        session.row(item, &checked.marks);
        session.detail(item, checked.now, NOW);
    }
    session.canonical_records();
}

/// Each sound record must come back from its text, and from both forms of archive.
fn read_back(session: &Session, types: Option<&str>) {
    let is_sound = |record: &&Record| {
        let generic = open(Registry::print_generic(record).as_bytes(), "zone", types);
        !generic.document.findings.has_errors() && generic.document.records.len() == 1
    };
    let records: Vec<Record> = session.document.records.iter().take(12).filter(is_sound).cloned().collect();
    let lines: String = records.iter().map(|record| session.registry.print(record) + "\n").collect();
    assert_printable(&lines);
    let archive = text::write_records(&session.registry, &records, NOW);
    for (written, from) in
        [(lines.as_bytes(), "zone"), (archive.as_bytes(), "detached-text"), (&binary::write(&records, NOW), "detached")]
    {
        assert_eq!(contents(&open(written, from, types).document.records), contents(&records), "as {from}:\n{lines}");
    }
}

fn examine(data: &[u8], from: &str, types: Option<&str>) {
    let session = open(data, from, types);
    show(&session);
    read_back(&session, types);
}

/// Stanzas, then after a NUL the data of a record of each type that they define.
fn stanza(data: &[u8]) {
    let (stanzas, rdata) = data.split_at(data.iter().position(|&byte| byte == 0).unwrap_or(data.len()));
    let (stanzas, rdata) = (String::from_utf8_lossy(stanzas), rdata.get(1..).unwrap_or_default());
    let session = open(b"", "zone", Some(&stanzas));
    for definition in session.registry.iter().filter(|definition| definition.user_defined).take(2) {
        let again = open(b"", "zone", Some(&definition.text()));
        assert_eq!(again.registry.get(definition.number).map(|one| one.text()), Some(definition.text()));
        let hex = dnssec_lens::dns::encoding::hex_lower(rdata);
        for data in [format!("\\# {} {hex}", rdata.len()), String::from_utf8_lossy(rdata).into()] {
            examine(format!("a. 1 IN TYPE{} {data}", definition.number.0).as_bytes(), "zone", Some(&stanzas));
        }
    }
}

fn share_link(data: &[u8]) {
    let text = String::from_utf8_lossy(data).into_owned();
    let sent = link::unpack(&text).unwrap_or(link::SharedState { text, ..Default::default() });
    if let Some(packed) = link::pack(sent.clone()) {
        assert_eq!(link::unpack(&packed).unwrap().text, redact(sent.text.clone()));
    }
    if let Ok(session) = Session::open(vec![File { name: "input".into(), bytes: sent.text.into() }], &sent.options) {
        _ = session.inspect(&sent.options, NOW);
    }
}

pub fn holds(target: &str, data: &[u8]) {
    match target {
        "zone" | "message" => examine(data, target, None),
        "archive" => ["detached", "detached-text", "chain"].iter().for_each(|from| examine(data, from, None)),
        "stanza" => stanza(data),
        "link" => share_link(data),
        "input" => examine(data, "auto", None),
        _ => panic!("{target} is not a fuzz target"),
    }
}
