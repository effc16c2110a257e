//! Who serves each zone, by the word of its parent, of the zone itself, and of the root hints or the user.

use std::collections::{HashMap, HashSet};
use std::net::IpAddr;

use super::{Evidence, Replies, ReplyKind, Rrset, holder};
use crate::dns::{Message, Name, Record, Section, Type, flag, sort};
use crate::limits;

#[derive(Default)]
pub(crate) struct Delegation<'a> {
    /// The hosts in the parent's referrals, or those that were given in their place.
    pub in_parent: Vec<Name>,
    /// The hosts in the zone's own NS records.
    pub in_child: Vec<Name>,
    pub referrals: Vec<&'a Message>,
}

#[derive(Default)]
pub(crate) struct Delegations<'a> {
    zones: HashMap<Name, Delegation<'a>>,
    /// Each host's addresses by a referral, and by an authoritative answer.
    glue: HashMap<Name, Vec<IpAddr>>,
    answered: HashMap<Name, Vec<IpAddr>>,
    /// The hosts whose addresses of one type were asked for and are known, be there none.
    resolved: HashSet<(Name, Type)>,
}

pub(crate) fn address_in(record: &Record) -> Option<IpAddr> {
    match record.rtype {
        Type::A => <[u8; 4]>::try_from(&*record.rdata).ok().map(IpAddr::from),
        Type::AAAA => <[u8; 16]>::try_from(&*record.rdata).ok().map(IpAddr::from),
        _ => None,
    }
}

/// Keeps a list sorted, without repeats, and within the limit.
fn add<T: Ord>(list: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    list.extend(items);
    sort::ascending(list);
    list.dedup();
    list.truncate(limits::SERVERS_PER_ZONE);
}

impl<'a> Delegations<'a> {
    pub fn new(evidence: Evidence<'a>, replies: &Replies<'a>) -> Self {
        let mut known = Self::default();
        let probe = evidence.probe();
        for given in probe.iter().flat_map(|probe| &probe.given) {
            add(&mut known.zones.entry(given.zone.clone()).or_default().in_parent, [given.host.clone()]);
            add(known.glue.entry(given.host.clone()).or_default(), given.address);
        }
        let records = |rrset: &Rrset| evidence.records(evidence.index.members(rrset));
        let hosts = |rrset: &Rrset| {
            records(rrset).into_iter().filter_map(|record| Some(Name::split(&record.rdata)?.0.to_lowercase()))
        };
        for question in &replies.questions {
            for &reply in replies.to(question) {
                let section = |section| replies.section(reply, section);
                if replies.kind(reply) == ReplyKind::Referral {
                    // Nobody follows a referral to the child for its DS, so nothing is learnt of those hosts.
                    let target = holder(&question.name, question.rtype);
                    let leads_there = |rrset: &&Rrset| rrset.rtype == Type::NS && target.is_within(&rrset.owner);
                    let Some(ns) = section(Section::Authority).find(leads_there) else { continue };
                    if probe.is_some_and(|probe| probe.is_delegated_by_user(&ns.owner)) {
                        continue;
                    }
                    let delegation = known.zones.entry(ns.owner.to_lowercase()).or_default();
                    add(&mut delegation.in_parent, hosts(ns));
                    delegation.referrals.push(reply);
                    for glue in section(Section::Additional).filter(|glue| hosts(ns).any(|host| host == glue.owner)) {
                        add(
                            known.glue.entry(glue.owner.clone()).or_default(),
                            records(glue).into_iter().filter_map(address_in),
                        );
                    }
                } else if replies.kind(reply) == ReplyKind::Answer && reply.has(flag::AA) {
                    let answer = section(Section::Answer)
                        .find(|rrset| (&rrset.owner, rrset.rtype) == (&question.name, question.rtype));
                    match (question.rtype, answer) {
                        (Type::NS, Some(ns)) => {
                            add(&mut known.zones.entry(ns.owner.to_lowercase()).or_default().in_child, hosts(ns))
                        }
                        (Type::A | Type::AAAA, _) => {
                            known.resolved.insert((question.name.clone(), question.rtype));
                            let addresses = answer.into_iter().flat_map(records).filter_map(address_in);
                            add(known.answered.entry(question.name.clone()).or_default(), addresses);
                        }
                        _ => {}
                    }
                }
            }
        }
        known
    }

    pub fn of(&self, zone: &Name) -> Option<&Delegation<'a>> {
        self.zones.get(zone)
    }

    /// In canonical order.
    pub fn zones(&self) -> Vec<&Name> {
        let mut zones: Vec<&Name> = self.zones.keys().collect();
        sort::ascending(&mut zones);
        zones
    }

    /// Those that the parent lists, and those that the zone does.
    pub fn hosts(&self, zone: &Name) -> Vec<&Name> {
        let mut hosts = Vec::new();
        add(&mut hosts, self.of(zone).into_iter().flat_map(|known| known.in_parent.iter().chain(&known.in_child)));
        hosts
    }

    pub fn glue(&self, host: &Name) -> &[IpAddr] {
        self.glue.get(host).map_or(&[], Vec::as_slice)
    }

    /// What the host's own zone says.
    pub fn answered(&self, host: &Name) -> &[IpAddr] {
        self.answered.get(host).map_or(&[], Vec::as_slice)
    }

    pub fn is_resolved(&self, host: &Name, rtype: Type) -> bool {
        self.resolved.contains(&(host.clone(), rtype))
    }

    pub fn addresses_of_host(&self, host: &Name) -> Vec<IpAddr> {
        let mut addresses = self.glue(host).to_vec();
        add(&mut addresses, self.answered(host).iter().copied());
        addresses
    }

    /// Every address of every server of a zone, IPv4 first.
    pub fn addresses(&self, zone: &Name) -> Vec<IpAddr> {
        let mut addresses = Vec::new();
        add(&mut addresses, self.hosts(zone).into_iter().flat_map(|host| self.addresses_of_host(host)));
        addresses
    }

    /// The host name of each server's address. Of several, that in the deepest zone.
    pub fn host_names(&self) -> HashMap<IpAddr, &Name> {
        let hosts = self.zones().into_iter().flat_map(|zone| self.hosts(zone));
        hosts.flat_map(|host| self.addresses_of_host(host).into_iter().map(move |address| (address, host))).collect()
    }
}
