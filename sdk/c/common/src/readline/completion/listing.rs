//! Shows the matches below the line.

use std::ffi::c_int;
use std::fs::Metadata;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};

use editd_protocol::readline::Drawing;
use editd_text::harmless;

use super::files::{self, rl_filename_completion_desired};
use super::matches::{self, Matches};
use crate::boundary::count;
use crate::locale::{self, width};
use crate::readline::cells::variables;
use crate::readline::editor::{display, input, link, settings, terminal};
use crate::readline::memory::{Str, offset};
use crate::readline::variables::*;

const GAP: usize = 2;
const USUAL_COLORS: &str = "di=01;34:ln=01;36:so=01;35:pi=33:bd=01;33:cd=01;33:ex=01;32";

variables! {
    rl_completion_display_matches_hook: Option<extern "C" fn(*mut Str, c_int, c_int)> = None;
}

/// A file's name is shown without its folder.
fn label(text: &[u8]) -> String {
    let slash = text.strip_suffix(b"/").unwrap_or(text).iter().rposition(|&byte| byte == b'/');
    let start = slash.filter(|_| rl_filename_completion_desired.get() != 0).map_or(0, |slash| slash + 1);
    harmless(&locale::charset().decode(&text[start..])).into_owned()
}

pub fn is_too_long_to_show_unasked(matches: &Matches) -> bool {
    (1..=count(matches.choices.len())).contains(&rl_completion_query_items.get())
}

pub fn show(matches: &Matches) {
    display::update();
    link::draw(Drawing::Release);
    let hook = rl_completion_display_matches_hook.get().filter(|_| !matches.choices.is_empty());
    let widest = matches.each().iter().map(|text| width(&label(text))).max().unwrap_or(0);
    if let Some(hook) = hook {
        hook(matches.to_array().lend(), count(matches.choices.len()), count(widest));
        // Many hooks end by printing the prompt and the line themselves.
        link::draw(Drawing::Overwrite);
        return;
    }
    output().write("\n");
    let mut is_wanted = true;
    if is_too_long_to_show_unasked(matches) {
        output().write(&format!("Display all {} possibilities? (y or n)", matches.choices.len()));
        is_wanted = ask(false).is_some();
        output().write("\n");
    }
    if is_wanted {
        print_columns(&matches.common, matches.each().to_vec(), widest);
    }
    display::rl_on_new_line();
}

/// How many more rows the user wants to see.
fn ask(is_paging: bool) -> Option<usize> {
    loop {
        match u8::try_from(input::rl_read_key()).ok()? {
            b'y' | b'Y' | b' ' => return Some(usize::from(terminal::window().rows).max(2) - 1),
            b'\r' | b'\n' if is_paging => return Some(1),
            b'q' | b'Q' if is_paging => return None,
            b'n' | b'N' | b'\x7f' | b'\x07' => return None,
            _ => _ = display::rl_ding(),
        }
    }
}

fn print_columns(common: &[u8], mut texts: Vec<Vec<u8>>, widest: usize) {
    matches::sort(&mut texts);
    let style = Style::chosen(common, texts.len());
    let column = (widest + style.ellipsis.len()).saturating_sub(style.elided_width()) + GAP;
    let window = terminal::window();
    let chosen = settings::variable("completion-display-width").and_then(|value| value.parse().ok());
    let room = chosen.unwrap_or(usize::MAX).min(window.columns.into());
    let columns = (room.saturating_sub(1) / column).max(1);
    let rows = texts.len().div_ceil(columns);
    let mut rows_left = if settings::is_on("page-completions") { usize::from(window.rows).max(2) - 1 } else { rows };
    for row in 0..rows {
        if rows_left == 0 {
            output().write("--More--");
            let more = ask(true);
            display::_rl_erase_entire_line();
            let Some(more) = more else { return };
            rows_left = more;
        }
        let (first, step) =
            if _rl_print_completions_horizontally.get() != 0 { (row * columns, 1) } else { (row, rows) };
        let cells = texts[first..].iter().step_by(step).take(columns).map(|text| style.cell(text, column));
        output().write(&(cells.collect::<String>().trim_end().to_owned() + "\n"));
        rows_left -= 1;
    }
}

