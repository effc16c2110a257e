//! The first release's `Checker`, whose work is now that of `evidence`, `validate`, `lint`, `diagnose` and `explain`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::marker::PhantomData;
use std::sync::LazyLock;

use litemap::LiteMap;

use crate::diagnose::{self, Diagnoser};
use crate::dns::{Document, Finding, Findings, Found, Name, Question, Record, Type};
use crate::dnssec::canonical::SignedData;
use crate::dnssec::{Ds, HashParameters, Nsec, Rrsig};
use crate::engine::inspection::{Request, inspect, with_context};
use crate::evidence::{Evidence, Index, Replies, Rrset, Zone};
use crate::explain::{self, DecidedCase, Ring, TimelineBuilder};
use crate::rules::{Effect, Rule, Severity};
use crate::types::{Registry, bitmap};
use crate::validate::{
    Anchor, Anchors, Batch, BatchResults, Budget, DsLink, Examined, Key, KeySet, Scope, SignatureChecker, Step,
    Support, Verdict, Verified, check_denial_chains, judge_zone, keyring, working_keys,
};
use crate::{ask, limits, lint};

type EntryKeys = HashMap<Name, Vec<usize>>;

/// Each RRset's source now tells this.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    Snippet,
    Chain,
    Zone,
}

#[derive(Default)]
pub struct Survey {
    pub verdict: Option<Verdict>,
    pub rings: Vec<Ring>,
}

/// What the validator made of a zone when it was entered.
pub struct Entrance<'k>(Verdict, PhantomData<&'k ()>);

pub struct Checker<'a> {
    pub document: &'a Document,
    pub registry: &'a Registry,
    pub index: &'a Index,
    pub verified: &'a Verified,
    pub now: i64,
    pub allow_deprecated: bool,
    pub keyring: LiteMap<Name, Vec<Key<'a>>>,
    pub signed_bytes: Budget,
    pub signature_diagnoses: Budget,
    pub ds_diagnoses: Budget,
    pub nsec3_work: Budget,
    pub timeline: RefCell<TimelineBuilder>,
}

#[doc(hidden)]
impl Anchor {
    pub fn is_supported(&self, checker: &Checker) -> bool {
        self.counts(&checker.signature_checker())
    }
}

impl<'a> Checker<'a> {
    pub fn new(
        (document, registry): (&'a Document, &'a Registry),
        (index, verified): (&'a Index, &'a Verified),
        now: i64,
        allow_deprecated: bool,
    ) -> Self {
        Self {
            document,
            registry,
            index,
            verified,
            now,
            allow_deprecated,
            keyring: keyring(Evidence { document, registry, index }),
            signed_bytes: Budget::new(limits::SIGNED_BYTES),
            signature_diagnoses: Budget::new(limits::DIAGNOSIS_ATTEMPTS),
            ds_diagnoses: Budget::new(limits::DS_DIAGNOSES),
            nsec3_work: Budget::new(limits::NSEC3_ZONE_WORK),
            timeline: RefCell::default(),
        }
    }

