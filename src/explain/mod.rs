//! Puts traces and findings into words and pictures: the headline, each finding with its fix, the graph, the timeline.

pub(crate) mod actor;
mod denials;
pub(crate) mod ds;
mod explainer;
pub(crate) mod faults;
pub(crate) mod health;
mod locate;
mod markdown;
pub(crate) mod next_step;
mod ownership;
mod painter;
mod picture;
pub(crate) mod proposal;
pub(crate) mod remedy;
mod report;
mod ring;
mod servers;
pub(crate) mod signatures;
mod summary;
mod timeline;
mod undelegated;
pub(crate) mod witness;
pub(crate) mod zone_chain;

pub use actor::RegistrarFields;
pub(crate) use explainer::{Explainer, Explanation};
pub use health::{Condition, Health, Service};
pub use locate::{Excerpt, Location, Locator};
pub use next_step::NextStep;
pub(crate) use ownership::Ownership;
pub use picture::{Chain, ChainEdge, ChainNode, ChainStep, ChainZone, Interval, Link, NodeKind, ProofView};
pub(crate) use report::as_map;
pub use report::{Advice, JudgedQuestion, Report, ReportedFinding, Status};
pub use ring::{Ring, RingLink};
pub use timeline::{Break, Period, Timeline, TimelineBuilder};
