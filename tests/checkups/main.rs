//! Check-ups, who must act, and DANE.

mod actors;
#[path = "../common/mod.rs"]
mod common;
mod dane;
mod domains;
