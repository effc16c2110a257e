//! Finds the zone that holds a name, by walking down from the closest anchor through every delegation.

use super::denial::{Claim, Conclusion};
use super::signature::Support;
use super::trace::{Denied, Fault, Step};
use super::validator::Validator;
use super::verdict::Security;
use super::versions::AnswerSource;
use crate::dns::{Name, Question, Section, Type};
use crate::evidence::{Match, Rrset};

/// What the walk found out about a name.
pub(super) struct Cover {
    /// The deepest zone known to hold it.
    pub zone: Name,
    pub security: Security,
    /// The first name below that zone of which it is not known whether it is delegated.
    pub gap: Option<Name>,
}

/// What one name on the way turns out to be.
enum Cut {
    /// It has a DS, or signs as a zone.
    Zone,
    /// It is delegated without a DS, or may be.
    Unsigned(Security),
    /// It is part of the zone above.
    None,
    /// It does not exist, so nothing below it does.
    NoName,
    Unknown,
}

impl<'a> Validator<'a> {
    pub(super) fn cover(&mut self, name: &Name) -> Cover {
        self.walk_down(name, true)
    }

    /// For a name that claims to be a zone: what the zones above it say.
    pub(super) fn cover_from_above(&mut self, name: &Name) -> Cover {
        self.walk_down(name, false)
    }

    fn walk_down(&mut self, name: &Name, may_enter_name: bool) -> Cover {
        let mut cover = match self.closest_anchor(name) {
            Some(zone) => Cover { security: self.zone(&zone).security, zone, gap: None },
            None => self.without_anchor(name),
        };
        for labels in cover.zone.label_count() + 1..=name.label_count() {
            let step = name.suffix(labels);
            if let Some(parent) = self.parent_named_by_reply(&cover, &step) {
                cover = Cover { security: self.zone(&parent).security, zone: parent, gap: None };
            }
            if !cover.security.is_open() {
                break;
            }
            match self.cut_at(&cover, &step, may_enter_name || step != *name) {
                Cut::Zone => cover = Cover { security: self.zone(&step).security, zone: step, gap: None },
                Cut::Unsigned(security) => {
                    self.note_unproved_on_the_way(&cover);
                    return Cover { security, zone: step, gap: None };
                }
                Cut::NoName => return Cover { gap: None, ..cover },
                Cut::None => cover.gap = None,
                Cut::Unknown => cover.gap = cover.gap.or(Some(step)),
            }
        }
        cover
    }

    fn without_anchor(&mut self, name: &Name) -> Cover {
        let (zone, security, fault) = match self.anchors.above(name).next() {
            Some(zone) => (zone, Security::Insecure, Fault::AnchorUnsupported),
            None => (Name::root(), Security::Unknown, Fault::NoAnchorAbove(name.clone())),
        };
        self.fault(&zone, fault);
        self.trace.steps.push(Step::Zone { zone: zone.clone(), keys: std::rc::Rc::default(), security });
        Cover { zone, security, gap: None }
    }

    /// Where the chain has a gap, the signer of the denial of a DS still shows which zone is the parent.
    fn parent_named_by_reply(&mut self, cover: &Cover, name: &Name) -> Option<Name> {
        if cover.gap.is_none() || !cover.security.is_open() {
            return None;
        }
        let source = self.view.source(name, Type::DS);
        if !source.is_whole() {
            return None;
        }
        self.deniers(source, &name.parent()?).into_iter().next().filter(|zone| zone.is_below(&cover.zone))
    }

