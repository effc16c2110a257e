//! Master files (RFC 1035 5).

mod entry;
mod generate;
mod lexer;
mod read_ahead;
mod reader;

pub use entry::{Entry, Parsed, Refusal, Style};
pub use lexer::{Lexer, next_line};
pub(crate) use read_ahead::ReadAhead;
pub(crate) use reader::Liberties;
pub use reader::Reader;
