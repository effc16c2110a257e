//! Validates one RRset: finds its zone, and checks its signatures with that zone's keys (RFC 4035 5.3).

use std::cmp::Reverse;
use std::rc::Rc;

use super::delegation::Cover;
use super::denial::Claim;
use super::keys::KeySet;
use super::signature::{Examined, SignatureChecker, Support};
use super::trace::{Denied, Fault, PassedOver, RrsetCheck, Step};
use super::validator::Validator;
use super::verdict::Security;
use super::versions::AnswerSource;
use crate::dns::{Name, Type, sort};
use crate::evidence::{Rrset, SourceId, holder};
use crate::limits;

impl RrsetCheck<'_> {
    /// Whether this is a signature that can vouch for the RRset, if it is valid.
    pub fn accepts(&self, checker: &SignatureChecker, one: &Examined) -> bool {
        let Some(key) = one.key() else { return false };
        one.signature.signer == self.zone
            && !key.is_revoked()
            && (checker.counts(one.signature.algorithm) || !self.has_counting_key)
            && self.entry_keys.as_ref().is_none_or(|entry_keys| entry_keys.contains(&key.index))
    }
}

/// The zones that claim to have signed any of these RRsets, the deepest first.
pub(super) fn signers<'r>(checker: &SignatureChecker, rrsets: impl IntoIterator<Item = &'r Rrset>) -> Vec<Name> {
    let signatures = rrsets.into_iter().flat_map(|rrset| checker.evidence.signatures(rrset));
    let mut signers: Vec<Name> = signatures.map(|signature| signature.signer).collect();
    signers.dedup();
    sort::by(&mut signers, |a, b| (Reverse(a.label_count()), a).cmp(&(Reverse(b.label_count()), b)));
    signers.dedup();
    signers
}

