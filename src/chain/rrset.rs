//! Validates one RRset with the keys of its zone (RFC 4035 5.3).

use super::Validator;
use super::denial::{Claim, Conclusion};
use super::picture::{Link, NodeKind};
use crate::check::Status;
use crate::check::{Context, Examined, Obstacle, Outcome, Set, Verdict};
use crate::dns::{Finding, Message, Name, Type, sort, time};
use crate::dnssec::{Rrsig, algorithm};
use crate::rules;

impl<'a> Validator<'a> {
    fn examine(&mut self, set: &Set) -> Vec<Examined<'a>> {
        let is_affordable =
            self.signatures.spend(self.checker.index.signatures(set).len().min(crate::limits::SIGNATURES_PER_RRSET));
        if is_affordable { self.checker.examine(set) } else { Vec::new() }
    }

    /// Whether a signature is by a key of the zone's own key set, with an algorithm that counts.
    pub(super) fn by_zone(&mut self, zone: &Name) -> impl Fn(&Examined) -> bool + use<'a> {
        let (trust, zone, checker) = (self.zone(zone), zone.clone(), self.checker);
        move |one| {
            let is_trusted = one.key().is_some_and(|key| trust.keys.contains(&key.index) && !key.is_revoked());
            one.signature.signer == zone && is_trusted && checker.counts(one.signature.algorithm)
        }
    }

    /// Without a word: if the zone's keys vouch for the set, or for one record of it, the labels that were signed.
    pub(super) fn signed_by(&mut self, zone: &Name, set: &Set, record: Option<usize>) -> Option<usize> {
        let (accept, examined) = (self.by_zone(zone), self.examine(set));
        let covers = |one: &Examined| {
            record.is_none_or(|record| {
                one.vouches_for()
                    .iter()
                    .any(|&other| self.checker.record(other).rdata == self.checker.record(record).rdata)
            })
        };
        let good = examined.iter().filter(|one| one.is_valid() && accept(one) && covers(one));
        let labels = good
            .map(|one| {
                if one.signature.is_expanded(&set.owner) {
                    one.signature.labels.into()
                } else {
                    set.owner.label_count()
                }
            })
            .max();
        labels.filter(|_| record.is_some() || self.checker.is_vouched_for(set, &examined, &accept))
    }

    /// Reports and draws the signatures that a zone made on a set. `node` is what they point at; by default its keys.
    pub(super) fn check_signatures(
        &mut self,
        zone: &Name,
        set: &Set,
        node: Option<usize>,
        accept: impl Fn(&Examined) -> bool,
    ) -> bool {
        let (checker, mut examined) = (self.checker, self.examine(set));
        // The NSEC on the other side of a zone cut is not this zone's business.
        examined.retain(|one| set.rtype != Type::NSEC || one.signature.signer == *zone);
        let known_problems = self.findings.iter().count();
        let is_sound = checker.judge(
            set,
            &examined,
            &accept,
            Context::Chain,
            Some(zone).filter(|_| node.is_some()),
            &mut self.findings,
        );
        for one in &examined {
            let (link, label) = match (&one.outcome, one.is_current) {
                (Outcome::Verified { .. }, true) => (Link::Valid, "signs"),
                (Outcome::Unchecked(_), true) => (Link::Unused, "not checked"),
                (_, false) => (Link::OutOfTime, if one.expiration < checker.now { "expired" } else { "not yet valid" }),
                (Outcome::NoKey, _) => (Link::Broken, "no such key"),
                _ => (Link::Broken, "does not verify"),
            };
            let link = if is_sound && link != Link::Valid { Link::Unused } else { link };
            self.draw_signature(zone, one, node, link, label);
        }
        let title = checker.title(set);
        let (status, text, record) =
            match examined.iter().filter(|one| one.is_valid() && accept(one)).max_by_key(|one| one.expiration) {
                Some(one) if is_sound => (
                    Status::Ok,
                    format!("Key {} signs {title}, until {}.", one.signature.key_tag, time::readable(one.expiration)),
                    one.record,
                ),
                _ => {
                    let told = self
                        .findings
                        .iter()
                        .skip(known_problems)
                        .max_by_key(|finding| finding.severity)
                        .map(|finding| finding.message.clone());
                    (
                        Status::Error,
                        told.unwrap_or(format!("{title} has no valid signature.")),
                        examined.first().map_or(checker.index.first(set), |one| one.record),
                    )
                }
            };
        self.chain.step(zone, status, text, Some(record));
        is_sound
    }

    fn draw_signature(&mut self, zone: &Name, one: &Examined, node: Option<usize>, link: Link, label: &str) {
        let from = match one.key() {
            Some(key) => self.chain.key_node(zone, key.index),
            None => self.chain.absent_key(zone, one.signature.key_tag),
        };
        let others = self.checker.keys(zone).iter().filter(|key| {
            !key.dnskey.has(crate::dnssec::Dnskey::SEP) && one.key().is_none_or(|own| own.index != key.index)
        });
        // A signature on the key set points at the zone-signing keys, or at its own key if that is the only kind.
        let by_ksk = one.key().is_none_or(|key| key.dnskey.has(crate::dnssec::Dnskey::SEP));
        let mut targets: Vec<usize> = node.map_or_else(
            || others.filter(|_| by_ksk).map(|key| self.chain.key_node(zone, key.index)).collect(),
            |node| vec![node],
        );
        targets.extend(targets.is_empty().then_some(from));
        targets.into_iter().for_each(|to| self.chain.connect(from, to, link, label, Some(one.record)));
    }

    pub(super) fn draw_keys(&mut self, zone: &Name, keys: &[usize], verdict: Verdict) {
        for key in self.checker.keys(zone).iter().filter(|key| keys.contains(&key.index)) {
            let kind = if key.dnskey.has(crate::dnssec::Dnskey::SEP) { NodeKind::Ksk } else { NodeKind::Zsk };
            let title =
                format!("{} {}{}", key.dnskey.role(), key.tag, if key.is_revoked() { " (revoked)" } else { "" });
            let id = self.chain.key_node(zone, key.index);
            self.chain.describe(id, kind, title, algorithm::describe(key.dnskey.algorithm), verdict);
        }
    }

    /// The verdict for an unsigned set in a secure zone.
    pub(super) fn lack_signature(&mut self, zone: &Name, set: &Set) -> Verdict {
        let (title, first) = (self.checker.title(set), self.checker.index.first(set));
        if self.checker.expects_signatures(set) {
            self.tell(
                zone,
                Status::Error,
                Finding::new(&rules::RRSIG_MISSING, format!("{title} has no signature, though {zone} is signed."))
                    .on(first),
            );
            return Verdict::Bogus;
        }
        self.tell(
            zone,
            Status::Unknown,
            Finding::new(&rules::CHAIN_INCOMPLETE, format!("The input has no signature for {title}.")).on(first),
        );
        Verdict::Indeterminate
    }

    /// The zones that claim to have signed any of these sets and could hold `name`, the deepest first.
    pub(super) fn signers(&self, sets: impl IntoIterator<Item = &'a Set>, name: &Name) -> Vec<Name> {
        let signatures = sets.into_iter().flat_map(|set| self.checker.index.signatures(set));
        let signers = signatures
            .filter_map(|&index| Rrsig::parse(&self.checker.record(index).rdata))
            .map(|signature| signature.signer);
        let mut signers: Vec<Name> = signers
            .filter(|signer| name.is_within(signer))
            .collect::<std::collections::HashSet<_>>()
            .into_iter()
            .collect();
        sort::by_key(&mut signers, |signer| std::cmp::Reverse(signer.label_count()));
        signers.truncate(3);
        signers
    }

    /// The name whose zone holds this type at this name: a DS is its parent's.
    pub(super) fn holder(name: &Name, rtype: Type) -> Name {
        name.parent().filter(|_| rtype == Type::DS).unwrap_or_else(|| name.clone())
    }

    /// A secure zone between `zone` and `name`, which would make the name that zone's to sign.
    fn secure_cut(&mut self, zone: &Name, name: &Name) -> Option<Name> {
        let mut between = name.ancestors().take_while(|step| step.is_below(zone));
        between.find(|step| self.fetch(step, Type::DS).is_some() && self.zone(step).verdict == Verdict::Secure)
    }

    /// Validates, reports and draws a set. `reply` is where the proof for a wildcard must be.
    pub(super) fn answer_set(&mut self, set: &'a Set, reply: Option<&'a Message>) -> Verdict {
        let (checker, holder) = (self.checker, Self::holder(&set.owner, set.rtype));
        let signers = self.signers([set], &holder);
        if set.rtype == Type::DNSKEY
            && self.fetch(&set.owner, Type::DNSKEY).is_some_and(|keys| std::ptr::eq(keys, set))
            && (signers.first() == Some(&set.owner) || self.fetch(&set.owner, Type::DS).is_some())
        {
            return self.zone(&set.owner).verdict;
        }
        let mut valid = None;
        for signer in &signers {
            if self.zone(signer).verdict == Verdict::Secure
                && (set.rtype == Type::NSEC || self.secure_cut(signer, &holder).is_none())
            {
                valid = valid.or(self.signed_by(signer, set, None).map(|labels| (signer.clone(), labels)));
            }
        }
        let claimed = signers.first().map(|signer| (signer.clone(), self.zone(signer).verdict));
        let (zone, above, cover) = match (&valid, claimed) {
            (Some((zone, _)), _) => (zone.clone(), Verdict::Secure, None),
            (None, Some((zone, Verdict::Secure))) => {
                (self.secure_cut(&zone, &holder).unwrap_or(zone), Verdict::Secure, None)
            }
            (None, claimed) => {
                // An unsigned delegation above excuses anything; a signer above a closer anchor excuses nothing.
                let cover = self.cover(&holder);
                let claimed =
                    claimed.filter(|(zone, _)| cover.verdict == Verdict::Insecure || zone.is_within(&cover.zone));
                let (zone, verdict) = claimed.unwrap_or((cover.zone.clone(), cover.verdict));
                (zone, if cover.verdict == Verdict::Insecure { Verdict::Insecure } else { verdict }, Some(cover))
            }
        };
        let kind = if set.rtype == Type::DS { NodeKind::Ds } else { NodeKind::Data };
        let node = self.chain.node(
            &zone,
            kind,
            checker.registry.name(set.rtype).into(),
            &set.owner.to_string(),
            above,
            Some(checker.index.first(set)),
        );
        if set.is_signed() {
            let accept = self.by_zone_if_known(&zone);
            self.check_signatures(&zone, set, Some(node), accept);
        }
        let verdict = match (above, valid, cover) {
            (Verdict::Secure, Some((_, labels)), _) if labels < set.owner.label_count() => {
                self.check_wildcard(&zone, &set.owner, labels, reply)
            }
            (Verdict::Secure, Some(_), _) => Verdict::Secure,
            (Verdict::Secure, None, Some(cover)) if cover.gap.is_some() && !self.is_sole_suspect(&cover, set) => {
                self.blame_gap(&cover)
            }
            (Verdict::Secure, None, _) if !set.is_signed() => self.lack_signature(&zone, set),
            (Verdict::Secure, None, _) => self.signed_in_vain(set),
            (verdict, ..) => verdict,
        };
        self.chain.judge(node, verdict, !set.is_signed() && above == Verdict::Secure && verdict == Verdict::Bogus);
        verdict
    }

    /// An unsigned alias is also the reply to the query for its DS, and then the missing signature is the mistake.
    fn is_sole_suspect(&self, cover: &super::trust::Cover, set: &Set) -> bool {
        set.rtype == Type::CNAME && cover.gap.as_ref() == Some(&set.owner)
    }

    fn by_zone_if_known(&mut self, zone: &Name) -> impl Fn(&Examined) -> bool + use<'a> {
        let accept = self.zones.contains_key(zone).then(|| self.by_zone(zone));
        move |one| accept.as_ref().is_some_and(|accept| accept(one))
    }

    /// Bogus, unless the bytes at hand may not be the ones that were signed.
    fn signed_in_vain(&mut self, set: &Set) -> Verdict {
        let is_in_doubt = |one: &Examined| {
            matches!(one.outcome, Outcome::Unchecked(Obstacle::StringsJoined | Obstacle::OwnerUnknown))
        };
        if self.examine(set).iter().any(is_in_doubt) { Verdict::Indeterminate } else { Verdict::Bogus }
    }

    /// RFC 4035 5.3.4: an answer made from a wildcard needs proof that no closer name exists.
    pub(super) fn check_wildcard(
        &mut self,
        zone: &Name,
        name: &Name,
        labels: usize,
        reply: Option<&'a Message>,
    ) -> Verdict {
        let reply = reply.filter(|reply| reply.is_conclusive());
        let proof = self.prove(zone, reply, name, Claim::Wildcard(labels));
        let encloser = name.suffix(labels);
        let subject = format!("the use of the wildcard below {encloser} for {name}");
        match proof.conclusion {
            Ok(Conclusion::NoName) => self.accept(
                zone,
                &format!("{name} itself does not exist, so the wildcard below {encloser} applies."),
                &proof,
            ),
            Ok(_) => self.accept_unproved(zone, name, &proof),
            Err(_) if reply.is_some() => self.reject(zone, &subject, &proof),
            Err(_) => {
                self.tell(
                    zone,
                    Status::Unknown,
                    Finding::new(&rules::CHAIN_INCOMPLETE, format!("The input has no proof for {subject}")),
                );
                Verdict::Indeterminate
            }
        }
    }
}
