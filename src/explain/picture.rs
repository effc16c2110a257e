//! The chain as data to draw or to tell: zones, nodes, edges, steps and proofs. Layout is the page's business.

use serde::Serialize;

use crate::decide::Status;
use crate::dns::{Name, sort};
use crate::validate::Verdict;

/// What a node of the graph stands for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub enum NodeKind {
    /// A trust anchor, or the lack of a DS.
    Anchor,
    /// A key with the SEP flag.
    Ksk,
    /// Any other key.
    Zsk,
    /// A key that something refers to, and that is not there.
    MissingKey,
    /// A DS RRset.
    Ds,
    /// An answer, an alias or an SOA.
    Data,
    /// An NSEC or NSEC3 record.
    Denial,
    /// What an empty answer is about, or a proof that is lacking.
    Absent,
}

/// The state of an edge of the graph.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub enum Link {
    /// It matches, verifies or proves.
    Valid,
    /// It fails, and that matters.
    Broken,
    /// It is a signature outside its validity period.
    OutOfTime,
    /// It fails or cannot be checked, and nothing depends on it.
    Unused,
    /// It leads from an alias to its target.
    Alias,
}

/// A zone on the way to an answer.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChainZone {
    /// Its name, in lower case.
    pub name: String,
    /// How far its keys can be trusted.
    pub verdict: Verdict,
    #[serde(skip)]
    key: Name,
}

/// A key or an RRset in the graph.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChainNode {
    /// The zone that it is in.
    pub zone: String,
    /// What it is.
    pub kind: NodeKind,
    /// Its first line.
    pub title: String,
    /// Its second line.
    pub detail: String,
    /// How far it can be trusted.
    pub verdict: Verdict,
    /// Whether the chain breaks at this node itself, not on the way to it.
    pub is_culprit: bool,
    /// Its record, or the first of them.
    pub record: Option<usize>,
}

/// Joins two nodes, by their positions in the list.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChainEdge {
    /// The node that vouches.
    pub from: usize,
    /// The node that is vouched for.
    pub to: usize,
    /// Whether it holds.
    pub link: Link,
    /// The same in words.
    pub label: String,
    /// The signature, DS or proof that it stands for.
    pub record: Option<usize>,
}

/// One sentence of the chain's story.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChainStep {
    /// The zone that it is about.
    pub zone: String,
    /// How it went.
    pub status: Status,
    /// The sentence.
    pub text: String,
    /// The record that it is about.
    pub record: Option<usize>,
}

/// One record of a denial, and the name that it matches or covers.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Interval {
    /// What the name is to the proof, such as its closest encloser.
    pub role: String,
    /// The name.
    pub name: String,
    /// Its hash, for NSEC3.
    pub hash: Option<String>,
    /// The record's owner, or its hash.
    pub from: String,
    /// The record's next name or hash.
    pub to: String,
    /// Whether the record is at the name, not around it.
    pub is_match: bool,
    /// Whether the record has the Opt-Out flag.
    pub opt_out: bool,
    /// The types that it lists.
    pub types: String,
    /// The record.
    pub record: usize,
}

/// A proof of absence, record by record.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ProofView {
    /// What it shows, or fails to.
    pub claim: String,
    /// What follows from it.
    pub verdict: Verdict,
    /// Its records.
    pub intervals: Vec<Interval>,
}

/// A chain of trust. Records are named by their positions in the list that `parse` gives.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Chain {
    /// Name and type; empty for a snippet that was validated as a whole.
    pub question: String,
    /// The records that answer it, aliases included.
    pub answer: Vec<usize>,
    /// What an empty answer was proved to mean.
    pub absence: Option<String>,
    /// The resolver that a lookup asked.
    pub resolver: Option<String>,
    /// What the resolver made of the same question. It takes no part in the verdict.
    pub witness: Option<String>,
    /// Parents come before their children.
    pub zones: Vec<ChainZone>,
    /// The graph's nodes.
    pub nodes: Vec<ChainNode>,
    /// Its edges.
    pub edges: Vec<ChainEdge>,
    /// The story, zone by zone.
    pub steps: Vec<ChainStep>,
    /// The proofs of absence.
    pub proofs: Vec<ProofView>,
}

fn zone_name(zone: &Name) -> String {
    zone.to_lowercase().to_string()
}

impl Chain {
    pub(crate) fn of_one_zone(zone: &Name, verdict: Verdict) -> Self {
        Self { zones: vec![ChainZone { name: zone_name(zone), verdict, key: zone.clone() }], ..Self::default() }
    }

    pub(super) fn zone(&mut self, zone: &Name, verdict: Verdict) {
        match self.zones.iter_mut().find(|known| known.key == *zone) {
            Some(known) => known.verdict = verdict,
            None => self.zones.push(ChainZone { name: zone_name(zone), verdict, key: zone.clone() }),
        }
    }

    pub(super) fn step(&mut self, zone: &Name, status: Status, text: String, record: Option<usize>) {
        if self.steps.iter().all(|step| step.text != text) {
            self.steps.push(ChainStep { zone: zone_name(zone), status, text, record });
        }
    }