impl<'a> Validator<'a> {
    /// Tries an RRset's signatures with a zone's keys. The caller settles its security.
    pub(super) fn check_signatures(
        &mut self,
        rrset: &'a Rrset,
        zone: &Name,
        keys: &Rc<KeySet<'a>>,
        entry_keys: Option<Vec<usize>>,
    ) -> RrsetCheck<'a> {
        let cost = self.evidence.index.signatures(rrset).len().min(limits::SIGNATURES_PER_RRSET);
        self.signatures += cost;
        let is_affordable = self.signatures <= limits::CHAIN_SIGNATURES;
        let mut check = RrsetCheck {
            rrset,
            zone: zone.clone(),
            keys: keys.clone(),
            entry_keys,
            has_counting_key: self.checker.has_counting_key(keys),
            signatures: if is_affordable { self.checker.examine(rrset, zone, keys) } else { Vec::new() },
            support: Support::InDoubt,
            security: Security::Unknown,
        };
        let accepts = |one: &Examined| check.accepts(&self.checker, one);
        check.support = self.checker.support(rrset, &check.signatures, zone, keys, accepts);
        check
    }

    /// How far a zone's keys vouch for an RRset. Leaves no step.
    pub(super) fn support(&mut self, rrset: &'a Rrset, zone: &Name) -> Support {
        let key = (self.evidence.index.position(rrset), zone.label_count());
        if let Some(&known) = self.supports.get(&key) {
            return known;
        }
        let keys = self.zone(zone).keys;
        let support = self.check_signatures(rrset, zone, &keys, None).support;
        self.supports.insert(key, support);
        support
    }

    /// Validates an RRset. `source` is where the proof must be if a wildcard made it.
    pub(super) fn rrset(&mut self, rrset: &'a Rrset, source: AnswerSource<'a>) -> Security {
        if self.is_key_set(rrset) {
            return self.zone(&rrset.owner).security;
        }
        if let AnswerSource::Zone(zone) = source {
            let trust = self.zone(zone.apex);
            let mut check = self.check_signatures(rrset, zone.apex, &trust.keys, None);
            if !zone.is_signed {
                check.support = Support::NotNeeded;
            }
            return self.settle(check, trust.security, source);
        }
        let holder = holder(&rrset.owner, rrset.rtype);
        match self.signing_zone(rrset, &holder) {
            Some(zone) => {
                let trust = self.zone(&zone);
                let check = self.check_signatures(rrset, &zone, &trust.keys, None);
                self.settle(check, trust.security, source)
            }
            None => {
                let cover = self.cover(&holder);
                self.unsigned_rrset(rrset, &cover, source)
            }
        }
    }

    /// Whether this is the version of a zone's keys that the view holds.
    fn is_key_set(&mut self, rrset: &'a Rrset) -> bool {
        let zone = &rrset.owner;
        if rrset.rtype != Type::DNSKEY
            || !self.view.fetch(zone, Type::DNSKEY).is_some_and(|keys| std::ptr::eq(keys, rrset))
        {
            return false;
        }
        if let AnswerSource::Zone(file) = self.view.source_of(rrset) {
            return file.apex == zone;
        }
        let is_asked_without_do = self.evidence.is_complete(rrset) && !self.evidence.expects_signatures(rrset);
        is_asked_without_do
            || signers(&self.checker, [rrset]).contains(zone)
            || self.anchors.cover(zone, &self.checker)
            || self.view.fetch(zone, Type::DS).is_some()
    }

    /// The zone by whose keys a signed RRset is judged: one that validly signs it, else the deepest that claims to.
    fn signing_zone(&mut self, rrset: &'a Rrset, holder: &Name) -> Option<Name> {
        let mut claimed = signers(&self.checker, [rrset]);
        claimed.retain(|signer| holder.is_within(signer));
        self.keep_first_signers(&mut claimed);
        // The parent's NSEC at a cut is its own, and nothing else there is.
        let deepest =
            if rrset.rtype == Type::NSEC { holder.parent().unwrap_or_else(Name::root) } else { holder.clone() };
        let anchor = self.closest_anchor(holder);
        let is_only_signer = claimed.len() == 1;
        let mut deepest_signer = None;
        for signer in claimed {
            let security = self.zone(&signer).security;
            let is_overruled =
                security != Security::Secure && anchor.as_ref().is_some_and(|name| name.is_below(&signer));
            if is_overruled || self.has_cut_between(&signer, &deepest, rrset) {
                continue;
            }
            if is_only_signer
                || (security == Security::Secure && matches!(self.support(rrset, &signer), Support::Valid { .. }))
            {
                return Some(signer);
            }
            deepest_signer = deepest_signer.or(Some(signer));
        }
        deepest_signer
    }

    pub(super) fn keep_first_signers(&mut self, signers: &mut Vec<Name>) {
        if signers.len() > limits::SIGNERS_PER_RRSET {
            signers.truncate(limits::SIGNERS_PER_RRSET);
            self.passed_over = Some(PassedOver::Signers);
        }
    }

    /// Whether `zone` has given away `name`: to a secure child, or by NS records that were kept with the RRset.
    fn has_cut_between(&mut self, zone: &Name, name: &Name, rrset: &Rrset) -> bool {
        let is_kept = !matches!(rrset.source, SourceId::Reply(_));
        name.ancestors().take_while(|step| step.is_below(zone)).any(|step| {
            (is_kept && self.view.rrset(AnswerSource::Records(rrset.source), &step, Type::NS).is_some())
                || (self.view.fetch(&step, Type::DS).is_some() && self.zone(&step).security == Security::Secure)
        })
    }

    /// For an RRset with no signature by a zone that could hold it.
    fn unsigned_rrset(&mut self, rrset: &'a Rrset, cover: &Cover, source: AnswerSource<'a>) -> Security {
        let keys = self.zones.get(&cover.zone).map(|trust| trust.keys.clone()).unwrap_or_default();
        let mut check = self.check_signatures(rrset, &cover.zone, &keys, None);
        let lacks_signature = matches!(check.support, Support::Missing | Support::NotGiven);
        let mut above = cover.security;
        // An unsigned alias is also the reply to the query for its DS. Then the missing signature is the one mistake.
        let is_own_gap = |gap: &Name| rrset.rtype == Type::CNAME && *gap == rrset.owner && self.was_asked_for_ds(gap);
        let gap = cover.gap.clone().filter(|gap| !is_own_gap(gap) && !self.claims_to_be_from(rrset, &cover.zone));
        if let Some(gap) = gap.filter(|_| above.is_open()) {
            above = self.blame_gap(cover, &gap);
            if above == Security::Unknown && check.support == Support::Missing && !cover.zone.is_root() {
                self.fault(&cover.zone, Fault::UnsignedUnlessDelegated { rrset, cut: gap });
            }
            if lacks_signature {
                check.support = Support::NotNeeded;
            }
        } else if lacks_signature && !above.is_open() {
            check.support = Support::NotNeeded;
        }
        self.settle(check, above, source)
    }

    fn was_asked_for_ds(&self, name: &Name) -> bool {
        let replies = self.view.versions.replies;
        replies.to(&crate::dns::Question::new(name, Type::DS)).iter().any(|reply| reply.is_conclusive())
    }

    /// Puts a check in the trace, with what follows from it in a zone that is `above`.
    pub(super) fn settle(&mut self, mut check: RrsetCheck<'a>, above: Security, source: AnswerSource<'a>) -> Security {
        let rrset = check.rrset;
        let zone = check.zone.clone();
        let mut security = check.support.security().under(above);
        let wildcard_labels = match check.support {
            Support::Valid { labels } if labels < rrset.owner.label_count() && above.is_open() => Some(labels),
            _ => None,
        };
        check.security = security;
        let position = self.trace.steps.len();
        self.trace.steps.push(Step::Rrset(check));
        let Some(labels) = wildcard_labels else { return security };
        if rrset.rtype == Type::DNAME {
            // RFC 6672 3.3 leaves it open, and Unbound refuses it.
            self.fault(&zone, Fault::DnameFromWildcard(rrset));
            security = Security::Bogus.under(above);
        } else {
            security = self.wildcard(&zone, &rrset.owner, labels, source);
        }
        if let Step::Rrset(check) = &mut self.trace.steps[position] {
            check.security = security;
        }
        security
    }

    /// An answer made from a wildcard needs proof that no closer name exists (RFC 4035 5.3.4).
    pub(super) fn wildcard(&mut self, zone: &Name, name: &Name, labels: usize, source: AnswerSource<'a>) -> Security {
        let above = self.zone(zone).security;
        let proof = self.prove(zone, source, name, Claim::Wildcard(labels));
        let encloser = name.suffix(labels);
        if proof.conclusion.is_err() && !source.expects_proof() {
            self.fault(zone, Fault::WildcardProofNotGiven { name: name.clone(), encloser });
            return Security::Unknown;
        }
        let security = proof.security().under(above);
        self.conclude(zone, Denied::CloserName { name: name.clone(), encloser }, proof, source, security);
        self.unless_anchored_below(zone, name, security)
    }

    /// No path makes a name insecure that a closer anchor says is signed.
    pub(super) fn unless_anchored_below(&mut self, zone: &Name, name: &Name, security: Security) -> Security {
        match self.closest_anchor(name) {
            Some(anchor) if security.is_unprotected() && anchor.is_below(zone) => {
                self.fault(zone, Fault::AnchorOverruled { name: name.clone(), anchor });
                Security::Bogus
            }
            _ => security,
        }
    }
}
