//! The program's view of the line. Positions count characters.

use editd_protocol::Request;
use libc::wchar_t;

use crate::text::{LineInfo, Unit};

/// Room from the start, so that pointers into a line of usual length stay good.
const ROOM: usize = 1024;

pub struct Line {
    /// Zeros follow the line, up to its capacity.
    wide: Vec<wchar_t>,
    /// Where the cursor and the end are. Some programs write to it, and to the characters.
    wide_view: LineInfo<wchar_t>,
    narrow: Vec<u8>,
    narrow_view: LineInfo<u8>,
    /// `EL_RESIZE`'s function has yet to be told.
    pub has_moved: bool,
}

impl Line {
    pub fn new() -> Self {
        let (wide, narrow) = (vec![0; ROOM], Vec::with_capacity(ROOM));
        let (wide_view, narrow_view) = (LineInfo::of(&wide[..0], 0), LineInfo::of(&narrow, 0));
        Self { wide, wide_view, narrow, narrow_view, has_moved: false }
    }

    pub fn len(&self) -> usize {
        self.wide_view.offset(self.wide_view.lastchar).unwrap_or(0).min(self.wide.len() - 1)
    }

    pub fn cursor(&self) -> usize {
        self.wide_view.offset(self.wide_view.cursor).unwrap_or(0).min(self.len())
    }

    pub fn set_cursor(&mut self, cursor: usize) {
        self.wide_view = LineInfo::of(&self.wide[..self.len()], cursor.min(self.len()));
    }

    pub fn before_cursor(&self) -> String {
        wchar_t::decode(&self.wide[..self.cursor()])
    }

    /// The text, and the cursor as the protocol counts it.
    pub fn contents(&self) -> (String, u32) {
        (wchar_t::decode(&self.wide[..self.len()]), self.before_cursor().len() as u32)
    }

    pub fn as_request(&self) -> Request {
        let (text, cursor) = self.contents();
        Request::SetLine { text, cursor }
    }

    /// `cursor` counts bytes of `text`.
    pub fn set(&mut self, text: &str, cursor: usize) {
        self.replace(0..self.len(), text);
        self.set_cursor(text.get(..cursor).unwrap_or(text).chars().count());
    }

    pub fn clear(&mut self) {
        self.set("", 0);
    }

    /// Leaves the cursor after the new text.
    pub fn replace(&mut self, range: std::ops::Range<usize>, text: &str) {
        let (start, old_length, new) = (range.start, self.len(), wchar_t::encode(text));
        let length = old_length - range.len() + new.len();
        if length >= self.wide.len() {
            self.wide.resize(length * 2, 0);
            self.has_moved = true;
        }
        self.wide.copy_within(range.end..old_length, start + new.len());
        self.wide[start..start + new.len()].copy_from_slice(&new);
        self.wide[length..=length.max(old_length)].fill(0);
        self.wide_view = LineInfo::of(&self.wide[..length], start + new.len());
    }

    /// Puts `text` in place of so many characters before the cursor.
    pub fn replace_before_cursor(&mut self, count: usize, text: &str) {
        self.replace(self.cursor().saturating_sub(count)..self.cursor(), text);
    }

    /// The wide view follows later changes; the narrow one is a copy.
    pub fn view<U: Unit>(&mut self) -> *const LineInfo<U> {
        if U::IS_WIDE {
            return (&raw mut self.wide_view).cast();
        }
        let (before, after) = self.wide[..self.len()].split_at(self.cursor());
        self.narrow.clear();
        self.narrow.extend(wchar_t::to_bytes(before));
        let cursor = self.narrow.len();
        self.narrow.extend(wchar_t::to_bytes(after).into_iter().chain([0]));
        self.narrow_view = LineInfo::of(&self.narrow[..self.narrow.len() - 1], cursor);
        (&raw mut self.narrow_view).cast()
    }
}
