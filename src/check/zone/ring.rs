//! A zone's chain of denial records, cut down to what can be drawn: its start, its end, and each break.

use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct RingLink {
    pub name: String,
    /// For NSEC3.
    pub hash: Option<String>,
    pub types: String,
    pub problem: Option<String>,
    /// How many sound links before this one are left out.
    pub skipped: usize,
    pub record: Option<usize>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Ring {
    pub zone: String,
    pub kind: String,
    pub length: usize,
    pub breaks: usize,
    pub links: Vec<RingLink>,
}

impl Ring {
    /// `problems` has an entry for each link in order, and `link` describes the link at a position.
    pub fn new(zone: String, kind: &str, problems: &[Option<&'static str>], link: impl Fn(usize) -> RingLink) -> Self {
        let length = problems.len();
        let is_near_break = |at: usize| problems[at.saturating_sub(1)..length.min(at + 2)].iter().any(Option::is_some);
        let shown = (0..length).filter(|&at| length <= 40 || at < 8 || at + 2 >= length || is_near_break(at)).take(120);
        let mut next = 0;
        let links = shown.map(|at| {
            let skipped = at - std::mem::replace(&mut next, at + 1);
            RingLink { skipped, problem: problems[at].map(str::to_owned), ..link(at) }
        });
        Self { zone, kind: kind.into(), length, breaks: problems.iter().flatten().count(), links: links.collect() }
    }
}
