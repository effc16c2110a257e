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

pub mod detached;

pub mod input;

pub mod check;

pub mod chain;

pub mod report;

mod session;

pub mod view;

pub mod lookup;

pub mod link;

#[cfg(target_arch = "wasm32")]
mod wasm;

pub use session::{Checked, Options, Session};
