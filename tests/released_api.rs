//! What the first release made public must keep compiling, by the paths that it had. Nothing here is run.
//!
//! A failure means that a caller's program breaks: mend src/compat, not this file. A type that was public but had no
//! path is written `_`, and reached through the item that gave it out. Lifetimes are named wherever a result borrows.
#![allow(dead_code, clippy::extra_unused_lifetimes, clippy::type_complexity)]

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;

use dnssec_lens::chain::{Chain, Validation, Validator};
use dnssec_lens::check::{
    self, Anchors, Batch, Budget, Checker, Context, DsLink, Examined, Index, Key, Obstacle, Outcome, Packed, Ring, Set,
    Status, Timeline, Verdict, Verified,
};
use dnssec_lens::dns::{
    Class, Command, Comparison, Content, Document, Fault, Field, Finding, Findings, Message, Name, NameRules, Owner,
    Place, Question, Rcode, Record, Section, Source, Type,
};
use dnssec_lens::dnssec::canonical::SignedData;
use dnssec_lens::dnssec::{Digest, Dnskey, Ds, HashParameters, KeyProblem, PublicKey, Rrsig, Signed};
use dnssec_lens::input::File;
use dnssec_lens::link::SharedState;
use dnssec_lens::lookup::{self, Definition, DefinitionOptions, Failure, Lookup, Query, Search};
use dnssec_lens::report::{self, Excerpt, Location, Locator, Report, ReportedFinding};
use dnssec_lens::rules::{Rule, Severity};
use dnssec_lens::types::{Registry, TypeDef};
use dnssec_lens::view::{
    self, BitmapTypes, Built, Detail, Difference, DsInfo, Dump, Edit, Item, KeyInfo, Nsec3Hash, RecordInfo, Row,
    TypeForm,
};
use dnssec_lens::zone::Style;
use dnssec_lens::{Checked, Options, Session};
use litemap::LiteMap;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Stands for any value of a type.
fn any<T>() -> T {
    unreachable!()
}

