//! Record data with no name or type before it, as `dig +short` and registries print it.

use super::blob::{is_base64_piece, is_hex, is_wrapped_line, line_at, range_in};
use super::paste::Paste;
use crate::dns::encoding::decimal;
use crate::dns::{Owner, Record, Type};
use crate::types::Registry;

/// The type that data has by its very shape.
pub fn shape(registry: &Registry, data: &str) -> Option<Type> {
    let words: Vec<&str> = data.split_ascii_whitespace().filter(|word| !matches!(*word, "(" | ")")).take(9).collect();
    let is_number = |word: &&str| decimal::<u64>(word).is_some();
    let symbol = |rtype, field: usize, word: &str| registry.get(rtype)?.fields.get(field)?.shape.symbol_value(word);
    let is_code = |rtype, field, word: &str| decimal::<u8>(word).is_some() || symbol(rtype, field, word).is_some();
    let (&first, &second, &third, value) = (words.first()?, words.get(1)?, words.get(2)?, &words[3..]);
    let length: usize = value.iter().map(|word| word.len()).sum();
    let is_ds = is_code(Type::DS, 1, second)
        && is_code(Type::DS, 2, third)
        && value.first().is_some_and(|word| word.len() >= 8);
    if words.len() >= 8
        && registry.parse_type(first).is_some()
        && is_code(Type::DS, 1, second)
        && words[2..7].iter().all(is_number)
    {
        Some(Type::RRSIG)
    } else if decimal::<u16>(first).is_none() || length < 20 {
        None
    } else if is_ds && is_hex(value[0]) && !value[0].starts_with("AA") {
        Some(Type::DS)
    } else if second == "3"
        && is_code(Type::DNSKEY, 2, third)
        && !value.iter().all(|word| is_hex(word))
        && is_base64_piece(value[0])
    {
        Some(Type::DNSKEY)
    } else {
        (is_ds && is_base64_piece(value[0])).then_some(Type::DS)
    }
}

/// Where data that starts on the line at `at` ends, with any lines wrapped off it or held by parentheses.
pub fn extent(text: &str, at: usize, rtype: Type) -> usize {
    let (line, mut end) = line_at(text, at);
    let mut lexer = crate::zone::Lexer::new(text, at);
    if line.contains('(') && lexer.rest().is_ok() {
        return lexer.at;
    }
    let is_piece = if rtype == Type::DS { is_hex } else { is_base64_piece };
    let is_whole = |end: usize| {
        let digits: usize = text[at..end].split_ascii_whitespace().skip(3).map(str::len).sum();
        text[..end].trim_end().ends_with('=') || (rtype == Type::DS && matches!(digits, 64 | 96..))
    };
    while end - at < 8192 && !is_whole(end) && is_wrapped_line(line_at(text, end).0, is_piece) {
        end = line_at(text, end).1;
    }
    end
}

/// The type of the lines here, by the signature that follows them or the command before them.
fn expected_type(paste: &Paste, at: usize) -> Option<Type> {
    let registry = paste.reader.registry;
    let mut following =
        paste.text[at..].lines().take(16).take_while(|line| !line.trim().is_empty() && line.len() < 8192);
    let signature = following.find(|line| shape(registry, line) == Some(Type::RRSIG));
    let covered = signature.and_then(|line| registry.parse_type(line.split_ascii_whitespace().next()?));
    covered.or(paste.transcript.asked.as_ref().map(|(_, rtype)| rtype.unwrap_or(Type::A)))
}

pub fn read(paste: &mut Paste, at: usize) -> Option<usize> {
    let (line, next) = line_at(paste.text, at);
    let (rtype, end) = match shape(paste.reader.registry, line) {
        Some(rtype) => (rtype, extent(paste.text, at, rtype)),
        // Nearly any words are valid as text or as a name, so the data must also look the part.
        None if line.starts_with('"')
            || line.ends_with('.') && !line.contains(' ')
            || line.starts_with(|c: char| c.is_ascii_hexdigit()) && line.contains(|c: char| c.is_ascii_digit()) =>
        {
            let rtype = expected_type(paste, at).filter(|&rtype| (rtype == Type::TXT) == line.starts_with('"'))?;
            paste.compose(None, rtype, line).ok().map(|_| (rtype, next))?
        }
        None => return None,
    };
    let data = paste.text[at..end].trim();
    let record = paste.compose(None, rtype, data).map(|record| match &paste.transcript.asked {
        // An alias may stand between the name asked and any other data.
        Some((name, asked)) => {
            let is_certain = matches!(asked, Some(Type::DS | Type::DNSKEY | Type::CDS | Type::CDNSKEY));
            let rtype = match (rtype, asked) {
                (Type::DS, Some(Type::CDS)) | (Type::DNSKEY, Some(Type::CDNSKEY)) => asked.unwrap_or(rtype),
                _ => rtype,
            };
            Record {
                owner: name.clone(),
                owner_state: if is_certain { Owner::Given } else { Owner::Guessed },
                rtype,
                ..record
            }
        }
        None => record,
    });
    paste.add("record data without names", record, range_in(paste.text, data));
    Some(end)
}
