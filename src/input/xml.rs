//! XML as labelled fields: EPP's secDNS data and IANA's root-anchors.xml (RFC 7958). HTML is read alike.

use xmlparser::{ElementEnd, Token, Tokenizer};

use super::blob::{line_at, range_in};
use super::paste::Paste;
use super::{html, labelled};
use crate::limits;

pub fn read(paste: &mut Paste, at: usize) -> Option<usize> {
    let (text, line) = (paste.text, line_at(paste.text, at).0.trim_start());
    line.strip_prefix('<').filter(|tag| tag.starts_with(|c: char| c.is_ascii_alphabetic() || c == '!' || c == '?'))?;
    let start = range_in(text, line).start;
    if line.starts_with("<?") {
        return line.find("?>").map(|length| start + length + 2);
    }
    // Each open element's name, and whether it holds other elements.
    let (mut open, mut end): (Vec<(&str, bool)>, _) = (Vec::new(), None);
    let window = start..text.floor_char_boundary(start + limits::STRUCTURED_BYTES);
    let mut table = html::Table::default();
    for token in Tokenizer::from_fragment(text, window).map_while(Result::ok) {
        match token {
            Token::ElementStart { local, span, .. } => table.open(&local, span.end()),
            Token::Text { text } => table.text(&text, text.range()),
            Token::ElementEnd { end: ElementEnd::Close(_, local), .. } => table.close(paste, &local),
            _ => {}
        }
        match token {
            Token::ElementStart { local, .. } => {
                open.iter_mut().rev().take(1).for_each(|parent| parent.1 = true);
                open.push((local.as_str(), false));
            }
            Token::Attribute { local, value, .. } if local.starts_with("valid") => {
                _ = labelled::put(paste, "XML", &local, &value, value.range())
            }
            Token::Text { text: value } | Token::Cdata { text: value, .. }
                if !value.trim().is_empty()
                // Anything else between tags is left to the other readers.
                && !open.last().is_some_and(|&(name, has_children)| {
                    !has_children && (labelled::put(paste, "XML", name, &value, value.range()) || !value.contains(' '))
                }) && value.lines().any(|line| paste.looks_like_record(line)) =>
            {
                return Some(value.start()).filter(|&start| start > at);
            }
            Token::ElementEnd { end: ElementEnd::Close(..) | ElementEnd::Empty, span } => {
                // EPP puts a key's own fields inside its DS, which is not complete until the outer element ends.
                if open.pop().is_some_and(|(name, has_children)| {
                    has_children
                        && !table.is_open
                        && (name != "keyData" || open.last().is_none_or(|outer| outer.0 != "dsData"))
                }) {
                    labelled::finish(paste);
                }
                end = Some(span.end());
            }
            Token::ElementEnd { span, .. } | Token::Comment { span, .. } => end = Some(span.end()),
            _ => {}
        }
        if end.is_some() && open.is_empty() {
            break;
        }
    }
    end
}
