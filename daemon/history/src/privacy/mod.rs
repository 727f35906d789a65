//! Decides which lines are not recorded.

mod secrets;

use editd_protocol::history::SkipReason;

use crate::config::Config;

/// For a line that is entered.
pub fn reason_to_skip(text: &str, config: &Config) -> Option<SkipReason> {
    let hidden = config.ignore_space && text.starts_with(' ') && !text.trim().is_empty();
    if hidden { Some(SkipReason::LeadingSpace) } else { reason_to_leave_out(text, config) }
}

/// For a line of an imported file. The program that wrote the file has had its say about leading spaces.
pub fn reason_to_leave_out(text: &str, config: &Config) -> Option<SkipReason> {
    if text.trim_start().is_empty() {
        Some(SkipReason::Blank)
    } else if config.ignore_secrets && secrets::holds_secret(text) {
        Some(SkipReason::Secret)
    } else {
        config.ignore.iter().any(|pattern| pattern.is_match(text)).then_some(SkipReason::Ignored)
    }
}
