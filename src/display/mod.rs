//! A session as plain data for the API, the command line and the page.

mod arithmetic;
mod at_fault;
mod builder;
mod detail;
mod difference;
mod edit;
mod listings;
mod maker;
mod rows;
mod servers;
mod working;

pub use arithmetic::{Nsec3Hash, hash_name};
pub use builder::{Built, TypeForm, build};
pub use detail::{Detail, Dump, Item};
pub use difference::Difference;
pub use edit::Edit;
pub use listings::{BitmapTypes, DsInfo, KeyInfo, RecordInfo, decode_bitmap, encode_bitmap};
pub use rows::Row;
pub use servers::{ServerCell, ServerRow, ServerTable};
