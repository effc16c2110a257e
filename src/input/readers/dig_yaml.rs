//! `dig +yaml`, which has the parts of dig's usual output, one to a line.

use super::tool_lines::header_line;
use crate::dns::encoding::decimal;
use crate::dns::words::printable;
use crate::input::claim::{Claim, Reader};
use crate::input::exchange::Event;
use crate::input::page::{Line, Page};

const FORMAT: &str = "dig output (YAML)";

#[derive(Default)]
pub struct DigYaml {
    is_in_message: bool,
}

/// `INFO-CODE: 7 (Signature Expired)`, and any `EXTRA-TEXT` on the next line.
fn extended_error(page: &Page, line: Line, text: &str) -> Option<Event> {
    let code = decimal(text.strip_prefix("INFO-CODE: ")?.split(' ').next()?)?;
    let extra = page.line(line.next).text.trim().strip_prefix("EXTRA-TEXT: ").unwrap_or_default();
    Some(Event::ExtendedError(code, printable(extra.trim_matches('"')), page.place(line.range())))
}

impl Reader for DigYaml {
    fn look(&mut self, page: &Page, line: Line) -> Option<Claim> {
        let text = line.text.trim_start_matches([' ', '-']);
        let mut claim = Claim::of_line(line);
        if text == "type: MESSAGE" {
            self.is_in_message = true;
            return Some(claim.with_events([Event::Start(FORMAT, page.place(line.range()))]));
        }
        self.is_in_message &= line.text.starts_with(' ') || line.text == "-";
        if !self.is_in_message {
            return None;
        }
        if line.text.trim_start().starts_with("- ") && !page.exchanges.awaits_question() {
            let quoted = text.strip_prefix('\'').and_then(|inner| inner.strip_suffix('\''));
            let unquoted = quoted.map_or(text.into(), |inner| inner.replace("''", "'"));
            claim.record(FORMAT, page.record_in(&unquoted), page.range_of(text));
        } else if let Some(event) = extended_error(page, line, text) {
            claim.events([event]);
        } else if !text.starts_with("EXTRA-TEXT:") {
            claim.events(header_line(page, line, text));
        }
        Some(claim)
    }
}