struct Style {
    /// What all labels start with, and what stands for it, if it is left out.
    prefix: String,
    ellipsis: &'static str,
    colors: String,
    colors_prefix: bool,
    colors_files: bool,
}

impl Style {
    fn chosen(common: &[u8], choices: usize) -> Self {
        let is_folder = rl_filename_completion_desired.get() != 0 && common.ends_with(b"/");
        let prefix = if choices > 1 && !is_folder { label(common) } else { String::new() };
        let is_colored = |name| settings::is_on(name) && editd_sys::paths::variable("NO_COLOR").is_none();
        let limit = offset(_rl_completion_prefix_display_length.get());
        let colors_prefix = is_colored("colored-completion-prefix");
        Self {
            ellipsis: if limit > 0 && width(&prefix) > limit.max(3) && !colors_prefix { "..." } else { "" },
            prefix,
            colors: std::env::var("LS_COLORS").unwrap_or_else(|_| USUAL_COLORS.into()),
            colors_prefix,
            colors_files: is_colored("colored-stats"),
        }
    }

    fn elided_width(&self) -> usize {
        if self.ellipsis.is_empty() { 0 } else { width(&self.prefix) }
    }

    fn paint(&self, text: &str, fits: impl Fn(&str) -> bool) -> String {
        let rules = self.colors.rsplit(':').filter_map(|rule| rule.split_once('='));
        let mut colors = rules.filter(|(key, color)| fits(key) && color.bytes().all(|it| b"0123456789;".contains(&it)));
        colors.next().map_or_else(|| text.into(), |(_, color)| format!("\x1b[{color}m{text}\x1b[0m"))
    }

    fn cell(&self, text: &[u8], column: usize) -> String {
        let label = label(text);
        let file = |follows_links| {
            (rl_filename_completion_desired.get() != 0).then(|| files::metadata(text, follows_links))?
        };
        let (kind, mark) = match file(false).map(|file| kind_of(&file)) {
            Some(("ln", _)) if file(true).is_some_and(|file| file.is_dir()) && rl_visible_stats.get() == 0 => {
                ("ln", "/")
            }
            kind => kind.unwrap_or_default(),
        };
        let is_marked = rl_visible_stats.get() != 0 || mark == "/" && _rl_complete_mark_directories.get() != 0;
        let mark = if is_marked && !label.ends_with('/') { mark } else { "" };
        let is_split = self.colors_prefix || !self.ellipsis.is_empty();
        let (start, rest) = label.split_at_checked(self.prefix.len()).filter(|_| is_split).unwrap_or(("", &label));
        let start = if self.ellipsis.is_empty() { start } else { self.ellipsis };
        let padding = " ".repeat(column.saturating_sub(width(start) + width(rest) + mark.len()).max(1));
        let has_ending = |key: &str| kind == "fi" && key.strip_prefix('*').is_some_and(|end| label.ends_with(end));
        let rest = self.paint(rest, |key| self.colors_files && (key == kind || has_ending(key)));
        self.paint(start, |key| self.colors_prefix && key == "so") + &rest + mark + &padding
    }
}

/// Its key in `LS_COLORS`, and its mark.
fn kind_of(file: &Metadata) -> (&'static str, &'static str) {
    match file.file_type() {
        kind if kind.is_dir() => ("di", "/"),
        kind if kind.is_symlink() => ("ln", "@"),
        kind if kind.is_socket() => ("so", "="),
        kind if kind.is_fifo() => ("pi", "|"),
        kind if kind.is_char_device() => ("cd", "%"),
        kind if kind.is_block_device() => ("bd", "#"),
        _ if file.permissions().mode() & 0o111 != 0 => ("ex", "*"),
        _ => ("fi", ""),
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rl_display_match_list(matches: *const Str, length: c_int, widest: c_int) {
    // SAFETY: by the interface, `length` matches follow what they have in common.
    let text = |index| unsafe { *matches.add(index) }.bytes().to_vec();
    display::rl_crlf();
    print_columns(&text(0), (1..=offset(length)).map(text).collect(), offset(widest));
}
