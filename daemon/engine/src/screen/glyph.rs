//! How text takes up columns, and what stands in for text that must not reach the terminal.

use std::fmt::Write;

use editd_text::floor_boundary;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Look;

/// A longer grapheme is cut, so that no text makes a row slow to lay out.
const GRAPHEME_BYTES: usize = 128;

/// The smallest piece of text that is drawn, and is never split between rows.
#[derive(Clone, Copy, Debug)]
pub struct Glyph<'a> {
    pub source: &'a str,
    pub width: usize,
    form: Form,
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Itself,
    /// `^C`
    Caret(u8),
    /// `<U+202E>`
    Code(char),
    /// The window is too narrow for it.
    Mark,
}

impl<'a> Glyph<'a> {
    /// The glyph that `text` starts with.
    #[inline]
    pub fn first(text: &'a str, look: Look) -> Option<Self> {
        let mut characters = text.chars();
        let first = characters.next()?;
        let alone = &text[..first.len_utf8()];
        match common_width(first) {
            Some(width) if characters.next().is_none_or(starts_grapheme) && look.can_write(alone) => {
                Some(Self { source: alone, width, form: Form::Itself })
            }
            _ if first.is_ascii_control() => {
                Some(Self { source: alone, width: 2, form: Form::Caret(first as u8 ^ 0x40) })
            }
            _ => Self::look_up(text, first, look),
        }
    }

    fn look_up(text: &'a str, first: char, look: Look) -> Option<Self> {
        let alone = &text[..first.len_utf8()];
        let source = text[..floor_boundary(text, GRAPHEME_BYTES)].graphemes(true).next()?;
        // A first character with no width is invisible, as the bidi controls are, or would alter the cell before it.
        let is_visible = first.width().is_some_and(|width| width > 0) && !matches!(first, '\u{2028}' | '\u{2029}');
        if is_visible && look.can_write(source) {
            let width = if !look.char_widths && is_emoji(source) { source.width() } else { editd_text::width(source) };
            return Some(Self { source, width: width.max(1), form: Form::Itself });
        }
        if first.is_ascii() {
            return Some(Self { source: alone, width: 1, form: Form::Itself });
        }
        let digits = (u32::from(first).ilog2() as usize / 4 + 1).max(4);
        Some(Self { source: alone, width: digits + "<U+>".len(), form: Form::Code(first) })
    }

    /// The glyph, or a mark in its place if no row of `columns` could hold it.
    pub fn within(self, columns: usize) -> Self {
        if self.width > columns { Self { width: 1, form: Form::Mark, ..self } } else { self }
    }

    pub fn write(self, out: &mut String) {
        match self.form {
            Form::Itself => out.push_str(self.source),
            Form::Caret(letter) => out.extend(['^', letter.into()]),
            Form::Code(character) => _ = write!(out, "<U+{:04X}>", u32::from(character)),
            Form::Mark => out.push('?'),
        }
    }
}

/// Whether a grapheme is one picture made of several characters. In any script, terminals add up the characters.
fn is_emoji(grapheme: &str) -> bool {
    let is_modifier = |character| matches!(character, '\u{fe0e}' | '\u{fe0f}' | '\u{1f3fb}'..='\u{1f3ff}');
    grapheme.contains(is_modifier) || grapheme.contains('\u{200d}') && !grapheme.starts_with(char::is_alphabetic)
}

/// Spares the commonest scripts the Unicode tables. Two such characters never form one grapheme.
fn common_width(character: char) -> Option<usize> {
    match character {
        ' '..='~' | '\u{ae}'..='\u{2ff}' | '\u{370}'..='\u{482}' => Some(1),
        '、' | '。' | '\u{3041}'..='\u{3096}' | '\u{30a0}'..='\u{30ff}' | '\u{4e00}'..='\u{9fff}' => Some(2),
        '\u{ac00}'..='\u{d7a3}' => Some(2),
        _ => None,
    }
}

fn starts_grapheme(character: char) -> bool {
    character.is_ascii() || common_width(character).is_some()
}

pub fn glyphs(mut text: &str, look: Look) -> impl Iterator<Item = Glyph<'_>> {
    std::iter::from_fn(move || Glyph::first(text, look).inspect(|glyph| text = &text[glyph.source.len()..]))
}

/// The start of `text`, up to `limit` long, in which each byte is a glyph of one column.
pub fn plain_prefix(text: &str, limit: usize) -> &str {
    let bytes = text.as_bytes();
    let window = &bytes[..limit.min(bytes.len())];
    let is_plain = |byte: &u8| (b' '..=b'~').contains(byte);
    // With no early exit the usual case compiles to vector instructions.
    let all_plain = window.first().is_some_and(is_plain) && window.iter().fold(true, |all, byte| all & is_plain(byte));
    let length = if all_plain { window.len() } else { window.iter().take_while(|byte| is_plain(byte)).count() };
    let may_combine = bytes.get(length).is_some_and(|next| !next.is_ascii());
    &text[..length.saturating_sub(may_combine.into())]
}

