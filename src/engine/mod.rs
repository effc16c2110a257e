//! An input from reading to report, and the lookups and probes that gather one.

mod definition;
pub(crate) mod inspection;
mod lookup;
pub(crate) mod options;
mod probe;
mod saving;
mod session;

pub use definition::{Definition, DefinitionOptions, Search};
pub use lookup::{Lookup, checkup_domain};
pub use options::Options;
pub use probe::{Probe, ProbeOptions};
pub use saving::{SaveFormat, Saved};
pub use session::{Inspected, Session};