    fn cut_at(&mut self, cover: &Cover, name: &Name, may_enter: bool) -> Cut {
        let source = self.view.source(name, Type::DS);
        if self.view.rrset(source, name, Type::DS).is_some() || self.evidence.assumed_ds(name).is_some() {
            return Cut::Zone;
        }
        let is_to_be_delegated = self.evidence.probe().is_some_and(|probe| probe.is_delegated_by_user(name));
        // A query for the DS at an alias is answered with the alias, and a proof beside it is about something else.
        let is_alias = source.reply().is_some() && self.view.rrset(source, name, Type::CNAME).is_some();
        if !is_alias {
            let proof = self.prove(&cover.zone, proof_source(source), name, Claim::NoDs);
            let is_certain = proof.is_verified || cover.security != Security::Secure;
            match proof.conclusion {
                Ok(Conclusion::Unsigned | Conclusion::OptOut | Conclusion::TooCostly) => {
                    let security = proof.security().under(cover.security);
                    self.conclude(&cover.zone, Denied::Ds(name.clone()), proof, source, security);
                    return Cut::Unsigned(security);
                }
                Ok(_) if is_certain && is_to_be_delegated => {
                    return Cut::Unsigned(Security::Insecure.under(cover.security));
                }
                Ok(Conclusion::NoName) if is_certain => return Cut::NoName,
                Ok(_) if is_certain => return Cut::None,
                _ => {}
            }
        }
        if self.signs_data_at(&cover.zone, name) {
            Cut::None
        } else if may_enter && self.signs_as_zone(name) {
            Cut::Zone
        } else {
            Cut::Unknown
        }
    }

    /// Whether a zone has validly signed data at a name, in any source, which it would not have at a delegation.
    fn signs_data_at(&mut self, zone: &Name, name: &Name) -> bool {
        let is_candidate = |rrset: &&Rrset| {
            !matches!(rrset.rtype, Type::DS | Type::NSEC | Type::NSEC3)
                && rrset.has_members()
                && self.evidence.signatures(rrset).any(|signature| signature.signer == *zone)
        };
        let candidates: Vec<&Rrset> = self.evidence.index.at(name).iter().filter(is_candidate).collect();
        candidates.into_iter().any(|rrset| matches!(self.support(rrset, zone), Support::Valid { .. }))
    }

    fn signs_as_zone(&mut self, name: &Name) -> bool {
        let source = self.view.source(name, Type::DNSKEY);
        let is_own_file = matches!(source, AnswerSource::Zone(zone) if zone.apex == name);
        let keys = self.view.rrset(source, name, Type::DNSKEY);
        is_own_file || keys.is_some_and(|keys| self.evidence.signatures(keys).any(|one| one.signer == *name))
    }

    /// Whether the reply that an RRset came in names this zone as its own.
    pub(super) fn claims_to_be_from(&self, rrset: &Rrset, zone: &Name) -> bool {
        let Some(reply) = self.evidence.reply_with(rrset) else { return false };
        let mut authority = self.view.versions.replies.section(reply, Section::Authority);
        let is_only_answer = self.view.versions.replies.section(reply, Section::Answer).count() == 1;
        is_only_answer && authority.any(|apex| matches!(apex.rtype, Type::NS | Type::SOA) && apex.owner == *zone)
    }

    /// Whether the parent itself has shown a delegation at a name, in its zone file or in a referral.
    pub(super) fn is_known_cut(&mut self, name: &Name) -> bool {
        match self.view.source(name, Type::DS) {
            AnswerSource::Zone(parent) => matches!(parent.look_up(name), Match::Cut(_)),
            AnswerSource::Reply(reply) => self.view.versions.replies.cut_without_ds(reply).is_some(),
            _ => false,
        }
    }

    /// The verdict does not need this reply, but Unbound and BIND ask for it on their way down, and stop there.
    fn note_unproved_on_the_way(&mut self, cover: &Cover) {
        let Some(gap) = cover.gap.as_ref().filter(|_| cover.security == Security::Secure) else { return };
        if let Some(reply) = self.view.source(gap, Type::DS).reply().filter(|reply| reply.dnssec_ok) {
            self.fault(&cover.zone, Fault::UnprovedOnTheWay(gap.clone(), reply));
        }
    }

    /// The security of what lies below `gap`, of which the zone above has not shown whether it is delegated.
    pub(super) fn blame_gap(&mut self, cover: &Cover, gap: &Name) -> Security {
        let source = self.view.source(gap, Type::DS);
        if !source.expects_proof() {
            self.note_gap(&cover.zone, Question::new(gap, Type::DS), source);
            return Security::Unknown;
        }
        let proof = self.prove(&cover.zone, source, gap, Claim::NoDs).disowned();
        let security = Security::Bogus.under(cover.security);
        self.conclude(&cover.zone, Denied::Ds(gap.clone()), proof, source, security);
        security
    }
}

/// A whole reply must hold its own proof. Where there is none, a proof from anywhere will do.
fn proof_source(source: AnswerSource) -> AnswerSource {
    if source.expects_proof() { source } else { AnswerSource::Anywhere }
}