/// The longest start of `text` that fits in `columns` of a [`Row`](super::Row), and its width.
pub fn clip(text: &str, columns: usize, look: Look) -> (&str, usize) {
    let plain = plain_prefix(text, columns).len();
    let (mut end, mut width) = (plain, plain);
    for glyph in glyphs(&text[plain..], look) {
        if width + glyph.width > columns {
            break;
        }
        end += glyph.source.len();
        width += glyph.width;
    }
    (&text[..end], width)
}

/// Like [`clip`], with an ellipsis where text is left out.
pub fn shorten(text: &str, columns: usize, look: Look) -> (String, usize) {
    match clip(text, columns, look) {
        (whole, width) if whole.len() == text.len() || columns == 0 => (whole.to_owned(), width),
        _ => {
            let (start, width) = clip(text, columns - 1, look);
            (format!("{start}{}", ellipsis(look)), width + 1)
        }
    }
}

/// One column that stands for text which is left out.
pub fn ellipsis(look: Look) -> &'static str {
    look.symbol("…", "~")
}

pub fn width(text: &str, look: Look) -> usize {
    clip(text, usize::MAX, look).1
}

/// The text as it is drawn.
pub fn harmless(text: &str, look: Look) -> String {
    let mut shown = String::with_capacity(text.len());
    glyphs(text, look).for_each(|glyph| glyph.write(&mut shown));
    shown
}

#[cfg(test)]
mod tests {
    use editd_text::Charset;

    use super::*;

    #[test]
    fn controls_and_invisible_characters_are_spelled_out() {
        let text = "\u{301}a\x1b[2J\x7f\u{9b}\u{202e}\u{2066}\u{200b}\u{2028}\u{e0001}";
        let shown = "<U+0301>a^[[2J^?<U+009B><U+202E><U+2066><U+200B><U+2028><U+E0001>";
        assert_eq!(harmless(text, Look::default()), shown);
        assert_eq!(width(text, Look::default()), shown.len());
    }

    #[test]
    fn no_control_character_is_drawn_as_itself_in_any_company() {
        let bidi = ['\u{61c}', '\u{200e}', '\u{200f}'].into_iter().chain('\u{202a}'..='\u{202e}');
        for control in ('\0'..' ').chain('\x7f'..='\u{9f}').chain(bidi).chain('\u{2066}'..='\u{2069}') {
            for before in ["", "a", "\u{600}", "👩\u{200d}"] {
                assert!(!harmless(&format!("{before}{control}\u{301}"), Look::default()).contains(control));
            }
        }
    }

    #[test]
    fn the_setting_chooses_between_grapheme_and_character_widths() {
        let by_character = Look { char_widths: true, ..Look::default() };
        for (text, whole, summed) in [("e\u{301}", 1, 1), ("❤\u{fe0f}", 2, 1), ("👍🏽", 2, 4), ("🇩🇪", 2, 2), ("👨‍👩‍👧", 2, 6)]
        {
            assert_eq!(glyphs(text, by_character).count(), 1, "{text}");
            assert_eq!((width(text, Look::default()), width(text, by_character)), (whole, summed), "{text}");
        }
    }

    #[test]
    fn the_shortcut_agrees_with_the_unicode_tables() {
        for character in (' '..='\u{ffff}').filter(|&character| common_width(character).is_some()) {
            assert_eq!(common_width(character), Some(editd_text::char_width(character)), "{character:?}");
            assert_eq!(format!("a{character}{character}a").graphemes(true).count(), 4, "{character:?}");
        }
    }

    #[test]
    fn what_a_legacy_locale_lacks_is_spelled_out() {
        let latin = Look { charset: Charset::of_locale("de_DE.ISO-8859-1"), ..Look::default() };
        assert_eq!(harmless("é?日›e\u{301}", latin), "é?<U+65E5><U+203A>e<U+0301>");
        assert_eq!(shorten("abcdef", 4, latin), ("abc~".to_owned(), 4));
    }

    #[test]
    fn clipping_keeps_glyphs_whole() {
        assert_eq!(clip("ae\u{301}日本", 5, Look::default()), ("ae\u{301}日", 4));
        assert_eq!(clip("ae\u{301}", 2, Look::default()), ("ae\u{301}", 2));
        assert_eq!(shorten("日本語", 4, Look::default()), ("日…".to_owned(), 3));
    }
}
