//! Recognises the escape sequences in a prompt or a printed message.

use super::Look;
use super::glyph::{Glyph, plain_prefix};

pub const RESET: &str = "\x1b[m";
pub const LINK_END: &str = "\x1b]8;;\x1b\\";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Sets colours or attributes.
    Style,
    /// Turns them all off.
    Reset,
    LinkStart,
    LinkEnd,
    Other,
}

/// The whole sequence that `text` starts with.
pub fn first(text: &str) -> Option<(&str, Kind)> {
    let body = text.strip_prefix('\x1b')?;
    let span = |from: usize, last: u8| body.bytes().skip(from).take_while(|byte| (b' '..=last).contains(byte)).count();
    let ends_at =
        |end: usize| body.as_bytes().get(end).filter(|byte| byte.is_ascii_graphic()).map(|_| &text[..end + 2]);
    match body.bytes().next()? {
        b'[' => ends_at(1 + span(1, b'?')).map(|sequence| (sequence, control_kind(&sequence[2..]))),
        // `k` is the window title of screen and tmux.
        b']' | b'P' | b'_' | b'^' | b'X' | b'k' => {
            let end = body.find(['\x07', '\x1b'])?;
            let terminator = ["\x07", "\x1b\\"].into_iter().find(|terminator| body[end..].starts_with(terminator))?;
            let kind = match body[..end].strip_prefix("]8;").and_then(|link| link.split_once(';')) {
                Some((_, "")) => Kind::LinkEnd,
                Some(_) => Kind::LinkStart,
                None => Kind::Other,
            };
            Some((&text[..1 + end + terminator.len()], kind))
        }
        _ => ends_at(span(0, b'/')).map(|sequence| (sequence, Kind::Other)),
    }
}

fn control_kind(control: &str) -> Kind {
    match control.strip_suffix('m') {
        Some(codes) if codes.bytes().all(|byte| byte == b'0') => Kind::Reset,
        Some(codes) if codes.bytes().all(|byte| matches!(byte, b'0'..=b';')) => Kind::Style,
        _ => Kind::Other,
    }
}

/// A message as it is printed: with its rows, tabs and, if `styled`, colours. Other controls are spelled out.
pub fn printable(mut text: &str, styled: bool, look: Look) -> String {
    let mut shown = String::with_capacity(text.len() + 2);
    let mut needs_reset = false;
    let mut row_is_open = true;
    while let Some(glyph) = Glyph::first(text, look) {
        let plain = plain_prefix(text, 256);
        let mut length = glyph.source.len();
        if let Some((sequence, kind @ (Kind::Style | Kind::Reset))) = first(text) {
            length = sequence.len();
            needs_reset = styled && kind == Kind::Style;
            shown.push_str(if styled { sequence } else { "" });
        } else if !text.starts_with("\r\n") {
            row_is_open = glyph.source != "\n";
            match glyph.source {
                "\n" => shown.push_str("\r\n"),
                "\t" => shown.push('\t'),
                _ if plain.is_empty() => glyph.write(&mut shown),
                _ => {
                    length = plain.len();
                    shown.push_str(plain);
                }
            }
        }
        text = &text[length..];
    }
    shown.push_str(if needs_reset { RESET } else { "" });
    shown.push_str(if row_is_open { "\r\n" } else { "" });
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_are_found_whole() {
        let samples = [
            ("\x1b[38:5:1;4m", Kind::Style),
            ("\x1b[00m", Kind::Reset),
            ("\x1b[>4;2m", Kind::Other),
            ("\x1b(B", Kind::Other),
            ("\x1b]0;tïtle\x07", Kind::Other),
            ("\x1b]8;id=1;file:///a\x1b\\", Kind::LinkStart),
            (LINK_END, Kind::LinkEnd),
        ];
        for (sequence, kind) in samples {
            assert_eq!(first(&format!("{sequence}m> ")), Some((sequence, kind)));
        }
        for broken in ["\x1b", "\x1b[1", "\x1b[é", "\x1bé", "\x1b]0;title", "\x1b]0;a\x1b[m"] {
            assert_eq!(first(broken), None, "{broken:?}");
        }
    }

    #[test]
    fn a_message_keeps_only_colours() {
        let message = "\x1b[31ma\tb\r\n\x1b[2Jc\rd";
        assert_eq!(printable(message, true, Look::default()), "\x1b[31ma\tb\r\n^[[2Jc^Md\x1b[m\r\n");
        assert_eq!(printable(message, false, Look::default()), "a\tb\r\n^[[2Jc^Md\r\n");
        assert_eq!(printable("\x1b[1ma\n\x1b[0m", true, Look::default()), "\x1b[1ma\r\n\x1b[0m");
    }
}
