//! A session as plain data for the API, the command line and the page.

mod builder;
mod detail;
mod listings;
mod rows;
mod working;

pub use builder::{Built, TypeForm, build};
pub use detail::{Detail, Dump, Item};
pub use listings::{BitmapTypes, DsInfo, KeyInfo, RecordInfo, decode_bitmap, encode_bitmap};
pub use rows::Row;
