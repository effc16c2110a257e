//! DNS messages and records in wire format (RFC 1035 4).

mod edns;
mod exchange;
mod explain;
mod message;
mod record;

pub use edns::extended_error_name;
pub(crate) use edns::{DO, extended_errors};
pub(crate) use exchange::{
    Edns, Exchanged, UNKNOWN_FLAG, UNKNOWN_OPTION, mixed_case, query_to_server, question_of, read_exchange,
};
pub use exchange::{Randomness, is_reply_to};
pub use explain::{message_fields, record_field, record_fields};
pub use message::{looks_like_message, query, read_message};
pub use record::{RawRecord, read_record};
