//! BIND's `$GENERATE start-stop[/step] owner [ttl] [class] type data`.

use std::ops::RangeInclusive;

use crate::dns::Fault;
use crate::dns::encoding::decimal;
use crate::limits;
use crate::types::Token;

enum Piece {
    Text(String),
    /// `${offset,width,base}`.
    Counter(i64, usize, char),
}

pub struct Template {
    range: RangeInclusive<u32>,
    step: usize,
    pieces: Vec<Piece>,
}

fn parse_range(text: &str) -> Option<(RangeInclusive<u32>, usize)> {
    let (bounds, step) = text.split_once('/').unwrap_or((text, "1"));
    let (start, stop) = bounds.split_once('-')?;
    Some((decimal(start)?..=decimal(stop)?, decimal(step)?)).filter(|(range, step)| !range.is_empty() && *step > 0)
}

fn parse_counter(modifiers: &str) -> Option<Piece> {
    let mut parts = modifiers.splitn(3, ',');
    let offset: i32 = parts.next()?.parse().ok()?;
    let width: u8 = parts.next().map_or(Some(0), decimal)?;
    let base = parts.next().map_or(Some('d'), |base| base.parse().ok()).filter(|&base| "doxXnN".contains(base))?;
    Some(Piece::Counter(offset.into(), width.into(), base))
}

fn parse_pieces(mut text: &str, pieces: &mut Vec<Piece>) -> Option<()> {
    while let Some(at) = text.find(['$', '\\']) {
        pieces.push(Piece::Text(text[..at].into()));
        let (piece, length) = match text[at..].chars().take(2).collect::<Vec<_>>()[..] {
            ['\\', escaped] => (Piece::Text(format!("\\{escaped}")), 1 + escaped.len_utf8()),
            ['$', '$'] => (Piece::Text("\\$".into()), 2),
            ['$', '{'] => {
                let end = text[at..].find('}')?;
                (parse_counter(&text[at + 2..at + end])?, end + 1)
            }
            ['$', ..] => (Piece::Counter(0, 0, 'd'), 1),
            _ => return None,
        };
        pieces.push(piece);
        text = &text[at + length..];
    }
    pieces.push(Piece::Text(format!("{text} ")));
    Some(())
}

fn spell(value: i64, width: usize, base: char) -> String {
    // BIND counts in 32 bits, which shows once an offset makes the value negative.
    let bits = value as u32;
    match base {
        'o' => format!("{bits:0width$o}"),
        'x' => format!("{bits:0width$x}"),
        'X' => format!("{bits:0width$X}"),
        'n' | 'N' => {
            // Nibbles in reverse, as in ip6.arpa. The width counts the dots too.
            let digits = spell(value, width.div_ceil(2), if base == 'n' { 'x' } else { 'X' });
            let dotted: String = digits.chars().rev().flat_map(|digit| [digit, '.']).collect();
            dotted[..width.max(dotted.len() - 1)].into()
        }
        _ => format!("{value:0width$}"),
    }
}

impl Template {
    pub fn parse(directive: &Token, words: &[Token]) -> Result<Self, Fault> {
        let [range_token, _, _, _, ..] = words else {
            return Err(directive.fault("needs a range, an owner, a type and data"));
        };
        let not_a_range = || range_token.fault("is not a range such as 1-254 or 0-100/5");
        let (range, step) = parse_range(range_token.text).ok_or_else(not_a_range)?;
        if u64::from(range.end() - range.start()) / step as u64 >= limits::GENERATE {
            return Err(range_token.fault(format!("is over the limit of {} records per $GENERATE", limits::GENERATE)));
        }
        let mut pieces = Vec::new();
        for word in &words[1..] {
            // Quotes only hold the data together here: BIND reads what is inside them as several words.
            let text = if word.quoted { word.text.replace("\\\"", "\"") } else { word.text.into() };
            parse_pieces(&text, &mut pieces).ok_or_else(|| word.fault("has a bad ${offset,width,base}"))?;
        }
        Ok(Self { range, step, pieces })
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.range.clone().step_by(self.step).map(|counter| {
            let text = |piece: &Piece| match *piece {
                Piece::Text(ref text) => text.clone(),
                Piece::Counter(offset, width, base) => spell(i64::from(counter) + offset, width, base),
            };
            self.pieces.iter().map(text).collect()
        })
    }
}
