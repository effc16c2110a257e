//! CNAME and DNAME records that cannot stand together, or that go round in circles.

use std::collections::{HashMap, HashSet};

use super::checker::Checker;
use super::index::{Index, Set};
use crate::dns::{Finding, Findings, Name, Owner, Type, sort};
use crate::rules;

impl Checker<'_> {
    pub fn check_aliases(&self, findings: &mut Findings) {
        let mut targets: HashMap<&Name, (Name, usize)> = HashMap::new();
        let is_alias = |set: &&Set| matches!(set.rtype, Type::CNAME | Type::DNAME) && set.has_members();
        for node in Index::nodes(&self.index.sets)
            .filter(|node| self.record(self.index.first(&node[0])).owner_state != Owner::Missing)
        {
            for alias in node.iter().filter(is_alias).take(8) {
                let beside = |rtype: &dyn Fn(Type) -> bool| {
                    node.iter().find(|set| {
                        set.has_members()
                            && (set.message, set.class, set.part) == (alias.message, alias.class, alias.part)
                            && rtype(set.rtype)
                    })
                };
                let (rule, other) = match alias.rtype {
                    Type::CNAME => (
                        &rules::CNAME_CONFLICT,
                        beside(&|t| !matches!(t, Type::CNAME | Type::NSEC | Type::KEY | Type::SIG)),
                    ),
                    _ => (
                        &rules::DNAME_CONFLICT,
                        beside(&|t| t == Type::NS).filter(|_| beside(&|t| t == Type::DS).is_some()),
                    ),
                };
                let (members, name) =
                    (self.distinct(self.index.members(alias).iter().copied()), self.registry.name(alias.rtype));
                if let Some(other) = other {
                    let message =
                        format!("{} has a {name} beside its {}.", alias.owner, self.registry.name(other.rtype));
                    findings.push(Finding::new(rule, message).on(members[0]).on(self.index.first(other)));
                } else if members.len() > 1 {
                    findings.push(Finding {
                        records: members.clone(),
                        ..Finding::new(rule, format!("{} has more than one {name}.", alias.owner))
                    });
                }
                let target = Name::split(&self.record(members[0]).rdata).filter(|_| alias.rtype == Type::CNAME);
                targets.extend(target.map(|(target, _)| (&alias.owner, (target, members[0]))));
            }
        }
        // Each name is walked once: a walk that meets its own trail has found a loop.
        let mut starts: Vec<(&Name, usize)> = targets.iter().map(|(name, (_, record))| (*name, *record)).collect();
        sort::by_key(&mut starts, |&(_, record)| record);
        let mut walked = HashSet::new();
        for (start, _) in starts {
            let (mut name, mut trail) = (start, Vec::new());
            while let Some((target, record)) = targets.get(name) {
                if !walked.insert(*record) {
                    let message = format!("The CNAME at {name} leads back to itself.");
                    findings
                        .extend(trail.contains(record).then(|| Finding::new(&rules::CNAME_LOOP, message).on(*record)));
                    break;
                }
                trail.push(*record);
                name = target;
            }
        }
    }
}
