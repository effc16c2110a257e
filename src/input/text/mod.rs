//! Bytes to clean text, and the small tests of text that every reader needs.

pub(super) mod blob;
mod changes;
pub(super) mod clean;
pub(super) mod decode;
mod quoted_printable;
pub(super) mod secrets;
pub(super) mod shape;
pub(super) mod survey;
