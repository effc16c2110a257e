//! XML as labelled fields: EPP's secDNS data and IANA's root-anchors.xml (RFC 7958). HTML is read alike.

mod html;

use std::ops::ControlFlow;

use xmlparser::{ElementEnd, StrSpan, Token, Tokenizer};

use crate::input::claim::{Claim, Item};
use crate::input::form;
use crate::input::page::{Line, Page};
use crate::limits;

const FORMAT: &str = "XML";

struct Element<'a> {
    name: &'a str,
    has_children: bool,
}

struct Walk<'p, 'a> {
    page: &'p Page<'a>,
    /// Its end is that of the last whole tag.
    claim: Claim,
    open: Vec<Element<'a>>,
    table: html::Table,
}

impl<'a> Walk<'_, 'a> {
    fn start(&mut self, name: &'a str, tag: StrSpan) -> ControlFlow<()> {
        if let Some(end) = html::control(self.page, &mut self.claim, name, tag.start()) {
            self.claim.end = end;
            return ControlFlow::Break(());
        }
        self.table.open(name, tag.end());
        if let Some(parent) = self.open.last_mut() {
            parent.has_children = true;
        }
        self.open.push(Element { name, has_children: false });
        ControlFlow::Continue(())
    }

    fn text(&mut self, text: StrSpan) -> ControlFlow<()> {
        self.table.text(&text, text.range());
        if let Some(leaf) = self.open.last().filter(|element| !element.has_children && !text.trim().is_empty())
            && (form::put(self.page, &mut self.claim, FORMAT, leaf.name, &text, text.range()) || !text.contains(' '))
        {
            return ControlFlow::Continue(());
        }
        // Records between tags are left to the other readers.
        if text.lines().any(|line| self.page.looks_like_record(line)) {
            self.claim.end = text.start();
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    fn end(&mut self) {
        let Some(element) = self.open.pop() else { return };
        // EPP puts a key's own fields inside its DS, which is not complete until the outer element ends.
        let is_inside_ds = element.name == "keyData" && self.open.last().is_some_and(|outer| outer.name == "dsData");
        if element.has_children && !self.table.is_open && !is_inside_ds {
            self.claim.push(Item::EndOfFields);
        }
    }

    fn token(&mut self, token: Token<'a>) -> ControlFlow<()> {
        match token {
            Token::ElementStart { local, span, .. } => return self.start(local.as_str(), span),
            Token::Text { text } | Token::Cdata { text, .. } => return self.text(text),
            Token::Attribute { local, value, .. } if local.starts_with("valid") => {
                form::put(self.page, &mut self.claim, FORMAT, &local, &value, value.range());
                return ControlFlow::Continue(());
            }
            Token::ElementEnd { end: ElementEnd::Close(_, local), .. } => {
                self.table.close(self.page, &mut self.claim, &local);
                self.end();
            }
            Token::ElementEnd { end: ElementEnd::Empty, .. } => self.end(),
            Token::ElementEnd { .. } | Token::Comment { .. } => {}
            _ => return ControlFlow::Continue(()),
        }
        self.claim.end = token.span().end();
        if self.open.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    let tag = line.text.trim_start();
    tag.strip_prefix('<').filter(|name| name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '!' || c == '?'))?;
    let start = page.range_of(tag).start;
    let claim = Claim::of_line(line);
    if tag.starts_with("<?") {
        return Some(claim.ending_at(start + tag.find("?>")? + 2));
    }
    let window = start..page.text.floor_char_boundary(start + limits::STRUCTURED_BYTES);
    let mut walk = Walk { page, claim: claim.ending_at(start), open: Vec::new(), table: html::Table::default() };
    let mut reach = start;
    for token in Tokenizer::from_fragment(page.text, window.clone()).map_while(Result::ok) {
        reach = token.span().end();
        if walk.token(token).is_break() {
            break;
        }
    }
    if reach == window.end && window.end < page.text.len() {
        walk.claim.push(Item::Limit(format!("{} MiB in one XML element", limits::STRUCTURED_BYTES >> 20), start));
    }
    Some(walk.claim).filter(|claim| claim.end > start)
}
