//! DNS messages and records in wire format (RFC 1035 4).

mod edns;
mod explain;
mod message;
mod record;

pub use edns::extended_error_name;
pub(crate) use edns::{DO, extended_errors};
pub use explain::{message_fields, record_field, record_fields};
pub use message::{looks_like_message, query, read_message};
pub use record::{RawRecord, read_record};
