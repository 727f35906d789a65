//! Times and lengths of time, as people write and read them. All are in milliseconds.

use jiff::civil::{Date, DateTime, Time, Weekday};
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp, Zoned};

const SECOND: u64 = 1000;
const MINUTE: u64 = 60 * SECOND;
const HOUR: u64 = 60 * MINUTE;
const DAY: u64 = 24 * HOUR;
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Reads a point in time, in the local zone unless it names another.
pub fn parse_time(text: &str) -> Result<i64, String> {
    // Scripts pass seconds, which need no zone to be loaded.
    epoch_seconds(text).or_else(|| time_at(text.trim(), &Zoned::now())).ok_or_else(|| {
        "write a time such as 2h, '3 days ago', yesterday, monday, 14:30, 2025-03-01, '2025-03-01 14:30' or @1700000000"
            .to_owned()
    })
}

/// A small bare number is more likely an age that lacks its unit than a time in 1970.
fn epoch_seconds(text: &str) -> Option<i64> {
    let number = text.strip_prefix('@').or((text.split('.').next()?.len() >= 9).then_some(text))?;
    Some(Timestamp::from_millisecond(i64::try_from(decimal_seconds(number)?).ok()?).ok()?.as_millisecond())
}

fn decimal_seconds(text: &str) -> Option<u64> {
    let seconds: f64 = text.parse().ok().filter(|_| text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))?;
    Some((seconds * 1000.0).round() as u64)
}

fn time_at(text: &str, now: &Zoned) -> Option<i64> {
    if let Ok(exact) = text.parse::<Timestamp>() {
        return Some(exact.as_millisecond());
    }
    let lower = text.to_lowercase();
    let time = if lower == "now" {
        now.clone()
    } else if let Some(civil) = text.parse().ok().filter(|_| text.contains('-')).or_else(|| day_and_time(&lower, now)) {
        DateTime::to_zoned(civil, now.time_zone().clone()).ok()?
    } else {
        now.checked_sub(age(&lower)?).ok()?
    };
    Some(time.timestamp().as_millisecond())
}

/// `yesterday`, `9:30` or `monday 9:30`.
fn day_and_time(text: &str, now: &Zoned) -> Option<DateTime> {
    let (day, time) = match text.rsplit_once(' ').unwrap_or(("today", text)) {
        (day, clock) if clock.contains(':') => (day, format!("{}{clock}", if clock.find(':')? < 2 { "0" } else { "" })),
        _ => (text, Time::midnight().to_string()),
    };
    Some(named_day(day.trim(), now.date())?.to_datetime(time.parse().ok()?))
}

fn named_day(name: &str, today: Date) -> Option<Date> {
    match name {
        "today" => Some(today),
        "yesterday" => today.yesterday().ok(),
        _ if name.contains('-') => name.parse().ok(),
        _ => {
            let (from, name) = name.strip_prefix("last ").map_or((today.tomorrow().ok()?, name), |name| (today, name));
            let index = WEEKDAYS.iter().position(|day| name.len() >= 3 && day.starts_with(name))?;
            from.nth_weekday(-1, Weekday::from_monday_zero_offset(index as i8).ok()?).ok()
        }
    }
}

/// `2h`, `3 days ago` or `last week`.
fn age(text: &str) -> Option<Span> {
    let one = ["last ", "a ", "an "].iter().find_map(|word| text.strip_prefix(word)).map(|unit| format!("1 {unit}"));
    one.as_deref().unwrap_or(text).parse().ok().map(Span::abs)
}

/// Reads a length of time such as `250ms` or `1m 30s`; a bare number is seconds.
pub fn parse_duration(text: &str) -> Result<u64, String> {
    let with_units = || u64::try_from(text.parse::<jiff::SignedDuration>().ok()?.as_millis()).ok();
    decimal_seconds(text).or_else(with_units).ok_or_else(|| "write a length such as 250ms, 1.5s or '2m 10s'".to_owned())
}

/// `2025-03-01 14:30:00`.
pub fn show_time(time_ms: i64, zone: &TimeZone) -> String {
    Timestamp::from_millisecond(time_ms)
        .map_or_else(|_| "?".to_owned(), |time| zone.to_datetime(time).strftime("%Y-%m-%d %H:%M:%S").to_string())
}

/// In the largest unit that fits, as in `250ms`, `1.5s` or `12m`.
pub fn show_duration(length_ms: u64) -> String {
    match [(DAY, "d"), (HOUR, "h"), (MINUTE, "m"), (SECOND, "s")].into_iter().find(|&(unit, _)| length_ms >= unit) {
        None => format!("{length_ms}ms"),
        Some((unit, name)) if length_ms < 10 * unit => {
            format!("{}.{}{name}", length_ms / unit, length_ms * 10 / unit % 10)
        }
        Some((unit, name)) => format!("{}{name}", length_ms / unit),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_the_local_zone() {
        let zone = TimeZone::fixed(jiff::tz::offset(2));
        // A Wednesday.
        let now = jiff::civil::date(2025, 3, 12).at(15, 0, 0, 0).to_zoned(zone.clone()).unwrap();
        for (text, expected) in [
            ("now", "2025-03-12 15:00:00"),
            ("90m", "2025-03-12 13:30:00"),
            ("3 days ago", "2025-03-09 15:00:00"),
            ("1y 2mo", "2024-01-12 15:00:00"),
            ("last week", "2025-03-05 15:00:00"),
            ("an hour ago", "2025-03-12 14:00:00"),
            ("today", "2025-03-12 00:00:00"),
            ("Yesterday 9:05", "2025-03-11 09:05:00"),
            ("14:30", "2025-03-12 14:30:00"),
            ("mon", "2025-03-10 00:00:00"),
            ("wednesday", "2025-03-12 00:00:00"),
            ("last wednesday", "2025-03-05 00:00:00"),
            ("2024-02-29", "2024-02-29 00:00:00"),
            ("2024-02-29 8:15", "2024-02-29 08:15:00"),
            ("2024-02-29T08:15:30Z", "2024-02-29 10:15:30"),
        ] {
            assert_eq!(time_at(text, &now).map(|time| show_time(time, &zone)).as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn what_is_ambiguous_is_refused() {
        assert_eq!(parse_time("1700000000.25"), Ok(1_700_000_000_250));
        assert_eq!(parse_time("@5"), Ok(5000));
        for text in ["", "30", "2024", "01/02/2024", "2025-02-30", "1700000000000", "soon", "25:00", "@inf"] {
            assert!(parse_time(text).is_err(), "{text}");
        }
    }

    #[test]
    fn lengths_are_read_and_shown() {
        assert_eq!(["250ms", "1.5", "2m 10s"].map(parse_duration), [Ok(250), Ok(1500), Ok(130_000)]);
        assert!(parse_duration("-1s").is_err());
        assert_eq!([0, 999, 1590, 59_999, 720_000].map(show_duration), ["0ms", "999ms", "1.5s", "59s", "12m"]);
    }
}