    pub(super) fn id_of(&self, record: usize) -> Option<usize> {
        self.nodes.iter().position(|node| node.record == Some(record))
    }

    /// Adds a node unless it is there, and returns its position.
    pub(super) fn node(
        &mut self,
        zone: &Name,
        kind: NodeKind,
        title: String,
        detail: &str,
        verdict: Verdict,
        record: Option<usize>,
    ) -> usize {
        if self.zones.iter().all(|known| known.key != *zone) {
            self.zone(zone, verdict);
        }
        let zone = zone_name(zone);
        let is_same = |node: &ChainNode| {
            node.record == record
                && (record.is_some() || (&node.zone, &node.title, &*node.detail) == (&zone, &title, detail))
        };
        self.nodes.iter().position(is_same).unwrap_or_else(|| {
            self.nodes.push(ChainNode { zone, kind, title, detail: detail.into(), verdict, is_culprit: false, record });
            self.nodes.len() - 1
        })
    }

    /// Edges reach a key before its zone's verdict is known, so it is described later.
    pub(super) fn key_node(&mut self, zone: &Name, record: usize) -> usize {
        self.node(zone, NodeKind::Zsk, "Key".into(), "not in this key set", Verdict::Indeterminate, Some(record))
    }

    pub(super) fn absent_key(&mut self, zone: &Name, tag: u16) -> usize {
        self.node(zone, NodeKind::MissingKey, format!("Key {tag}"), "not found", Verdict::Indeterminate, None)
    }

    pub(super) fn describe(&mut self, id: usize, kind: NodeKind, title: String, detail: String, verdict: Verdict) {
        self.nodes[id] = ChainNode { kind, title, detail, verdict, ..self.nodes[id].clone() };
    }

    pub(super) fn retitle(&mut self, id: usize, title: String) {
        self.nodes[id].title = title;
    }

    pub(super) fn mark_unsigned(&mut self, id: usize) {
        let node = &mut self.nodes[id];
        if !node.is_culprit {
            node.is_culprit = true;
            node.title += ", unsigned";
        }
    }

    pub(super) fn connect(&mut self, from: usize, to: usize, link: Link, label: &str, record: Option<usize>) {
        if self.edges.iter().all(|edge| (edge.from, edge.to, edge.link) != (from, to, link)) {
            self.edges.push(ChainEdge { from, to, link, label: label.into(), record });
        }
    }

    /// From an anchor or DS to a key of `zone`.
    pub(super) fn edge(
        &mut self,
        from: usize,
        (zone, key): (&Name, usize),
        link: Link,
        label: &str,
        record: Option<usize>,
    ) {
        let to = self.key_node(zone, key);
        self.connect(from, to, link, label, record);
    }

    /// From an anchor or DS to a key that is not there.
    pub(super) fn dangling(&mut self, from: usize, zone: &Name, tag: u16, link: Link, record: Option<usize>) {
        let to = self.absent_key(zone, tag);
        self.connect(from, to, link, "no such key", record);
    }

    pub(super) fn alias(&mut self, from: usize, to: usize) {
        if let Some((from_id, to_id)) = self.id_of(from).zip(self.id_of(to)) {
            self.connect(from_id, to_id, Link::Alias, "alias", Some(from));
        }
    }

    pub(super) fn proves(&mut self, record: usize, node: usize) {
        self.id_of(record).into_iter().for_each(|from| self.connect(from, node, Link::Valid, "proves", Some(record)));
    }

    pub(super) fn unsigned_delegation(&mut self, record: usize, child: &Name, verdict: Verdict) {
        let node = self.node(child, NodeKind::Anchor, "No DS".into(), "not protected", verdict, None);
        self.proves(record, node);
    }

    pub(super) fn missing_proof(&mut self, zone: &Name, name: Option<&Name>) {
        let detail = name.map_or("NSEC or NSEC3".into(), Name::to_string);
        let id = self.node(zone, NodeKind::Denial, "No valid proof".into(), &detail, Verdict::Bogus, None);
        self.nodes[id].is_culprit = true;
    }

    /// Puts zones and steps in order. Unless something is broken, failures are shown as harmless.
    pub(super) fn finish(&mut self, verdict: Verdict, is_broken: bool) {
        sort::by(&mut self.zones, |a, b| a.key.cmp(&b.key));
        let zones = &self.zones;
        sort::by_key(&mut self.steps, |step| zones.iter().position(|zone| zone.name == step.zone));
        if !is_broken {
            self.steps
                .iter_mut()
                .filter(|step| step.status == Status::Error)
                .for_each(|step| step.status = Status::Warning);
            self.edges
                .iter_mut()
                .filter(|edge| matches!(edge.link, Link::Broken | Link::OutOfTime))
                .for_each(|edge| edge.link = Link::Unused);
        }
        self.steps.retain(|step| step.status != Status::Unknown || verdict >= Verdict::Indeterminate);
    }
}
