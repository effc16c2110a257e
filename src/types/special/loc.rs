//! LOC (RFC 1876).

use crate::dns::encoding::{decimal, u32_at};
use crate::dns::{Fault, Field};
use crate::types::layout::fixed;
use crate::types::tokens::{Token, Tokens};

const EQUATOR: i64 = 1 << 31;
/// Thousandths of a second of arc.
const DEGREE: i64 = 3_600_000;
/// Altitudes count centimetres from 100 km below the reference spheroid.
const ALTITUDE_BASE: i64 = 10_000_000;

pub fn measure(rest: &[u8]) -> Result<usize, Fault> {
    // Only version 0 has a known layout.
    if rest.first().is_some_and(|&version| version != 0) { Ok(rest.len()) } else { fixed(rest, 16) }
}

/// A decimal number as a count of its smallest unit: "1.5" with two places is 150.
fn fixed_point(text: &str, places: usize) -> Option<i64> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    (fraction.len() <= places && whole.len() + fraction.len() > 0)
        .then(|| decimal(&format!("{whole}{fraction:0<places$}")))?
}

fn centimetres(token: &Token) -> Option<i64> {
    let text = token.text.strip_suffix(['m', 'M']).unwrap_or(token.text);
    match text.strip_prefix('-') {
        Some(depth) => fixed_point(depth, 2).map(|value| -value),
        None => fixed_point(text.strip_prefix('+').unwrap_or(text), 2),
    }
}

fn scan_angle(tokens: &mut Tokens, max_degrees: i64, [positive, negative]: [&str; 2]) -> Result<u32, Fault> {
    let degrees = tokens.word()?;
    let mut angle = degrees.number(max_degrees as u64)? as i64 * DEGREE;
    let is_number =
        |tokens: &Tokens| tokens.peek().is_some_and(|token| !token.text.starts_with(|c: char| c.is_ascii_alphabetic()));
    if is_number(tokens) {
        angle += tokens.word()?.number(59)? as i64 * 60_000;
    }
    if is_number(tokens) {
        let seconds = tokens.word()?;
        let value = fixed_point(seconds.text, 3).filter(|&value| value < 60_000);
        angle += value.ok_or_else(|| seconds.fault("is not from 0 to 59.999 seconds"))?;
    }
    if angle > max_degrees * DEGREE {
        return Err(degrees.fault("degrees is the most, and this goes past it"));
    }
    match tokens.word()? {
        side if side.text.eq_ignore_ascii_case(positive) => Ok((EQUATOR + angle) as u32),
        side if side.text.eq_ignore_ascii_case(negative) => Ok((EQUATOR - angle) as u32),
        side => Err(side.fault(format!("is neither {positive} nor {negative}"))),
    }
}

pub fn scan(tokens: &mut Tokens) -> Result<Vec<u8>, Fault> {
    let latitude = scan_angle(tokens, 90, ["N", "S"])?;
    let longitude = scan_angle(tokens, 180, ["E", "W"])?;
    let token = tokens.word()?;
    let altitude = centimetres(token).and_then(|height| u32::try_from(height.checked_add(ALTITUDE_BASE)?).ok());
    let altitude = altitude.ok_or_else(|| token.fault("is not an altitude from -100000 to 42849672.95 metres"))?;
    // Version 0, then the defaults: 1 m in size, 10 km and 10 m in precision.
    let mut out = vec![0, 0x12, 0x16, 0x13];
    for size in &mut out[1..] {
        if tokens.peek().is_some() {
            let token = tokens.word()?;
            let value = centimetres(token).filter(|value| (0..=9_000_000_000).contains(value));
            let value = value.ok_or_else(|| token.fault("is not from 0 to 90000000 metres"))?;
            let exponent = value.checked_ilog10().unwrap_or(0);
            *size = ((value / 10i64.pow(exponent)) << 4) as u8 | exponent as u8;
        }
    }
    out.extend([latitude, longitude, altitude].iter().flat_map(|value| value.to_be_bytes()));
    Ok(out)
}

fn metres(centimetres: i64) -> String {
    format!("{}{}.{:02}m", if centimetres < 0 { "-" } else { "" }, centimetres.abs() / 100, centimetres.abs() % 100)
}

/// Size, the two precisions, latitude, longitude and altitude, in wire order.
fn values(bytes: &[u8]) -> Option<[String; 6]> {
    let size = |at: usize| {
        let (mantissa, exponent) = (bytes[at] >> 4, bytes[at] & 15);
        (bytes[at] == 0 || ((1..=9).contains(&mantissa) && exponent <= 9))
            .then(|| metres(i64::from(mantissa) * 10i64.pow(exponent.into())))
    };
    let angle = |at: usize, max_degrees: i64, sides: [char; 2]| {
        let offset = i64::from(u32_at(bytes, at)?) - EQUATOR;
        let (a, side) = (offset.abs(), sides[usize::from(offset < 0)]);
        (a <= max_degrees * DEGREE)
            .then(|| format!("{} {} {}.{:03} {side}", a / DEGREE, a / 60_000 % 60, a / 1000 % 60, a % 1000))
    };
    let altitude = metres(i64::from(u32_at(bytes, 12).filter(|_| bytes[0] == 0)?) - ALTITUDE_BASE);
    Some([size(1)?, size(2)?, size(3)?, angle(4, 90, ['N', 'S'])?, angle(8, 180, ['E', 'W'])?, altitude])
}

pub fn print(bytes: &[u8]) -> Option<String> {
    let mut values = values(bytes)?;
    values.rotate_left(3);
    Some(values.join(" "))
}

pub fn fields(bytes: &[u8], base: usize) -> Vec<Field> {
    const SIZE: &str = "Centimetres: the first hex digit times ten to the power of the second.";
    const ANGLE: &str = "Thousandths of a second of arc, with 2^31 as zero.";
    let layout = [
        ("Version", 0..1, "Always 0."),
        ("Size", 1..2, SIZE),
        ("Horizontal precision", 2..3, SIZE),
        ("Vertical precision", 3..4, SIZE),
        ("Latitude", 4..8, ANGLE),
        ("Longitude", 8..12, ANGLE),
        ("Altitude", 12..16, "Centimetres above a level 100 km below the WGS 84 spheroid."),
    ];
    let Some(values) = values(bytes) else { return Vec::new() };
    let values = std::iter::once("0".to_owned()).chain(values);
    layout
        .into_iter()
        .zip(values)
        .map(|((label, at, why), value)| {
            Field::new(label, base + at.start..base + at.end, value).explained(why, "RFC 1876 2")
        })
        .collect()
}
