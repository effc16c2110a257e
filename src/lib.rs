//! The core of dnssec-lens. It has no clock, network or file system: time and answers are arguments.
//!
//! Each module uses only those listed before it.

pub mod limits;

pub mod rules;

pub mod dns;

pub mod types;

pub mod dnssec;

pub mod wire;

pub mod zone;
