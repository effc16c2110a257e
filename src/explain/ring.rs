//! A zone's chain of denial records, cut down to what can be drawn: its start, its end, and each break.

use serde::Serialize;

/// One name of a zone's chain of denial records.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct RingLink {
    /// The name.
    pub name: String,
    /// Its hash, for NSEC3.
    pub hash: Option<String>,
    /// The types that it has.
    pub types: String,
    /// What is wrong here, in a few words.
    pub problem: Option<String>,
    /// How many sound links before this one are left out.
    pub skipped: usize,
    /// Its denial record, or else a record at the name.
    pub record: Option<usize>,
}

/// A zone's chain of NSEC or NSEC3 records.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Ring {
    /// The zone.
    pub zone: String,
    /// `NSEC` or `NSEC3`.
    pub kind: String,
    /// How many links it has.
    pub length: usize,
    /// How many of them are faulty.
    pub breaks: usize,
    /// Its start, its end, and the links around each break.
    pub links: Vec<RingLink>,
}

impl Ring {
    #[doc(hidden)]
    /// `problems` has an entry for each link in order, and `link` describes the link at a position.
    pub fn new(zone: String, kind: &str, problems: &[Option<&'static str>], link: impl Fn(usize) -> RingLink) -> Self {
        Self::of(zone, kind, problems.len(), |at| problems[at], link)
    }

    /// The same without a list that is as long as the ring.
    pub(super) fn of(
        zone: String,
        kind: &str,
        length: usize,
        problem: impl Fn(usize) -> Option<&'static str>,
        link: impl Fn(usize) -> RingLink,
    ) -> Self {
        let is_near_break = |at: usize| (at.saturating_sub(1)..length.min(at + 2)).any(|near| problem(near).is_some());
        let shown = (0..length).filter(|&at| length <= 40 || at < 8 || at + 2 >= length || is_near_break(at)).take(120);
        let mut next = 0;
        let links = shown.map(|at| {
            let skipped = at - std::mem::replace(&mut next, at + 1);
            RingLink { skipped, problem: problem(at).map(str::to_owned), ..link(at) }
        });
        Self {
            zone,
            kind: kind.into(),
            length,
            breaks: (0..length).filter_map(&problem).count(),
            links: links.collect(),
        }
    }
}
