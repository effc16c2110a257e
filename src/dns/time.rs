//! Moments, as seconds since 1970 in UTC, and durations.

use time::format_description::well_known::Rfc3339;
use time::{Date, Month, OffsetDateTime};

use super::encoding::decimal;
use super::words::{cite, count};

pub const HOUR: i64 = 3_600;
pub const DAY: i64 = 24 * HOUR;

/// Whether the calendar reaches this moment: it ends with the year 999,999.
pub fn is_representable(moment: i64) -> bool {
    moment >= 0 && OffsetDateTime::from_unix_timestamp(moment).is_ok()
}

/// `YYYYMMDDHHMMSS`, where the year may have more digits (RFC 2540 2.2).
pub fn parse_compact(text: &str) -> Option<i64> {
    let (year, rest) = text.split_at_checked(text.len().checked_sub(10).filter(|&digits| digits >= 4)?)?;
    let part = |index: usize| decimal::<u8>(rest.get(index * 2..index * 2 + 2)?);
    let date = Date::from_calendar_date(decimal(year)?, Month::try_from(part(0)?).ok()?, part(1)?).ok()?;
    Some(date.with_hms(part(2)?, part(3)?, part(4)?).ok()?.assume_utc().unix_timestamp()).filter(|&moment| moment >= 0)
}

/// RFC 3339, also with a space for the T, "UTC" or nothing for the zone, or without the time or its seconds.
pub fn parse_date(text: &str) -> Option<i64> {
    let text = text.trim().trim_end_matches("UTC").trim_end().replacen(' ', "T", 1);
    ["", "Z", ":00Z", "T00:00:00Z"]
        .iter()
        .find_map(|completion| OffsetDateTime::parse(&format!("{text}{completion}"), &Rfc3339).ok())
        .map(OffsetDateTime::unix_timestamp)
}

/// A moment as a user gives it: a date, `now`, or an offset from `now` such as `+7d`.
pub fn parse_moment(text: &str, now: i64) -> Result<i64, String> {
    let offset = |amount: &str, sign: i64| parse_duration(amount).map(|seconds| now + sign * i64::from(seconds));
    match text.trim().split_at_checked(1) {
        Some(("+", amount)) => offset(amount, 1),
        Some(("-", amount)) => offset(amount, -1),
        _ if text.trim() == "now" => Some(now),
        _ => parse_compact(text.trim()).or_else(|| parse_date(text)),
    }
    .filter(|&moment| is_representable(moment))
    .ok_or_else(|| format!("{} is not a time: write 2026-12-20T12:00:00Z, 20261220120000 or +7d", cite(text)))
}

/// Seconds, or BIND's units as in `1h30m`.
pub fn parse_duration(text: &str) -> Option<u32> {
    if text.ends_with(|c: char| c.is_ascii_digit()) || text.is_empty() {
        return decimal(text);
    }
    text.split_inclusive(|c: char| !c.is_ascii_digit()).try_fold(0u32, |total, part| {
        let (amount, unit) = part.split_at_checked(part.len() - 1)?;
        let unit = match unit {
            "s" | "S" => 1,
            "m" | "M" => 60,
            "h" | "H" => 3_600,
            "d" | "D" => 86_400,
            "w" | "W" => 604_800,
            _ => return None,
        };
        total.checked_add(decimal::<u32>(amount)?.checked_mul(unit)?)
    })
}

/// The moment nearest `now` that a 32-bit signature time can mean (RFC 4034 3.1.5, RFC 1982).
pub fn nearest(serial_time: u32, now: i64) -> i64 {
    now + i64::from(serial_time.wrapping_sub(now as u32) as i32)
}

fn spell(moment: i64, [dash, middle, colon, end]: [&str; 4]) -> String {
    let Ok(t) = OffsetDateTime::from_unix_timestamp(moment) else { return moment.to_string() };
    let (year, month, day, (hour, minute, second)) = (t.year(), u8::from(t.month()), t.day(), t.to_hms());
    format!("{year:04}{dash}{month:02}{dash}{day:02}{middle}{hour:02}{colon}{minute:02}{colon}{second:02}{end}")
}

pub fn compact(moment: i64) -> String {
    spell(moment, [""; 4])
}

pub fn rfc3339(moment: i64) -> String {
    spell(moment, ["-", "T", ":", "Z"])
}

pub fn readable(moment: i64) -> String {
    spell(moment, ["-", " ", ":", " UTC"])
}

/// A duration in the largest unit that loses little: "90 minutes", "12 days".
pub fn span(seconds: i64) -> String {
    let seconds = seconds.abs();
    let (size, unit) = [(365 * DAY, "year"), (DAY, "day"), (HOUR, "hour"), (60, "minute")]
        .into_iter()
        .find(|&(size, _)| seconds >= 2 * size || seconds == size)
        .unwrap_or((1, "second"));
    count((seconds / size) as usize, unit)
}

/// The same rounded up, for a wait that must not be cut short.
pub fn span_at_least(seconds: u32) -> String {
    let unit = [DAY, HOUR, 60].into_iter().find(|&unit| i64::from(seconds) >= 2 * unit).unwrap_or(1);
    let rounded = (i64::from(seconds) + unit - 1) / unit * unit;
    if unit == DAY { count((rounded / DAY) as usize, "day") } else { span(rounded) }
}

/// "in 12 days", "3 hours ago".
pub fn relative(moment: i64, now: i64) -> String {
    match moment - now {
        0 => "at this very second".into(),
        ahead @ 1.. => format!("in {}", span(ahead)),
        behind => format!("{} ago", span(behind)),
    }
}

/// "2027-01-01 00:00:00 UTC (in 12 days)".
pub fn dated(moment: i64, now: i64) -> String {
    format!("{} ({})", readable(moment), relative(moment, now))
}
