//! Styles, reduced to what the terminal and the user allow.

use std::io::Write;

use editd_protocol::{Color, Style};

use super::capabilities::Capability;
use super::{Look, Terminal};

pub const PLAIN: Style = Style {
    foreground: None,
    background: None,
    bold: false,
    dim: false,
    italic: false,
    underline: false,
    reverse: false,
};
pub const DIM: Style = Style { dim: true, ..PLAIN };

const GREY: Color = Color::Indexed(8);

pub fn adapt(style: Style, terminal: &Terminal, look: Look) -> Style {
    if style == PLAIN || !terminal.is_ansi() {
        return PLAIN;
    }
    let colors = if look.color { terminal.colors } else { 0 };
    let mut adapted = Style {
        foreground: style.foreground.and_then(|color| reduce(color, colors)),
        background: style.background.and_then(|color| reduce(color, colors)),
        bold: style.bold && terminal.has(Capability::Bold),
        dim: style.dim && terminal.has(Capability::Dim),
        italic: style.italic && terminal.has(Capability::Italic),
        underline: style.underline && terminal.has(Capability::Underline),
        reverse: style.reverse && terminal.has(Capability::Reverse),
    };
    // A suggestion must differ from typed text in some way.
    if style == DIM && adapted == PLAIN {
        match colors {
            16.. => adapted.foreground = Some(GREY),
            8.. => adapted.foreground = Some(Color::CYAN),
            _ => adapted.underline = terminal.has(Capability::Underline),
        }
    }
    adapted
}

/// The nearest of the terminal's colours; none where that would be black on what may be black.
fn reduce(color: Color, colors: u32) -> Option<Color> {
    let [red, green, blue] = match (color, colors) {
        (_, ..8) => return None,
        (_, 256..) | (Color::Indexed(..8), _) | (Color::Indexed(..16), 16..) => return Some(color),
        (Color::Indexed(bright @ 9..16), _) => return Some(Color::Indexed(bright - 8)),
        (Color::Indexed(cube @ 16..232), _) => [(cube - 16) / 36, (cube - 16) / 6 % 6, (cube - 16) % 6],
        (Color::Indexed(_), _) => return None,
        (Color::Rgb(red, green, blue), _) => [red, green, blue],
    };
    let half = red.max(green).max(blue) / 2;
    let index = u8::from(red > half) | u8::from(green > half) << 1 | u8::from(blue > half) << 2;
    (1..7).contains(&index).then_some(Color::Indexed(index))
}

/// Appends the sequence that sets exactly this style.
pub fn write(style: Style, out: &mut Vec<u8>) {
    out.extend_from_slice(b"\x1b[0");
    let attributes = [(style.bold, 1), (style.dim, 2), (style.italic, 3), (style.underline, 4), (style.reverse, 7)];
    for (_, code) in attributes.into_iter().filter(|&(on, _)| on) {
        out.extend([b';', b'0' + code]);
    }
    for (color, base) in [(style.foreground, 30), (style.background, 40)] {
        // Writing to a vector cannot fail.
        _ = match color {
            None => Ok(()),
            Some(Color::Indexed(index @ ..8)) => write!(out, ";{}", base + index),
            Some(Color::Indexed(index @ ..16)) => write!(out, ";{}", base + 52 + index),
            Some(Color::Indexed(index)) => write!(out, ";{};5;{index}", base + 8),
            Some(Color::Rgb(red, green, blue)) => write!(out, ";{};2;{red};{green};{blue}", base + 8),
        };
    }
    out.push(b'm');
}
