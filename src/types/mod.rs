//! The DNS extension language (draft-levine-dnsextlang-11). Each record type is described once, as a stanza;
//! its wire layout, text, canonical form and field labels all follow from that.

pub mod bitmap;
mod explain;
mod kind;
mod layout;
mod print;
pub mod publish;
mod registry;
mod scan;
mod special;
mod stanza;
mod tokens;

pub use explain::name_field;
pub use kind::{Kind, Special};
pub use layout::Part;
pub use registry::Registry;
pub use stanza::{FieldDef, TypeDef};
pub use tokens::{Token, Tokens};
