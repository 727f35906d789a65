//! The tests of `$if`.

use editd_protocol::Mode;

use super::variable;
use crate::editrc::notation::quoted;
use crate::settings::Settings;

/// The release of readline whose inputrc this is.
const VERSION: (u32, u32) = (8, 2);
/// `$if editd` holds in every program that uses editd. readline takes it for another program's name.
const OWN_NAME: &str = "editd";

pub fn holds(settings: &Settings, test: &str) -> Result<bool, String> {
    let (subject, rest) = test.split_at(test.find([' ', '\t', '=', '!', '<', '>']).unwrap_or(test.len()));
    let rest = rest.trim_start();
    let (operator, rest) = rest.split_at(rest.find(|other| !"=!<>".contains(other)).unwrap_or(rest.len()));
    let value = rest.split_whitespace().next().unwrap_or_default();
    let is = |text: &str| text.eq_ignore_ascii_case(value);
    let is_equal = match subject.to_ascii_lowercase().as_str() {
        "" => return Err("`$if` needs a test".into()),
        "version" => return compare_version(operator, value),
        name if operator.is_empty() => return Ok(name == OWN_NAME || subject.eq_ignore_ascii_case(&settings.program)),
        "mode" => is(if settings.state.mode == Mode::Vi { "vi" } else { "emacs" }),
        "term" => is(&settings.terminal_name) || settings.terminal_name.split('-').next().is_some_and(is),
        name => is(&variable(settings, name).ok_or_else(|| format!("no variable is named {}", quoted(subject)))?),
    };
    match operator {
        "=" | "==" => Ok(is_equal),
        "!=" => Ok(!is_equal),
        _ => Err(format!("{} compares only versions; use == or !=", quoted(operator))),
    }
}

fn compare_version(operator: &str, value: &str) -> Result<bool, String> {
    let (major, minor) = value.split_once('.').unwrap_or((value, ""));
    let minor = if minor.is_empty() { "0" } else { minor };
    let wanted = major.parse().ok().zip(minor.parse().ok());
    let order = VERSION.cmp(&wanted.ok_or_else(|| format!("{} is not a version such as 7.0", quoted(value)))?);
    match operator {
        "=" | "==" => Ok(order.is_eq()),
        "!=" => Ok(order.is_ne()),
        "<" => Ok(order.is_lt()),
        "<=" => Ok(order.is_le()),
        ">" => Ok(order.is_gt()),
        ">=" => Ok(order.is_ge()),
        _ => Err("`version` needs one of == != < <= > >=".into()),
    }
}
