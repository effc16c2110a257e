//! Records kept outside the DNS: RFC 2540's two forms, and RFC 9102's chains.

pub mod binary;
pub mod chain;
pub mod text;

use crate::dns::Field;

/// Records explained one by one in a file's field tree. Each is still there to open by itself.
const EXPLAINED_RECORDS: usize = 1_000;

fn unexplained(range: std::ops::Range<usize>) -> Field {
    Field::new("More records", range, "select each in the list to see its fields")
}
