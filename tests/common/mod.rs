//! Helpers that several test files share. Each file uses only some.
#![allow(dead_code)]

pub mod certificates;
pub mod network;
pub mod rollover;
pub mod signer;
pub mod world;

use dnssec_lens::Report;
use dnssec_lens::dns::{Field, time};
use dnssec_lens::input::File;
use dnssec_lens::rules::Severity;
use dnssec_lens::{Options, Session};

/// 2026-12-20 12:00:00 UTC.
pub const NOW: i64 = 1_797_768_000;

pub fn open_with(input: impl AsRef<[u8]>, options: &Options) -> Session {
    Session::open(vec![File { name: "input".into(), bytes: input.as_ref().into() }], options).unwrap()
}

pub fn open(input: impl AsRef<[u8]>) -> Session {
    open_with(input, &Options::default())
}

pub fn strict() -> Options {
    Options { from: Some("zone".into()), ..Options::default() }
}

pub fn check_with(input: impl AsRef<[u8]>, options: &Options) -> Report {
    open_with(input, options).inspect(options, NOW).unwrap().report
}

pub fn open_files(files: &[impl AsRef<[u8]>], options: &Options) -> Session {
    let files = files.iter().map(|bytes| File { name: "file".into(), bytes: bytes.as_ref().into() }).collect();
    Session::open(files, options).unwrap()
}

pub fn check_files(files: &[impl AsRef<[u8]>], options: &Options) -> Report {
    open_files(files, options).inspect(options, NOW).unwrap().report
}

pub fn check(input: impl AsRef<[u8]>) -> Report {
    check_with(input, &Options::default())
}

pub fn check_at(input: impl AsRef<[u8]>, moment: &str) -> Report {
    check_with(input, &Options { at: Some(moment.into()), ..Options::default() })
}

pub fn lines(session: &Session) -> Vec<String> {
    session.document.records.iter().map(|record| session.registry.print(record)).collect()
}

pub fn codes(report: &Report) -> Vec<&str> {
    report.findings.iter().map(|finding| finding.code.as_str()).collect()
}

pub fn errors(report: &Report) -> Vec<&str> {
    report.findings.iter().filter(|f| f.severity == Severity::Error).map(|f| f.code.as_str()).collect()
}

pub fn problems(report: &Report) -> Vec<&str> {
    report.findings.iter().filter(|f| f.severity > Severity::Info).map(|f| f.code.as_str()).collect()
}

pub fn moment(compact: &str) -> i64 {
    time::parse_compact(compact).unwrap()
}

/// Fields must cover the range with no gap or overlap, at every level; bit fields must lie within their parent.
pub fn assert_tiles(fields: &[Field], range: std::ops::Range<usize>) {
    let mut at = range.start;
    for field in fields.iter().filter(|field| field.bits.is_none()) {
        assert_eq!(field.start, at, "{} does not start where the field before it ends", field.label);
        at = field.end;
        if field.children.iter().any(|child| child.bits.is_none()) {
            assert_tiles(&field.children, field.range());
        }
        assert!(field.children.iter().all(|child| field.start <= child.start && child.end <= field.end));
    }
    assert_eq!(at, range.end);
}

/// Every field of a tree as "Label: value".
pub fn flatten(fields: &[Field]) -> Vec<String> {
    let own = |field: &Field| [vec![format!("{}: {}", field.label, field.value)], flatten(&field.children)].concat();
    fields.iter().flat_map(own).collect()
}
