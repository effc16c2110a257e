//! The files in which validators track their anchors (RFC 5011): BIND's managed-keys.bind, Unbound's auto-trust-anchor
//! file, and Knot Resolver's root.keys. They look like zone files, and are not.

use crate::dns::{Type, time};
use crate::input::claim::{Certainty, Claim, Detail, Item, Reader};
use crate::input::page::{Line, Page};
use crate::zone::{Lexer, Style};

const FORMAT: &str = "tracked trust anchors";
const NEVER: Detail = Detail::InForce(i64::MAX, i64::MAX);

pub fn is_anchor_file(text: &str) -> bool {
    let head = &text[..text.floor_char_boundary(crate::limits::HAND_PASTED_BYTES)];
    ["KEYDATA", ";;state=", "; KeyTag:"].iter().any(|sign| head.contains(sign))
}

/// Most texts are spared this reader, which has to see each line before master-file syntax claims it.
pub fn for_text(text: &str) -> Option<Box<dyn Reader>> {
    is_anchor_file(text).then(|| Box::new(read) as Box<dyn Reader>)
}

/// Unbound and Knot Resolver write a key's state in a comment after it.
fn with_state_in_comment(page: &Page, line: Line) -> Option<Claim> {
    let (_, comment) =
        line.text.split_once(';').filter(|(_, comment)| comment.contains(";state=") || comment.contains("KeyTag:"))?;
    let (parsed, liberties) = page.entry(line.at, Style::default()).ok().filter(|_| line.comment().is_none())?;
    let mut claim = Claim::new(Certainty::Certain, parsed.end).with(Item::Format(FORMAT));
    claim.items.extend([Item::Entry(parsed, liberties), Item::Detail(Detail::Anchor)]);
    let state = comment.to_ascii_uppercase();
    if ["ADDPEND", "START", "REVOKED", "REMOVED"].iter().any(|untrusted| state.contains(untrusted)) {
        claim.push(Item::Detail(NEVER));
    }
    Some(claim)
}

/// BIND's KEYDATA is three times and a key, in a zone whose SOA names nobody.
fn managed_key(page: &Page, line: Line) -> Option<Claim> {
    let mut lexer = Lexer::new(page.text, line.at);
    let tokens = lexer.rest().ok()?;
    let words: Vec<&str> = tokens.iter().map(|token| token.text).collect();
    let position = words.iter().take(4).position(|word| matches!(*word, "KEYDATA" | "SOA"))?;
    let range = tokens[0].range.start..lexer.content_end;
    let owner = match &page.master.last_owner {
        Some((last, _)) if line.text.starts_with([' ', '\t']) => last.clone(),
        _ => page.master.names.resolve(words[0]).ok()?,
    };
    let mut claim =
        Claim::new(Certainty::Certain, lexer.at).with(Item::Format(FORMAT)).with(Item::Owner(Some(owner.clone())));
    match words[position..] {
        ["SOA", ".", ".", ..] => claim.push(Item::PassedOver(range)),
        ["KEYDATA", _, _, _, "0", "0", "0"] => {
            let message =
                "BIND has not been able to fetch a key that matches its anchor: this entry is only a placeholder.";
            claim.push(Item::Destroyed(message, range));
        }
        ["KEYDATA", _, trusted_from, removed_at, ref key @ ..] => {
            claim.record(FORMAT, page.compose(Some(&owner.to_string()), Type::DNSKEY, &key.join(" ")), range);
            let is_revoked = time::parse_compact(removed_at)? != 0;
            let dates = if is_revoked { NEVER } else { Detail::InForce(time::parse_compact(trusted_from)?, i64::MAX) };
            claim.items.extend([Item::Detail(Detail::Anchor), Item::Detail(dates)]);
        }
        _ => return None,
    }
    Some(claim)
}

fn read(page: &Page, line: Line) -> Option<Claim> {
    with_state_in_comment(page, line).or_else(|| managed_key(page, line))
}
