//! A whole zone: what each name in it is, and what its server would find for a query.

use super::index::{Index, Rrset};
use super::zone_files::ZoneFileId;
use crate::dns::{Name, Type, sort};

/// What a name is to its zone.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The top of the zone.
    Apex,
    /// A name with the zone's own data.
    Ordinary,
    /// The parent's side of a zone cut.
    Delegation,
    /// Below a delegation or a DNAME: glue at best.
    Occluded,
    /// The owner of an NSEC3, and of nothing else.
    Hash,
}

/// One name of a zone.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    /// What the name is to the zone.
    pub role: Role,
    /// The RRsets of every source at this name.
    all: &'a [Rrset],
    file: ZoneFileId,
}

impl<'a> Node<'a> {
    /// The name.
    pub fn name(&self) -> &'a Name {
        &self.all[0].owner
    }

    /// The zone's RRsets at this name.
    pub fn sets(&self) -> impl Iterator<Item = &'a Rrset> + use<'a> {
        let file = Some(self.file);
        self.all.iter().filter(move |rrset| rrset.zone_file() == file)
    }

    /// The zone's RRset of one type at this name.
    pub fn get(&self, rtype: Type) -> Option<&'a Rrset> {
        self.sets().find(|rrset| rrset.rtype == rtype && rrset.has_members())
    }

    /// Whether the zone must sign this RRset (RFC 4035 2.2).
    pub fn is_authoritative(&self, rrset: &Rrset) -> bool {
        match self.role {
            Role::Delegation => matches!(rrset.rtype, Type::DS | Type::NSEC),
            Role::Occluded => false,
            Role::Apex | Role::Ordinary | Role::Hash => rrset.rtype != Type::RRSIG,
        }
    }

    /// Whether the name belongs in the chain of denial records.
    pub fn is_in_chain(&self) -> bool {
        !matches!(self.role, Role::Occluded | Role::Hash) && self.sets().any(Rrset::has_members)
    }

    /// The types that its NSEC or NSEC3 must list, in rising order.
    pub fn listed_types(&self) -> Vec<Type> {
        let mut types = Vec::new();
        for rrset in self.sets().filter(|rrset| rrset.has_members() && rrset.rtype != Type::NSEC3) {
            if self.is_authoritative(rrset) {
                types.extend([rrset.rtype, Type::RRSIG]);
            } else if rrset.rtype == Type::NS {
                types.push(Type::NS);
            }
        }
        sort::ascending(&mut types);
        types.dedup();
        types
    }
}

/// A zone of which every record is at hand.
pub struct Zone<'a> {
    /// The zone's name.
    pub apex: &'a Name,
    /// Its SOA record.
    pub soa: usize,
    /// In canonical order, the apex first.
    pub nodes: Vec<Node<'a>>,
    /// Whether it has any signature or denial record.
    pub is_signed: bool,
    pub(crate) file: ZoneFileId,
    /// The same as a plain number, as the first release had it.
    pub part: u16,
}

/// What a server finds when it looks a name up in its zone (RFC 1034 4.3.2, RFC 6672 3.2).
pub(crate) enum Match<'a> {
    Node(Node<'a>),
    /// The name does not exist, and this wildcard stands for it.
    Wildcard(Node<'a>),
    /// The name is below this DNAME.
    Dname(&'a Rrset),
    /// The name is at or below this delegation.
    Cut(Node<'a>),
    /// The name, or the wildcard that stands for it, has only names below it.
    Empty,
    NoName,
}

impl<'a> Zone<'a> {
    pub(super) fn new(index: &'a Index, soa: &'a Rrset, file: ZoneFileId) -> Self {
        let apex = &soa.owner;
        let mut nodes: Vec<Node> = Vec::with_capacity(Index::nodes(index.within(apex)).count());
        // The last delegation or DNAME, which hides what is below it.
        let mut cut: Option<&Name> = None;
        for all in Index::nodes(index.within(apex)) {
            let mut node = Node { role: Role::Ordinary, all, file };
            if node.sets().next().is_none() {
                continue;
            }
            let has_only_nsec3 = node.sets().all(|rrset| rrset.rtype == Type::NSEC3);
            if nodes.is_empty() {
                node.role = Role::Apex;
            } else if has_only_nsec3 && node.name().label_count() == apex.label_count() + 1 {
                node.role = Role::Hash;
            } else if cut.is_some_and(|cut| node.name().is_below(cut)) {
                node.role = Role::Occluded;
            } else if node.get(Type::NS).is_some() {
                node.role = Role::Delegation;
            }
            if node.role == Role::Delegation || (node.role != Role::Occluded && node.get(Type::DNAME).is_some()) {
                cut = Some(node.name());
            }
            nodes.push(node);
        }
        let shows_signing = |rrset: &Rrset| rrset.is_signed() || matches!(rrset.rtype, Type::NSEC | Type::NSEC3);
        let is_signed = nodes.iter().flat_map(Node::sets).any(shows_signing);
        Self { apex, soa: index.first(soa), nodes, is_signed, file, part: file.get() }
    }

    /// The RRsets that the zone must sign.
    pub(crate) fn authoritative_rrsets(&self) -> impl Iterator<Item = &'a Rrset> {
        self.nodes
            .iter()
            .flat_map(|node| node.sets().filter(|rrset| rrset.has_members() && node.is_authoritative(rrset)))
    }

    /// The nodes at and below a name that a query can find. An NSEC3's owner is none (RFC 5155 7.2.8).
    fn nodes_within(&self, name: &Name) -> impl Iterator<Item = Node<'a>> {
        let rest = &self.nodes[self.nodes.partition_point(|node| node.name() < name)..];
        rest.iter().copied().take_while(|node| node.name().is_within(name)).filter(Node::is_in_chain)
    }

    /// `name` must be within the zone.
    pub(crate) fn look_up(&self, name: &Name) -> Match<'a> {
        let mut encloser = self.apex.clone();
        for labels in self.apex.label_count()..=name.label_count() {
            let ancestor = name.suffix(labels);
            let Some(first) = self.nodes_within(&ancestor).next() else { return self.wildcard_below(&encloser) };
            if *first.name() == ancestor {
                if first.role == Role::Delegation {
                    return Match::Cut(first);
                }
                if ancestor == *name {
                    return Match::Node(first);
                }
                if let Some(dname) = first.get(Type::DNAME) {
                    return Match::Dname(dname);
                }
            }
            encloser = ancestor;
        }
        Match::Empty
    }

    fn wildcard_below(&self, encloser: &Name) -> Match<'a> {
        let Some(wildcard) = encloser.child(b"*") else { return Match::NoName };
        match self.nodes_within(&wildcard).next() {
            Some(node) if *node.name() == wildcard => Match::Wildcard(node),
            Some(_) => Match::Empty,
            None => Match::NoName,
        }
    }

    /// Whether the answer to this question is the zone's to give, and not a child's or a parent's.
    pub(crate) fn answers(&self, name: &Name, rtype: Type) -> bool {
        if !super::holder(name, rtype).is_within(self.apex) {
            return false;
        }
        match self.look_up(name) {
            Match::Cut(cut) => cut.name() == name && matches!(rtype, Type::DS | Type::NSEC),
            _ => true,
        }
    }
}
