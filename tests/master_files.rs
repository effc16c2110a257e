//! Master-file syntax, and recovery from faults in it.

mod common;

use common::*;

fn read(text: &str) -> Vec<String> {
    let session = open_with(text, &strict());
    assert_eq!(errors(&session.report_on_reading(None, NOW)), [""; 0], "{text}");
    assert_eq!(lines(&open(text)), lines(&session), "recognition must not change what a valid file means");
    lines(&session)
}

/// The first fault as "line:column marked text", and how many records were read all the same.
fn fault(text: &str) -> (String, usize) {
    let session = open_with(text, &strict());
    let report = session.report_on_reading(None, NOW);
    assert_eq!(report.findings.len(), 1, "{:?}", report.findings);
    let place = &report.findings[0].places[0];
    let marked = &place.excerpt.as_ref().unwrap().marked;
    (format!("{}:{} {marked}", place.line.unwrap(), place.column.unwrap()), session.document.records.len())
}

#[test]
fn omitted_parts_come_from_directives_and_earlier_records() {
    let text = "$ORIGIN example.\n$TTL 1h30m\n@ SOA ns a\\.b ( 1 ; serial\n 2h 3 1w 5 )\n  NS ns\nwww IN 60 A 192.0.2.1\n\tTXT a\\032b \"c;\\\"\"\n\
        $ORIGIN sub\nx CH TYPE999 \\# 2 AB cd";
    let expected = [
        "example. 5400 IN SOA ns.example. a\\.b.example. 1 7200 3 604800 5",
        "example. 5400 IN NS ns.example.",
        "www.example. 60 IN A 192.0.2.1",
        "www.example. 5400 IN TXT \"a b\" \"c;\\\"\"",
        "x.sub.example. 5400 CH TYPE999 \\# 2 ABCD",
    ];
    assert_eq!(read(text), expected);
}

#[test]
fn without_a_ttl_directive_the_last_ttl_or_the_soa_minimum_applies() {
    assert_eq!(read("a. 7 A 192.0.2.1\nb. A 192.0.2.2")[1], "b. 7 IN A 192.0.2.2");
    assert_eq!(read("a. SOA a. a. 1 2 3 4 5\na. 9 NS a.\na. A 192.0.2.2")[2], "a. 5 IN A 192.0.2.2");
}

#[test]
fn apostrophes_are_data_in_built_in_types() {
    assert_eq!(read("a. 1 TXT 'b c'"), ["a. 1 IN TXT \"'b\" \"c'\""]);
}

#[test]
fn generate_expands_offsets_widths_and_bases() {
    let text = "$ORIGIN x.\n$TTL 1\n$GENERATE 9-11/2 h${1,3,x} MX \"$ m\\$$\"\n$GENERATE 26-26 ${0,4,n}a PTR b";
    assert_eq!(read(text), ["h00a.x. 1 IN MX 9 m\\$9.x.", "h00c.x. 1 IN MX 11 m\\$11.x.", "a.1.a.x. 1 IN PTR b.x."]);
    assert_eq!(read("$GENERATE 1-65536 $.x. 1 A 192.0.2.1").len(), 65536);
    assert_eq!(fault("$GENERATE 0-65536 $.x. 1 A 192.0.2.1"), ("1:11 0-65536".into(), 0));
}

#[test]
fn a_fault_is_pinpointed_and_costs_one_entry() {
    let around = |bad: &str| fault(&format!("a. 1 A 192.0.2.1\n{bad}\nc. 1 TXT ( \"x\"\n \"y\" )\n"));
    assert_eq!(around("b. 1 A 192.0.2.300"), ("2:8 192.0.2.300".into(), 2));
    assert_eq!(around("b. 1 AA 1"), ("2:6 AA".into(), 2));
    assert_eq!(around("b. 1x A 192.0.2.1"), ("2:4 1x".into(), 2));
    assert_eq!(around("b. 1 MX ( 1\n  b."), ("2:9 (".into(), 2));
    assert_eq!(around("b. 1 MX ( 65536\n  b. )"), ("2:11 65536".into(), 2));
    assert_eq!(around("b. 1 TXT \"é\" \"open"), ("2:14 \"open".into(), 2));
    assert_eq!(around("b. 1 A \\# 3 C00002"), ("2:8 \\# 3 C00002".into(), 2));
    assert_eq!(around("$INCLUDE other"), ("2:1 $INCLUDE other".into(), 2));
}

#[test]
fn records_under_a_bad_line_keep_that_line_s_owner() {
    let session = open_with("a. 1 A 192.0.2.1\nb. 1 A nonsense\n  1 TXT x", &strict());
    assert_eq!(lines(&session)[1], "b. 1 IN TXT \"x\"");
}

#[test]
fn lengths_are_limited_exactly() {
    let fits = |text: String| open_with(text, &strict()).document.records.len() == 1;
    let name = |last: usize| format!("{0}.{0}.{0}.{1}. 1 A 192.0.2.1", "a".repeat(63), "a".repeat(last));
    assert!(fits(name(61)) && !fits(name(62)));
    assert!(!fits(format!("{}. 1 A 192.0.2.1", "a".repeat(64))));
    let string = |length: usize| format!("a. 1 TXT {}", "a".repeat(length));
    assert!(fits(string(255)) && !fits(string(256)));
    let data = |length: usize| format!("a. 1 EID {}", "00".repeat(length));
    assert!(fits(data(65535)) && !fits(data(65536)));
    let nested = |depth: usize| format!("a. 1 TXT {}x{}", "(".repeat(depth), ")".repeat(depth));
    assert!(fits(nested(8)) && !fits(nested(9)));
}

#[test]
fn a_record_that_has_lost_its_indent_is_an_error() {
    for line in ["NS b.host.net.", "NS b.other.net.", "A 192.0.2.1"] {
        let report =
            common::check(format!("$ORIGIN t.\n$TTL 60\n@ SOA a b 1 1 1 1 1\n NS a.net.\nx NS a.net.\n{line}\n"));
        assert_eq!(common::errors(&report), ["syntax-error"], "{line}");
    }
}
