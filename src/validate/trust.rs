//! How far a zone's keys can be trusted: from its own anchor, or through its DS (RFC 4035 5.2).

use std::rc::Rc;

use super::ds::{DsLink, working_keys};
use super::keys::KeySet;
use super::signature::{SignatureChecker, Support};
use super::trace::{Fault, PassedOver, Step};
use super::validator::Validator;
use super::verdict::Security;
use super::versions::AnswerSource;
use crate::dns::{Name, Question, Type};
use crate::evidence::{Match, Rrset};
use crate::limits;

/// A zone's keys in this view. They are authentic only if the zone is secure.
#[derive(Clone)]
pub(super) struct Trust<'a> {
    pub security: Security,
    pub keys: Rc<KeySet<'a>>,
}

/// A zone on its way in.
struct Entering<'z, 'a> {
    zone: &'z Name,
    keys: Rc<KeySet<'a>>,
    /// Where its keys were looked for.
    source: AnswerSource<'a>,
    /// Whether keys that were not found there do not exist.
    is_whole: bool,
}

/// DS records from another input, with the means to read them.
pub(crate) struct AssumedDs<'d, 'a> {
    pub checker: &'d SignatureChecker<'a>,
    pub records: &'d [usize],
}

impl<'a> Validator<'a> {
    pub(super) fn zone(&mut self, zone: &Name) -> Trust<'a> {
        if let Some(trust) = self.zones.get(zone) {
            return trust.clone();
        }
        let source = self.view.source(zone, Type::DNSKEY);
        let keys = match self.view.rrset(source, zone, Type::DNSKEY) {
            Some(rrset) => KeySet::of(&self.checker, rrset),
            None if source.is_whole() => KeySet::empty(),
            None => KeySet::default(),
        };
        let entering = Entering { zone, keys: Rc::new(keys), source, is_whole: source.is_whole() };
        let security = self.enter(&entering);
        // Once the zone is blamed for having no keys, its signatures are not blamed for naming them.
        let keys = if entering.keys.rrset.is_none() && security.is_broken() { Rc::default() } else { entering.keys };
        self.trace.steps.push(Step::Zone { zone: zone.clone(), keys: keys.clone(), security });
        self.zones.insert(zone.clone(), Trust { security, keys: keys.clone() });
        Trust { security, keys }
    }

    pub(super) fn closest_anchor(&self, name: &Name) -> Option<Name> {
        self.anchors.above(name).find(|zone| self.anchors.cover(zone, &self.checker))
    }

    fn enter(&mut self, entering: &Entering<'_, 'a>) -> Security {
        let zone = entering.zone;
        if let Some((_, records)) = self.assumed_ds.as_ref().filter(|(assumed, _)| assumed == zone) {
            let links = self.checker.link_ds(records, &entering.keys);
            return self.enter_by_links(entering, &links, None);
        }
        let parent = zone.parent();
        if let Some((ds, parent)) = self.evidence.assumed_ds(zone).zip(parent.as_ref()) {
            let above = self.cover(parent).security;
            return self.enter_through(entering, ds, above);
        }
        if !self.anchors.cover(zone, &self.checker) {
            return match parent.and_then(|_| self.view.fetch(zone, Type::DS)) {
                Some(ds) => self.enter_by_ds(entering, ds),
                None => self.enter_without_ds(entering),
            };
        }
        let by_anchor = self.enter_by_anchor(entering);
        let has_anchor_above = parent.is_some_and(|parent| self.closest_anchor(&parent).is_some());
        if by_anchor == Security::Secure || !has_anchor_above {
            return by_anchor;
        }
        // RFC 6840 5.10: a path from any anchor will do.
        match self.view.fetch(zone, Type::DS).map(|ds| self.enter_by_ds(entering, ds)) {
            Some(Security::Secure) => Security::Secure,
            _ => by_anchor,
        }
    }

    fn enter_by_anchor(&mut self, entering: &Entering<'_, 'a>) -> Security {
        let entry_keys = self.anchors.entry_keys(&entering.keys, &self.checker);
        let indices: Vec<usize> = entry_keys.iter().map(|key| key.index).collect();
        self.trace.steps.push(Step::Anchor { zone: entering.zone.clone(), keys: entering.keys.clone(), entry_keys });
        if entering.keys.rrset.is_none() {
            return self.without_keys(entering, None);
        }
        // A key that was picked out by hand, such as a ZSK, says nothing of the rest.
        if indices.is_empty() && !entering.keys.is_complete && !entering.keys.is_signed() {
            self.note_gap(entering.zone, Question::new(entering.zone, Type::DNSKEY), entering.source);
            return Security::Unknown;
        }
        self.enter_by_keys(entering, indices)
    }

    fn enter_by_ds(&mut self, entering: &Entering<'_, 'a>, ds: &'a Rrset) -> Security {
        let source = self.view.source_of(ds);
        let above = self.rrset(ds, source);
        self.enter_through(entering, ds, above)
    }

    /// `above` is how far the DS records themselves can be trusted.
    fn enter_through(&mut self, entering: &Entering<'_, 'a>, ds: &'a Rrset, above: Security) -> Security {
        let is_in_force = |&record: &usize| self.evidence.document.is_in_force(record, self.checker.now);
        let records: Vec<usize> = self.evidence.index.members(ds).iter().copied().filter(is_in_force).collect();
        let links = self.checker.link_ds(&records, &entering.keys);
        if self.evidence.distinct(records).len() > limits::KEYS_PER_NAME && !links.iter().any(|link| link.works) {
            self.passed_over = Some(PassedOver::DsRecords);
            return Security::Unknown;
        }
        let position = self.trace.steps.len();
        let own = self.enter_by_links(entering, &links, Some(ds));
        let delegation = Step::Delegation { zone: entering.zone.clone(), ds, keys: entering.keys.clone(), links };
        self.trace.steps.insert(position, delegation);
        own.under(above)
    }

    /// How far DS records lead into a zone, if they are authentic. `ds` is their RRset, unless they are assumed.
    fn enter_by_links(&mut self, entering: &Entering<'_, 'a>, links: &[DsLink], ds: Option<&'a Rrset>) -> Security {
        if !links.iter().any(|link| link.is_considered) {
            // RFC 6840 5.2: DS records that cannot be used count as none.
            ds.into_iter().for_each(|ds| self.fault(entering.zone, Fault::DsUnsupported(ds)));
            self.check_key_set(entering, None, Security::Insecure);
            Security::Insecure
        } else if entering.keys.rrset.is_none() {
            self.without_keys(entering, ds)
        } else {
            self.enter_by_keys(entering, working_keys(links))
        }
    }

    /// Enters a zone by one key set and by DS records that are taken as authentic, as a cache may hold them after a
    /// change. `None` is a key set that is known to be absent.
    pub(super) fn enter_mix(&mut self, zone: &Name, keys: Option<&'a Rrset>, ds: AssumedDs<'_, 'a>) -> Security {
        let key_set = keys.map_or_else(KeySet::empty, |keys| KeySet::of(&self.checker, keys));
        let entering = Entering { zone, keys: Rc::new(key_set), is_whole: true, source: AnswerSource::Anywhere };
        let links = ds.checker.link_ds(ds.records, &entering.keys);
        let by_ds = self.enter_by_links(&entering, &links, None);
        // RFC 6840 5.10: a path from any anchor will do.
        if by_ds != Security::Secure && self.anchors.cover(zone, &self.checker) {
            self.enter_by_anchor(&entering)
        } else {
            by_ds
        }
    }

    /// The zone is as good as the signature of one of the entry keys on its key set.
    fn enter_by_keys(&mut self, entering: &Entering<'_, 'a>, entry_keys: Vec<usize>) -> Security {
        if !entry_keys.is_empty() {
            return self.check_key_set(entering, Some(entry_keys), Security::Secure);
        }
        let keys = &entering.keys;
        let security = if keys.is_over_limit {
            Security::Unknown
        } else if keys.is_complete || keys.is_signed() {
            Security::Bogus
        } else {
            Security::SeemsBogus
        };
        self.check_key_set(entering, None, security);
        security
    }

    fn enter_without_ds(&mut self, entering: &Entering<'_, 'a>) -> Security {
        let zone = entering.zone;
        let ds_source = if zone.is_root() { AnswerSource::Anywhere } else { self.view.source(zone, Type::DS) };
        if let (AnswerSource::Zone(parent), AnswerSource::Zone(child)) = (ds_source, entering.source)
            && !matches!(parent.look_up(zone), Match::Cut(_))
        {
            self.fault(parent.apex, Fault::ZoneFileNotDelegated(child));
            return self.check_key_set(entering, None, Security::Unknown);
        }
        let cover = self.cover_from_above(zone);
        let above = match &cover.gap {
            _ if !cover.security.is_open() => cover.security,
            Some(gap) => match self.blame_gap(&cover, gap) {
                // An empty answer shows that there is no DS, though without DO it cannot prove it.
                Security::Unknown if ds_source.is_whole() => Security::SeemsInsecure,
                security => security,
            },
            None if zone.is_root() => cover.security,
            None => {
                self.fault(&cover.zone, Fault::NotDelegated { child: zone.clone() });
                Security::Bogus.under(cover.security)
            }
        };
        let lacks_only_its_ds = cover.zone == *zone || (above == Security::SeemsInsecure && ds_source.is_whole());
        if above.is_unprotected() && lacks_only_its_ds && entering.keys.rrset.is_some() && !zone.is_root() {
            self.fault(zone, Fault::DsNotPublished(entering.keys.clone()));
        }
        self.check_key_set(entering, None, above)
    }

    /// For a zone that must have keys, and whose keys are not at hand.
    fn without_keys(&mut self, entering: &Entering<'_, 'a>, ds: Option<&'a Rrset>) -> Security {
        if entering.is_whole {
            self.fault(entering.zone, Fault::KeysMissing { ds, reply: entering.source.reply() });
            return Security::Bogus;
        }
        self.note_gap(entering.zone, Question::new(entering.zone, Type::DNSKEY), entering.source);
        Security::Unknown
    }

    /// Checks the signatures on the zone's key set: those of the entry keys, or without any, those of all its keys.
    fn check_key_set(
        &mut self,
        entering: &Entering<'_, 'a>,
        entry_keys: Option<Vec<usize>>,
        above: Security,
    ) -> Security {
        let Some(rrset) = entering.keys.rrset else { return above };
        let is_in_signed_zone = matches!(entering.source, AnswerSource::Zone(zone) if zone.is_signed);
        let may_be_unsigned = entry_keys.is_none() && !rrset.is_signed() && !is_in_signed_zone;
        let mut check = self.check_signatures(rrset, entering.zone, &entering.keys, entry_keys);
        if may_be_unsigned {
            check.support = Support::NotNeeded;
        }
        check.security = check.support.security().under(above);
        let security = check.security;
        self.trace.steps.push(Step::Rrset(check));
        security
    }
}
