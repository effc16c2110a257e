//! The chain as data to draw or to tell: zones, nodes, edges, steps and proofs. Layout is the page's business.

use serde::Serialize;

use crate::check::Status;
use crate::check::Verdict;
use crate::dns::Name;
use crate::dns::sort;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub enum NodeKind {
    Anchor,
    Ksk,
    Zsk,
    /// A key that something refers to, and that is not there.
    MissingKey,
    Ds,
    Data,
    Denial,
    /// What an empty answer is about, or a proof that is lacking.
    Absent,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub enum Link {
    Valid,
    Broken,
    OutOfTime,
    /// It fails or cannot be checked, and nothing depends on it.
    Unused,
    Alias,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChainZone {
    pub name: String,
    pub verdict: Verdict,
    #[serde(skip)]
    key: Name,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChainNode {
    pub zone: String,
    pub kind: NodeKind,
    pub title: String,
    pub detail: String,
    pub verdict: Verdict,
    /// Whether the chain breaks at this node itself, not on the way to it.
    pub is_culprit: bool,
    pub record: Option<usize>,
}

/// Joins two nodes, by their positions in the list.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChainEdge {
    pub from: usize,
    pub to: usize,
    pub link: Link,
    pub label: String,
    pub record: Option<usize>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChainStep {
    pub zone: String,
    pub status: Status,
    pub text: String,
    pub record: Option<usize>,
}

/// One record of a denial, and the name that it matches or covers.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Interval {
    pub role: String,
    pub name: String,
    pub hash: Option<String>,
    pub from: String,
    pub to: String,
    pub is_match: bool,
    pub opt_out: bool,
    pub types: String,
    pub record: usize,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ProofView {
    pub claim: String,
    pub verdict: Verdict,
    pub intervals: Vec<Interval>,
}

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Chain {
    /// Name and type; empty for a snippet that was validated as a whole.
    pub question: String,
    /// The records that answer it, aliases included.
    pub answer: Vec<usize>,
    /// What an empty answer was proved to mean.
    pub absence: Option<String>,
    pub resolver: Option<String>,
    /// What the resolver made of the same question. It takes no part in the verdict.
    pub witness: Option<String>,
    /// Parents come before their children.
    pub zones: Vec<ChainZone>,
    pub nodes: Vec<ChainNode>,
    pub edges: Vec<ChainEdge>,
    pub steps: Vec<ChainStep>,
    pub proofs: Vec<ProofView>,
}

fn zone_name(zone: &Name) -> String {
    zone.to_lowercase().to_string()
}

impl Chain {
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
            node.record == record && (record.is_some() || (&node.zone, &node.title) == (&zone, &title))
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

    pub(super) fn judge(&mut self, id: usize, verdict: Verdict, lacks_signature: bool) {
        let node = &mut self.nodes[id];
        (node.verdict, node.is_culprit) = (verdict, lacks_signature);
        node.title += if lacks_signature && !node.title.ends_with("unsigned") { ", unsigned" } else { "" };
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

    pub(super) fn unsigned_delegation(&mut self, record: usize, child: &Name) {
        let node = self.node(child, NodeKind::Anchor, "No DS".into(), "not protected", Verdict::Insecure, None);
        self.proves(record, node);
    }

    pub(super) fn missing_proof(&mut self, zone: &Name) {
        let id = self.node(zone, NodeKind::Denial, "No valid proof".into(), "NSEC or NSEC3", Verdict::Bogus, None);
        self.nodes[id].is_culprit = true;
    }

    /// For evidence that turned out to be worthless.
    pub(super) fn forget_links(&mut self) {
        *self = Self {
            question: std::mem::take(&mut self.question),
            answer: std::mem::take(&mut self.answer),
            ..Self::default()
        };
    }

    /// Puts zones and steps in order. Unless something is broken, failures are shown as harmless.
    pub(super) fn finish(&mut self, verdict: Verdict, has_errors: bool) {
        sort::by(&mut self.zones, |a, b| a.key.cmp(&b.key));
        let zones = &self.zones;
        sort::by_key(&mut self.steps, |step| zones.iter().position(|zone| zone.name == step.zone));
        if verdict != Verdict::Bogus || !has_errors {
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
