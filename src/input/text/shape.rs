//! Tells the data of a DS, a key, a signature or a TLSA record by its shape.

use super::blob::{is_base64_piece, is_hex, is_wrapped_line, line_at};
use crate::dns::Type;
use crate::dns::encoding::decimal;
use crate::dnssec::Digest;
use crate::types::Registry;

pub const HALF_A_BYTE: &str = "A digest ends in half a byte, which was left out.";

/// A digest that was cut at an odd digit, without that digit.
pub fn without_odd_digit<'a>(digest_type: &str, digest: &'a str) -> Option<&'a str> {
    // One digit over a whole digest is a typing mistake, and dropping it could hide that.
    let whole_length = Digest::from_number(decimal(digest_type)?)?.length() * 2;
    let is_cut = digest.len() % 2 == 1 && (16..whole_length).contains(&digest.len());
    (is_cut && is_hex(digest)).then(|| &digest[..digest.len() - 1])
}

/// The same for all the data of a DS.
pub fn cut_ds(data: &str) -> Option<&str> {
    let digest: String = data.split_ascii_whitespace().skip(3).collect();
    without_odd_digit(data.split_ascii_whitespace().nth(2)?, &digest).map(|_| &data[..data.len() - 1])
}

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
    } else if matches!((first, second, third), ("0" | "1" | "2" | "3", "0" | "1", "0" | "1" | "2")) && is_hex(value[0])
    {
        // As a DS it would have one of four key tags, and an algorithm that must not be used.
        Some(Type::TLSA)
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
    let is_piece = if matches!(rtype, Type::DS | Type::TLSA) { is_hex } else { is_base64_piece };
    let is_whole = |end: usize| {
        let digits: usize = text[at..end].split_ascii_whitespace().skip(3).map(str::len).sum();
        text[..end].trim_end().ends_with('=')
            || (rtype == Type::DS && matches!(digits, 64 | 96..))
            || (rtype == Type::TLSA && matches!(digits, 64 | 128))
    };
    while end - at < 8192 && !is_whole(end) && is_wrapped_line(line_at(text, end).0, is_piece) {
        end = line_at(text, end).1;
    }
    end
}