/// Each function of a type or module has this signature.
macro_rules! functions {
    ($owner:ident: $($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        $(let _: fn($($argument),*) $(-> $result)? = $owner::$name;)*
    };
}

/// Each field of a value can be read, and has this type.
macro_rules! fields {
    ($value:expr => $($name:ident: $type:ty),*) => {{
        let value = &$value;
        $(let _: *const $type = &raw const value.$name;)*
    }};
}

/// A struct has these fields and no others, so a caller can write it as a literal.
macro_rules! literal {
    ($struct:ident: $($name:ident: $type:ty),*) => {
        let _ = $struct { $($name: any::<$type>()),* };
    };
}

/// Each type implements the traits.
macro_rules! implements {
    ([$($traits:tt)*]: $($type:ty),*) => {{
        fn has<T: $($traits)*>() {}
        $(has::<$type>();)*
    }};
}

type Fallible<T> = Result<T, String>;
type Text = Option<String>;
type EntryKeys = HashMap<Name, Vec<usize>>;
type Accept = fn(&Examined) -> bool;

fn crate_root<'a>() {
    functions! { Session:
        open(Vec<File>, &Options) -> Fallible<Session>;
        checker(&'a Session, i64, bool) -> Checker<'a>;
        moment(&Session, &Options, i64) -> Fallible<i64>;
        reading_report(&Session, Option<Finding>, i64) -> Report;
        plain_report(&Session, &str, Option<Finding>, i64) -> Report;
        question(&Session, &Options) -> Fallible<Option<Question>>;
        check(&Session, &Options, i64) -> Fallible<Checked>;
    }
    fields!(any::<Session>() => document: Document, registry: Registry, locator: Locator);
    literal!(Checked: report: Report, now: i64, marks: Vec<Option<Status>>);
    literal!(Options: origin: Text, from: Text, types: Text, at: Text, anchors: Text, allow_deprecated: bool,
        name: Text, rtype: Text, ds: Text);
    implements!([Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned]: Options, SharedState);
}

fn structs_that_callers_fill_in() {
    literal!(File: name: String, bytes: Vec<u8>);
    literal!(SharedState: text: String, options: Options, record: Option<usize>, tab: Text);
    literal!(Question: name: Name, rtype: Type);
    literal!(Message: group: u32, question: Option<Question>, flags: u16, rcode: Rcode, dnssec_ok: bool,
        extended_errors: Vec<(u16, String)>, retrieved: Option<i64>, failure: Text, witness: bool, place: Place);
    literal!(Record: owner: Name, rtype: Type, class: Class, ttl: u32, rdata: Box<[u8]>, place: Place, group: u32,
        section: Section, retrieved: Option<i64>, owner_state: Owner, ttl_given: bool, strings_joined: bool);
    literal!(Rule: code: &str, severity: Severity, rfc: &str, explanation: &str, fix: &str);
    literal!(Finding: rule: &Rule, severity: Severity, message: String, fix: Text, replacement: Text,
        commands: Vec<Command>, caching: Text, comparison: Option<Comparison>, values: LiteMap<&str, String>,
        places: Vec<Place>, records: Vec<usize>, focus: Option<Place>, cause: Text, occurrences: usize);
    literal!(Command: server: String, command: String);
    literal!(Comparison: subject: String, expected: String, actual: String);
    literal!(Field: label: String, start: usize, end: usize, bits: Option<(usize, usize)>, value: String,
        explanation: String, rfc: String, target: Option<usize>, type_number: Option<u16>,
        text: Option<(usize, usize)>, faulty: bool, children: Vec<Field>);
    literal!(Place: source: u32, start: u32, end: u32);
    literal!(Source: name: String, content: Content, decoded_from: Option<Place>);
    literal!(Fault: message: String, range: Range<usize>);
    literal!(NameRules: origin: Option<Name>, assume_root: bool, forgive_doubling: bool, international: bool,
        added_dot: Cell<bool>, converted: Cell<bool>, doubled: Cell<bool>);
    literal!(Style: has_owner: Option<bool>, join_until: usize);
}

fn checker<'a>(checker: &'a Checker<'a>) {
    literal!(Checker: document: &Document, registry: &Registry, index: &Index, verified: &Verified, now: i64,
        allow_deprecated: bool, keyring: LiteMap<Name, Vec<Key>>, signed_bytes: Budget, signature_diagnoses: Budget,
        ds_diagnoses: Budget, nsec3_work: Budget, timeline: RefCell<_>);
    functions! { Checker:
        new((&'a Document, &'a Registry), (&'a Index, &'a Verified), i64, bool) -> Checker<'a>;
        record(&Checker<'a>, usize) -> &'a Record;
        records(&Checker<'a>, &[usize]) -> Vec<&'a Record>;
        keys(&'a Checker<'a>, &Name) -> &'a [Key<'a>];
        distinct(&Checker<'a>, Range<usize>) -> Vec<usize>;
        expects_signatures(&Checker<'a>, &Set) -> bool;
        counts(&Checker<'a>, u8) -> bool;
        has_counting_key(&Checker<'a>, &Name) -> bool;
        full_ttl(&Checker<'a>, usize) -> u32;
        title(&Checker<'a>, &Set) -> String;
        part_of_zone(&Checker<'a>, &Name) -> u16;
        batches(&Checker<'a>) -> Vec<Batch>;
        verify_in_bulk(&Checker<'a>);
        missing(&Checker<'a>) -> Vec<Question>;
        survey(&Checker<'a>, &Anchors, &mut Findings) -> _;
        add_remedies(&Checker<'a>, &mut Finding);

        examine(&'a Checker<'a>, &Set) -> Vec<Examined<'a>>;
        candidates(&Checker<'a>, &Set, usize, &Rrsig) -> Vec<Vec<usize>>;
        signed_data(&'a Checker<'a>, &Rrsig<'a>, &[usize]) -> Option<SignedData<'a>>;
        is_vouched_for(&Checker<'a>, &Set, &[Examined], Accept) -> bool;
        judge(&Checker<'a>, &Set, &[Examined], Accept, Context, Option<&Name>, &mut Findings) -> bool;
        check_signatures(&Checker<'a>, &EntryKeys, &[Option<Context>], &[&'a Name], &mut Findings) -> Vec<&'a Name>;
        about_signature(&Checker<'a>, &'static Rule, &Set, &Examined, &str) -> Finding;
        valid_signatures(&Checker<'a>, Finding, Vec<usize>) -> Finding;
        diagnose_signature(&Checker<'a>, &Set, &Examined, &Key) -> Finding;
        diagnose_key_tag(&Checker<'a>, &Set, &Examined) -> Option<Finding>;

        is_anchored(&Checker<'a>, &Anchors, &Name) -> bool;
        anchored_keys(&Checker<'a>, &Anchors, &Name, bool) -> (Vec<usize>, Finding);
        signs_key_set(&Checker<'a>, &Key, bool) -> Option<bool>;
        link_ds(&'a Checker<'a>, &[usize], &'a [Key<'a>], bool) -> Vec<DsLink<'a>>;
        report_ds(&Checker<'a>, &[DsLink], &[Key], bool, &mut Findings);
        check_ds_records(&Checker<'a>, &[&Name], &mut Findings) -> EntryKeys;
        inspect_undiagnosed(&Checker<'a>, &[DsLink], &mut Findings);
        inspect_ds(&Checker<'a>, usize, &mut Findings);
        ds_in_text(&Checker<'a>, usize) -> Option<Finding>;
        diagnose_ds(&Checker<'a>, usize, &Ds, &[Key]) -> Option<Finding>;
        diagnose_misplaced_ds(&Checker<'a>, usize, &Ds) -> Option<Finding>;
        suggest_ds(&Checker<'a>, Finding, &Record, &[Key]) -> Finding;
        inspect_keys(&Checker<'a>, &Name, bool, &mut Findings);
        check_cds(&Checker<'a>, &Name, bool, Option<&Vec<usize>>, &mut Findings);

        check_aliases(&Checker<'a>, &mut Findings);
        check_usage(&Checker<'a>, &mut Findings);
        signer(&Checker<'a>, &Set) -> Option<Name>;
        is_apex_nsec(&Checker<'a>, usize) -> bool;
        inspect_denial_record(&'a Checker<'a>, &Set, usize, &mut Vec<(Name, HashParameters<'a>)>, &mut Findings);
        find_contradictions(&Checker<'a>, &[&Set], &mut Findings);
    }
    let _: Option<&'a Key<'a>> = checker.named_keys(any::<&Rrsig>()).next();
    fields!(checker.survey(any(), any()) => verdict: Option<Verdict>, rings: Vec<Ring>);
}

fn zones<'a>(checker: &Checker<'a>, anchors: &Anchors, findings: &mut Findings) {
    let zones: Vec<_> = checker.zones(findings);
    let entrances: Vec<_> = checker.enter_zones(&zones, anchors, any::<&mut EntryKeys>(), findings);
    let _: Option<Verdict> = checker.zones_verdict(&zones, entrances, |zone| zone.is_signed, anchors, &*findings);
    let (zone, node) = (&zones[0], &zones[0].nodes[0]);
    let _: Vec<Ring> = checker.check_zone(zone, findings);
    let _: Finding = zone.finding(any::<&Rule>(), String::new());
    fields!(zone => apex: &Name, soa: usize, nodes: Vec<_>, is_signed: bool, part: u16);
    let _: (&'a Name, Option<&'a Set>, Option<&'a Set>) = (node.name(), node.sets().next(), node.get(Type::A));
    let _: (bool, bool, Vec<Type>) = (node.is_authoritative(any::<&Set>()), node.is_in_chain(), node.listed_types());
    let _: bool = node.role == zone.nodes[1].role;

    literal!(Ring: zone: String, kind: String, length: usize, breaks: usize, links: Vec<_>);
    functions! { Ring: new(String, &str, &[Option<&'static str>], fn(usize) -> _) -> Ring; }
    fields!(any::<Ring>().links[0] => name: String, hash: Text, types: String, problem: Text, skipped: usize,
        record: Option<usize>);
}

fn index<'a>(index: &'a Index) {
    fields!(index => sets: Vec<Set>);
    functions! { Index:
        new(&Document) -> Index;
        has_parts(&Index) -> bool;
        part(&Index, usize) -> u16;
        members(&'a Index, &Set) -> &'a [usize];
        signatures(&'a Index, &Set) -> &'a [usize];
        first(&Index, &Set) -> usize;
        position(&Index, &Set) -> usize;
        within(&'a Index, &Name) -> &'a [Set];
        find(&'a Index, &Name, Type) -> &'a [Set];
    }
    let _: Option<usize> = index.records(any::<&Name>(), Type::A).next();
    let _: Option<&[Set]> = Index::nodes(&index.sets).next();
    fields!(any::<Set>() => owner: Name, rtype: Type, class: Class, message: u32, section: Section, part: u16);
    functions! { Set: has_members(&Set) -> bool; is_signed(&Set) -> bool; }
}

fn keys_and_anchors<'a>(anchors: &'a Anchors) {
    fields!(any::<Key>() => index: usize, record: &Record, dnskey: Dnskey, tag: u16);
    functions! { Key:
        new(usize, &'a Record) -> Option<Key<'a>>;
        public(&'a Key<'a>) -> &'a Result<PublicKey, KeyProblem>;
        is_revoked(&Key<'a>) -> bool;
        defect(&Key<'a>) -> Option<&'static str>;
        cost(&Key<'a>) -> usize;
    }
    literal!(DsLink: record: usize, ds: Ds, key: Option<&Key>, is_considered: bool, works: bool);
    functions! { check:
        working_keys(&[DsLink]) -> Vec<usize>;
        ds_matches(&Ds, &Name, &Key) -> bool;
        spans(&[u8], &[u8], &[u8]) -> bool;
    }
    functions! { Anchors: load(Option<&str>, i64) -> Fallible<Anchors>; }
    let _: Option<Name> = anchors.above(any::<&Name>()).next();
    let anchor = anchors.at(any::<&Name>()).next().unwrap();
    let _: (&Name, u16) = (anchor.owner(), anchor.key_tag());
    let _: (bool, bool) = (anchor.is_supported(any::<&Checker>()), anchor.matches(any::<&Key>()));
}

fn signatures<'a>() {
    literal!(Examined: record: usize, signature: Rrsig, inception: i64, expiration: i64, is_current: bool,
        outcome: Outcome);
    functions! { Examined:
        key(&Examined<'a>) -> Option<&'a Key<'a>>;
        vouches_for(&'a Examined<'a>) -> &'a [usize];
        is_valid(&Examined<'a>) -> bool;
    }
    match any::<Outcome>() {
        Outcome::Verified { key, covered, der } => drop::<(&Key, Vec<usize>, bool)>((key, covered, der)),
        Outcome::Failed(&Key { .. }) | Outcome::UnusableKey(&Key { .. }, "") | Outcome::UnusableKey(..) => {}
        Outcome::NoKey | Outcome::WrongSigner | Outcome::WrongLabels => {}
        Outcome::Unchecked(Obstacle::NoKeys | Obstacle::NoRecords | Obstacle::OwnerUnknown) => {}
        Outcome::Unchecked(Obstacle::Unsupported | Obstacle::StringsJoined | Obstacle::OverLimit) => {}
    }
    let (Context::Snippet | Context::Chain | Context::Zone) = any();
    implements!([Copy + PartialEq]: Context);
    implements!([Copy + Eq]: Obstacle);

    let _: RefCell<foldhash::HashMap<(u32, u32), bool>> = any::<Verified>();
    functions! { Budget: new(usize) -> Budget; spend(&Budget, usize) -> bool; is_spent(&Budget) -> bool; }
    literal!(Batch: key: usize, uses: usize, signatures: Vec<(u32, u32)>);
    functions! { Batch: pack(&Batch, &Document, &Registry, &Index) -> Packed; record(&Batch, Vec<bool>, &Verified); }
    literal!(Packed: bytes: Vec<u8>, ends: Vec<u32>);
    functions! { Packed: items(&'a Packed) -> Vec<Signed<'a>>; default() -> Packed; }
}

fn timeline(checker: &Checker) {
    let mut builder = checker.timeline.take();
    builder.add(any::<&[Examined]>(), any::<Accept>(), String::new);
    fields!(builder => first_break: Option<_>);
    let timeline: Timeline = builder.finish(0i64);
    literal!(Timeline: now: i64, periods: Vec<_>, first_break: Option<_>, valid_span: Option<(String, String)>);
    fields!(timeline.periods[0] => label: String, count: usize, first_start: i64, last_start: i64, first_end: i64,
        last_end: i64, record: usize);
    fields!(timeline.first_break.unwrap() => at: String, moment: i64, what: String, record: usize);
}

fn chain<'a>(chain: Chain) {
    functions! { Validator:
        new(&'a Checker<'a>, &'a Anchors) -> Validator<'a>;
        validate(Validator<'a>, &Question) -> Validation;
        validate_all(Validator<'a>) -> Option<(Verdict, Chain, Option<Finding>)>;
    }
    literal!(Validation: verdict: Verdict, findings: Vec<Finding>, chain: Chain, queries: Vec<Question>);
    literal!(Chain: question: String, answer: Vec<usize>, absence: Text, resolver: Text, witness: Text, zones: Vec<_>,
        nodes: Vec<_>, edges: Vec<_>, steps: Vec<_>, proofs: Vec<_>);
    fields!(chain.zones[0] => name: String, verdict: Verdict);
    fields!(chain.nodes[0] => zone: String, kind: _, title: String, detail: String, verdict: Verdict, is_culprit: bool,
        record: Option<usize>);
    fields!(chain.edges[0] => from: usize, to: usize, link: _, label: String, record: Option<usize>);
    fields!(chain.steps[0] => zone: String, status: Status, text: String, record: Option<usize>);
    fields!(chain.proofs[0] => claim: String, verdict: Verdict, intervals: Vec<_>);
    fields!(chain.proofs[0].intervals[0] => role: String, name: String, hash: Text, from: String, to: String,
        is_match: bool, opt_out: bool, types: String, record: usize);
}

fn report() {
    let (Verdict::Secure | Verdict::Insecure | Verdict::Indeterminate | Verdict::Bogus) = any();
    let (Status::Ok | Status::Warning | Status::Error | Status::Unknown) = any::<report::Status>();
    let _: [&str; 4] = report::GOOD_NEWS;
    functions! { Verdict: name(Verdict) -> &'static str; }
    literal!(Report: verdict: Verdict, status: Status, summary: String, checked_at: String, read_as: String,
        findings: Vec<ReportedFinding>, findings_omitted: usize, retrieved_at: Text, chain: Option<Chain>,
        timeline: Timeline, rings: Vec<Ring>, missing: Vec<(String, String)>);
    functions! { Report:
        new(&Document, &Locator, Vec<Finding>, Verdict, i64) -> Report;
        concluded(Report) -> Report;
        refusal(&str, i64) -> Report;
        markdown(&Report) -> String;
    }
    literal!(ReportedFinding: code: String, severity: Severity, message: String, explanation: String,
        rfc: String, fix: Text, replacement: Text, commands: Vec<Command>, caching: Text,
        comparison: Option<Comparison>, values: LiteMap<&str, String>, count: usize, places: Vec<Location>,
        records: Vec<usize>);
    literal!(Location: source: String, source_index: usize, start: usize, end: usize, binary: bool, line: Option<usize>,
        column: Option<usize>, span: Option<(usize, usize)>, text_source: Text, excerpt: Option<Excerpt>);
    literal!(Excerpt: before: String, marked: String, after: String);
    functions! { Locator:
        new(&Document) -> Locator;
        byte_offset(&Locator, usize, &str, usize) -> usize;
        locate(&Locator, &Document, Place) -> Option<Location>;
    }
    implements!([Copy + Debug + Ord + Serialize]: Verdict);
    implements!([Copy + Debug + Eq + Serialize]: Status);
    implements!([Clone + Debug + Serialize]: Report, ReportedFinding, Excerpt, Ring);
    implements!([Clone + Debug + Serialize + Default]: Location, Chain, Timeline);
}

fn lookup() {
    let _: (&str, u32, usize) = (lookup::DEFAULT_RESOLVER, lookup::TIMEOUT_SECONDS, lookup::MAX_REPLY);
    functions! { lookup: check_url(&str) -> Fallible<()>; }
    fields!(any::<Lookup>() => session: Session);
    functions! { Lookup:
        new(&str, Option<&str>, &str, &Options) -> Fallible<Lookup>;
        of(&[Question], &str, &Options) -> Fallible<Lookup>;
        next_queries(&mut Lookup, i64) -> Vec<Query>;
        receive(&mut Lookup, &Query, Result<Vec<u8>, Failure>, i64);
    }
    literal!(Query: question: Question, witness: bool);
    functions! { Query: evidence(Question) -> Query; url(&Query, &str) -> String; }
    match any::<Failure>() {
        Failure::Unreachable(String { .. }) | Failure::Http(0..=u16::MAX) => {}
        Failure::Timeout | Failure::Blocked | Failure::NotDns | Failure::WrongQuestion => {}
    }
    functions! { Failure: is_worth_retrying(&Failure) -> bool; }

    literal!(Definition: text: String, source: String, verdict: Verdict);
    literal!(DefinitionOptions: suffix: Text, language: Text);
    functions! { DefinitionOptions: suffix(&DefinitionOptions) -> Fallible<Name>; }
    fields!(any::<Search>() => names: Vec<Name>);
    functions! { Search:
        new(Option<&str>, &DefinitionOptions) -> Fallible<Search>;
        read(&Search, &Lookup, &Options, i64) -> Fallible<Option<Definition>>;
        not_found(&Search) -> String;
    }
    implements!([Clone + Debug + Eq + Hash]: Query);
    implements!([Clone + Debug + Display]: Failure);
    implements!([Clone + Default + DeserializeOwned]: DefinitionOptions);
    implements!([Serialize]: Definition);
}

fn view() {
    functions! { view:
        hash_name(&str, &str, u16) -> Fallible<Nsec3Hash>;
        build(&Registry, &str, (&str, &str), &[String], i64) -> Fallible<Built>;
        decode_bitmap(&Registry, &str) -> Fallible<BitmapTypes>;
        encode_bitmap(&Registry, &[String]) -> Fallible<String>;
    }
    functions! { Session:
        detail(&Session, Item, i64, i64) -> Option<Detail>;
        source_dump(&Session, usize, i64) -> Option<Dump>;
        difference(&Session, &Report, &Session, &Report) -> Difference;
        edited(&Session, usize, &Edit) -> Fallible<String>;
        record_info(&Session, &Record) -> RecordInfo;
        canonical_records(&Session) -> Vec<Record>;
        key_tags(&Session) -> (Vec<KeyInfo>, Option<Finding>);
        ds_records(&Session, &[u8], bool) -> Fallible<(Vec<DsInfo>, Option<Finding>)>;
        message_title(&Session, &Message) -> (String, String);
        row(&Session, Item, &[Option<Status>]) -> Option<Row>;
        items(&Session, &str, &[Option<Status>]) -> Vec<Item>;
        source_item(&Session, usize) -> Option<Item>;
        item_at(&Session, &str, usize) -> Option<Item>;
    }
    functions! { Dump: new(&[u8], Vec<Field>) -> Dump; }
    functions! { DsInfo: of(&Record, Digest) -> Option<DsInfo>; }
    let (Item::Record(0usize..) | Item::Message(0usize..) | Item::File(0usize..)) = any();
    let (Edit::Byte { offset: 0usize.., value: 0u8.. } | Edit::Type { name: String { .. } }) = any();

    literal!(Nsec3Hash: name: String, hash: String, working: _);
    fields!(any::<Nsec3Hash>().working => title: String, introduction: String, input: Option<Dump>,
        columns: Vec<String>, steps: Vec<Vec<String>>, conclusion: String, status: Option<Status>);
    literal!(TypeForm: name: String, number: u16, description: String, rfc: String, stanza: String, user_defined: bool,
        pseudo: bool, prompts: Vec<_>);
    fields!(TypeForm::from(any::<&TypeDef>()).prompts[0] => label: String, description: String, hint: String,
        symbols: Vec<(String, u64)>);
    literal!(Built: problems: Vec<String>, line: Text, generic: Text, dump: Option<Dump>);
    literal!(Dump: hex: String, fields: Vec<Field>);
    literal!(Detail: title: String, line: Text, generic: Text, notes: Vec<String>, dump: Dump, place: Option<Location>,
        edit_span: Option<(usize, usize)>, canonical: Option<Comparison>, canonical_line: Text,
        canonical_steps: Option<_>, forms: Vec<_>, workings: Vec<_>, message: Option<Item>, unknown_type: Option<u16>);
    fields!(any::<Detail>().forms[0] => title: String, line: String, values: Vec<(String, String)>);
    literal!(Difference: summary: String, verdicts: (Verdict, Verdict), summaries: (String, String), changes: Vec<_>,
        changes_omitted: usize);
    fields!(any::<Difference>().changes[0] => added: bool, description: String, record: String);
    literal!(RecordInfo: owner: Text, ttl: u32, class: String, rtype: String, data: String, rdata: String, text: String,
        retrieved: Text, place: Option<Location>);
    literal!(KeyInfo: owner: Text, key_tag: u16, algorithm: u8, flags: u16);
    literal!(DsInfo: owner: String, key_tag: u16, algorithm: u8, digest_type: u8, digest: String, text: String);
    literal!(BitmapTypes: types: Vec<String>, fault: Option<Finding>);
    literal!(Row: item: Item, owner: String, label: String, gist: String, mark: Option<Status>);

    implements!([Serialize]: Nsec3Hash, TypeForm, Difference, RecordInfo, KeyInfo, DsInfo, Row);
    implements!([Serialize + Default]: Built, Dump, Detail);
    implements!([Copy + Debug + Eq + Serialize + DeserializeOwned]: Item);
    implements!([DeserializeOwned]: Edit);
}
