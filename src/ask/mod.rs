//! Which queries a lookup, a check-up or a probe still lacks. Nothing here sends one, or keeps a reply.

mod doh;
pub(crate) mod plan;
pub(crate) mod probe;

pub use doh::{DEFAULT_RESOLVER, Failure, MAX_REPLY, Query, TIMEOUT_SECONDS, check_url};
pub use probe::Task;