    fn evidence(&self) -> Evidence<'a> {
        Evidence { document: self.document, registry: self.registry, index: self.index }
    }

    pub(super) fn signature_checker(&self) -> SignatureChecker<'_> {
        // A checker keeps all its results in `verified`.
        static NO_BATCHES: LazyLock<BatchResults> = LazyLock::new(BatchResults::default);
        let Self { keyring, verified, signed_bytes, .. } = self;
        SignatureChecker {
            evidence: self.evidence(),
            keyring,
            verified,
            batched: &NO_BATCHES,
            queue: None,
            signed_bytes,
            now: self.now,
            at_own_times: false,
            allow_deprecated: self.allow_deprecated,
        }
    }

    fn diagnoser(&self) -> Diagnoser<'_> {
        Diagnoser {
            checker: self.signature_checker(),
            signature_attempts: &self.signature_diagnoses,
            ds_attempts: &self.ds_diagnoses,
        }
    }

    fn pooled(&self, zone: &Name, is_complete: bool) -> KeySet<'_> {
        KeySet::pooled(&self.signature_checker(), zone).with_all_signatures(is_complete)
    }

    fn key_set<'k>(&'k self, keys: &'k [Key<'k>], is_complete: bool) -> KeySet<'k> {
        let mut key_set = keys.first().map(|key| self.pooled(&key.record.owner, is_complete)).unwrap_or_default();
        key_set.keys = keys.iter().collect();
        key_set
    }

    pub fn record(&self, index: usize) -> &'a Record {
        self.evidence().record(index)
    }

    pub fn records(&self, indices: &[usize]) -> Vec<&'a Record> {
        self.evidence().records(indices)
    }

    pub fn keys(&self, zone: &Name) -> &[Key<'a>] {
        self.keyring.get(zone).map_or(&[], Vec::as_slice)
    }

    pub fn distinct(&self, indices: impl IntoIterator<Item = usize>) -> Vec<usize> {
        self.evidence().distinct(indices)
    }

    pub fn expects_signatures(&self, set: &Rrset) -> bool {
        self.evidence().expects_signatures(set)
    }

    pub fn counts(&self, algorithm: u8) -> bool {
        self.signature_checker().counts(algorithm)
    }

    pub fn has_counting_key(&self, zone: &Name) -> bool {
        self.signature_checker().has_counting_key(&self.pooled(zone, false))
    }

    pub fn full_ttl(&self, index: usize) -> u32 {
        self.evidence().full_ttl(index)
    }

    pub fn title(&self, set: &Rrset) -> String {
        self.evidence().label(&set.owner, set.rtype)
    }

    pub fn part_of_zone(&self, apex: &Name) -> u16 {
        self.index.find(apex, Type::SOA).iter().find(|soa| !soa.is_in_reply()).map_or(0, |soa| soa.part)
    }

    pub fn is_apex_nsec(&self, record: usize) -> bool {
        Nsec::parse(&self.record(record).rdata).is_some_and(|nsec| bitmap::contains(nsec.bitmap, Type::SOA))
    }

    pub fn signer(&self, set: &Rrset) -> Option<Name> {
        lint::signer(self.evidence(), set)
    }

    pub fn batches(&self) -> Vec<Batch> {
        self.signature_checker().batches()
    }

    pub fn verify_in_bulk(&self) {
        let batches = self.batches();
        SignatureChecker { batched: &BatchResults::default(), ..self.signature_checker() }.in_bulk(None, |checker| {
            for batch in batches {
                let result = |&(record, _): &(u32, u32)| checker.known_result(record, batch.key as u32);
                let results: Vec<bool> = batch.signatures.iter().map_while(result).collect();
                batch.record(results, self.verified);
            }
        });
    }

    pub fn examine<'k>(&'k self, set: &Rrset) -> Vec<Examined<'k>> {
        let checker = self.signature_checker();
        match checker.evidence.signatures(set).next() {
            Some(first) => checker.examine(set, &first.signer, &self.pooled(&first.signer, false)),
            None => Vec::new(),
        }
    }

    pub fn named_keys<'k>(&'k self, signature: &Rrsig) -> impl Iterator<Item = &'k Key<'k>> + use<'k> {
        self.signature_checker().named_keys(signature)
    }

    pub fn candidates(&self, set: &Rrset, _record: usize, _signature: &Rrsig) -> Vec<Vec<usize>> {
        self.signature_checker().candidates(set).into_iter().map(<[usize]>::to_vec).collect()
    }

    pub fn signed_data<'s>(&'s self, signature: &Rrsig<'s>, members: &[usize]) -> Option<SignedData<'s>> {
        self.signature_checker().signed_data(signature, members)
    }

    fn support(&self, set: &Rrset, examined: &[Examined], accept: impl Fn(&Examined) -> bool) -> Support {
        let zone = examined.first().map_or(&set.owner, |one| &one.signature.signer);
        self.signature_checker().support(set, examined, zone, &KeySet::default(), accept)
    }

    pub fn is_vouched_for(&self, set: &Rrset, examined: &[Examined], accept: impl Fn(&Examined) -> bool) -> bool {
        matches!(self.support(set, examined, accept), Support::Valid { .. })
    }

    pub fn judge(
        &self,
        set: &Rrset,
        examined: &[Examined],
        accept: impl Fn(&Examined) -> bool,
        _context: Context,
        zone: Option<&Name>,
        findings: &mut Findings,
    ) -> bool {
        let support = self.support(set, examined, &accept);
        findings.extend(explain::signatures::explain(&self.diagnoser(), set, examined, &accept, support, zone));
        self.timeline.borrow_mut().add(examined, accept, || self.title(set));
        matches!(support, Support::Valid { .. })
    }

    pub fn check_signatures<'n>(
        &self,
        entry_keys: &EntryKeys,
        contexts: &[Option<Context>],
        apexes: &[&'n Name],
        findings: &mut Findings,
    ) -> Vec<&'n Name> {
        let (mut unproved, mut first_valid, mut valid) = (Vec::new(), None, Vec::new());
        for (set, context) in self.index.sets.iter().zip(contexts).filter(|(set, _)| set.is_signed()) {
            let Some(context) = *context else { continue };
            let entry = entry_keys.get(&set.owner).filter(|_| set.rtype == Type::DNSKEY);
            let accept =
                |one: &Examined| one.key().is_some_and(|key| entry.is_none_or(|keys| keys.contains(&key.index)));
            let holder = crate::evidence::holder(&set.owner, set.rtype);
            let apex = apexes.iter().copied().rfind(|apex| context == Context::Zone && holder.is_within(apex));
            let examined = self.examine(set);
            if !self.judge(set, &examined, accept, context, apex, findings) {
                unproved.extend(apex);
            }
            for one in examined.iter().filter(|one| one.is_valid()) {
                first_valid.get_or_insert_with(|| explain::signatures::valid(self.evidence(), set, one));
                valid.push(one.record);
            }
        }
        findings.extend(first_valid.map(|first| self.valid_signatures(first, valid)));
        crate::dns::sort::ascending(&mut unproved);
        unproved.dedup();
        unproved
    }

    pub fn about_signature(&self, rule: &'static Rule, set: &Rrset, one: &Examined, predicate: &str) -> Finding {
        diagnose::about_signature(self.evidence(), rule, set, one, predicate)
    }

    pub fn valid_signatures(&self, first: Finding, records: Vec<usize>) -> Finding {
        explain::signatures::all_valid(first, records)
    }

    pub fn diagnose_signature(&self, set: &Rrset, one: &Examined, key: &Key) -> Finding {
        self.diagnoser().signature(set, one, key)
    }

    pub fn diagnose_key_tag(&self, set: &Rrset, one: &Examined) -> Option<Finding> {
        self.diagnoser().key_tag(set, one)
    }

    pub fn is_anchored(&self, anchors: &Anchors, zone: &Name) -> bool {
        anchors.cover(zone, &self.signature_checker())
    }

    pub fn anchored_keys(&self, anchors: &Anchors, zone: &Name, is_complete: bool) -> (Vec<usize>, Finding) {
        let keys = self.pooled(zone, is_complete);
        let entry_keys = anchors.entry_keys(&keys, &self.signature_checker());
        (entry_keys.iter().map(|key| key.index).collect(), explain::ds::anchor(anchors, zone, &keys, &entry_keys))
    }

    pub fn signs_key_set(&self, key: &Key, is_complete: bool) -> Option<bool> {
        self.pooled(&key.record.owner, is_complete).is_signed_by(key)
    }

    pub fn link_ds<'k>(&'k self, records: &[usize], keys: &'k [Key<'k>], is_complete: bool) -> Vec<DsLink<'k>> {
        self.signature_checker().link_ds(records, &self.key_set(keys, is_complete))
    }

    pub fn report_ds(&self, links: &[DsLink], keys: &[Key], is_complete: bool, findings: &mut Findings) {
        findings.extend(explain::ds::compare(&self.diagnoser(), links, &self.key_set(keys, is_complete)));
    }

    pub fn inspect_undiagnosed(&self, links: &[DsLink], findings: &mut Findings) {
        let more = explain::ds::undiagnosed(&self.diagnoser(), links, findings.iter().as_slice());
        findings.extend(more);
    }

    pub fn check_ds_records(&self, apexes: &[&Name], findings: &mut Findings) -> EntryKeys {
        let mut zones = self.evidence().zones();
        zones.retain(|zone| apexes.contains(&zone.apex));
        explain::ds::compare_the_rest(&self.diagnoser(), &zones, |_| false, findings);
        let entry_keys = |(zone, keys): (&Name, &Vec<Key<'a>>)| {
            let records: Vec<usize> = self.index.records(zone, Type::DS).collect();
            (zone.clone(), working_keys(&self.link_ds(&records, keys, apexes.contains(&zone))))
        };
        self.keyring.iter().map(entry_keys).filter(|(_, keys)| !keys.is_empty()).collect()
    }

    pub fn inspect_ds(&self, index: usize, findings: &mut Findings) {
        findings.extend(lint::ds::inspect(self.evidence(), index));
    }

    pub fn ds_in_text(&self, index: usize) -> Option<Finding> {
        lint::ds::in_text(self.evidence(), index)
    }

    pub fn diagnose_ds(&self, index: usize, ds: &Ds, keys: &[Key]) -> Option<Finding> {
        self.diagnoser().ds(index, ds, &self.key_set(keys, false))
    }

    pub fn diagnose_misplaced_ds(&self, index: usize, ds: &Ds) -> Option<Finding> {
        self.diagnoser().misplaced_ds(index, ds)
    }

    pub fn suggest_ds(&self, finding: Finding, model: &Record, keys: &[Key]) -> Finding {
        self.diagnoser().suggest_ds(finding, model, &self.key_set(keys, false))
    }

    pub fn inspect_keys(&self, zone: &Name, is_complete: bool, findings: &mut Findings) {
        lint::keys::inspect(&self.signature_checker(), &self.pooled(zone, is_complete), zone, is_complete, findings);
    }

    pub fn check_cds(&self, zone: &Name, is_whole: bool, entry_keys: Option<&Vec<usize>>, findings: &mut Findings) {
        lint::cds::inspect(&self.signature_checker(), zone, is_whole, entry_keys.map(Vec::as_slice), findings);
    }

    pub fn check_aliases(&self, findings: &mut Findings) {
        lint::aliases::inspect(self.evidence(), findings);
    }

    pub fn check_usage(&self, findings: &mut Findings) {
        lint::usage::inspect(self.evidence(), findings);
    }

    pub fn inspect_denial_record<'s>(
        &'s self,
        set: &Rrset,
        index: usize,
        advised: &mut Vec<(Name, HashParameters<'s>)>,
        findings: &mut Findings,
    ) {
        lint::denial_records::inspect(self.evidence(), set, index, advised, findings);
    }

    pub fn find_contradictions(&self, sets: &[&Rrset], findings: &mut Findings) {
        lint::contradictions::find(self.evidence(), sets, &self.nsec3_work, findings);
    }

    pub fn add_remedies(&self, finding: &mut Finding) {
        let mut found = Found::from(finding.clone());
        explain::remedy::add(self.evidence(), &mut found.finding, &mut found.about);
        (finding.commands, finding.caching) = (found.clone().into_worded().commands, found.finding.caching);
    }

    pub fn missing(&self) -> Vec<Question> {
        ask::plan::for_snippet(self.evidence(), &Replies::new(self.evidence()))
    }

    pub fn zones(&self, findings: &mut Findings) -> Vec<Zone<'a>> {
        lint::zone::not_whole(self.evidence(), findings);
        self.evidence().zones()
    }

    pub fn check_zone(&self, zone: &Zone, findings: &mut Findings) -> Vec<Ring> {
        let evidence = self.evidence();
        lint::zone::inspect(evidence, zone, findings);
        let mut rings = Vec::new();
        for step in if zone.is_signed { check_denial_chains(evidence, zone, &self.nsec3_work) } else { Vec::new() } {
            match step {
                Step::DenialChain(_, chain) => {
                    findings.extend(explain::zone_chain::findings(evidence, zone, &chain));
                    rings.push(explain::zone_chain::ring(evidence, zone, &chain));
                }
                Step::Fault(apex, fault) => findings.push(explain::faults::finding(&self.diagnoser(), &apex, &fault)),
                _ => {}
            }
        }
        rings
    }

    pub fn enter_zones(
        &self,
        zones: &[Zone],
        anchors: &Anchors,
        entry_keys: &mut EntryKeys,
        findings: &mut Findings,
    ) -> Vec<Entrance<'_>> {
        let enter = |zone: &Zone| {
            let (verdict, keys) = self.judge_zone(zone, anchors);
            findings
                .extend(self.is_anchored(anchors, zone.apex).then(|| self.anchored_keys(anchors, zone.apex, true).1));
            entry_keys.extend((!keys.is_empty()).then(|| (zone.apex.clone(), keys)));
            Entrance(verdict, PhantomData)
        };
        zones.iter().map(enter).collect()
    }

    fn judge_zone(&self, zone: &Zone, anchors: &Anchors) -> (Verdict, Vec<usize>) {
        with_context(self.signature_checker(), anchors, |context| {
            let own = context.versions.zones_at(zone.apex).iter().find(|own| own.file == zone.file);
            own.map_or((Verdict::Indeterminate, Vec::new()), |own| judge_zone(context, own))
        })
    }

    /// The validator's verdict. What the caller has found, or could not prove, can only make it worse.
    pub fn zones_verdict(
        &self,
        zones: &[Zone],
        entrances: Vec<Entrance>,
        is_proved: impl Fn(&Zone) -> bool,
        anchors: &Anchors,
        findings: &Findings,
    ) -> Option<Verdict> {
        let breaks = |zone: &Zone, finding: &Finding| {
            let is_own = |&record: &usize| self.index.zone_file(record) == Some(zone.file);
            let fails_validation = finding.rule.entry().effect == Effect::FailsValidation;
            finding.severity == Severity::Error && fails_validation && finding.records.iter().any(is_own)
        };
        let verdict =
            |(zone, Entrance(entered, _)): (&Zone, Entrance)| match entered.max(self.judge_zone(zone, anchors).0) {
                Verdict::Secure if findings.iter().any(|finding| breaks(zone, finding)) => Verdict::Bogus,
                Verdict::Secure if !is_proved(zone) => Verdict::Indeterminate,
                verdict => verdict,
            };
        zones.iter().zip(entrances).map(verdict).max()
    }

    /// Today's check of the whole input, or of one question. It leaves its timeline with the checker.
    pub(super) fn inspect(&self, anchors: &Anchors, scope: Scope) -> DecidedCase<'a> {
        let request = Request { scope, anchors };
        let mut case = inspect(self.evidence(), self.signature_checker(), request, Findings::default());
        self.timeline.replace(std::mem::take(&mut case.pictures.timeline));
        case
    }

    pub fn survey(&self, anchors: &Anchors, findings: &mut Findings) -> Survey {
        let case = self.inspect(anchors, Scope::Everything);
        findings.extend(case.findings.into_iter().map(Found::into_worded));
        let has_zones = self.index.whole_zones().next().is_some();
        Survey { verdict: has_zones.then_some(case.verdict), rings: case.pictures.rings }
    }
}
