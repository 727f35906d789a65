//! Arranges a menu's items in pages of columns. Items run down each column, as in `ls`.

pub const GAP: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub count: usize,
    pub columns: usize,
    /// Of a full page.
    rows: usize,
}

/// The items that are shown together.
#[derive(Clone, Copy, Debug)]
pub struct Page {
    pub first: usize,
    pub count: usize,
    pub rows: usize,
}

impl Grid {
    /// When the items need more than `height` rows, one of those is left for saying so.
    pub fn new(count: usize, item_width: usize, width: usize, height: usize) -> Self {
        let columns = ((width + GAP) / (item_width + GAP)).max(1);
        let needed = count.div_ceil(columns);
        Self { count, columns, rows: if needed <= height { needed } else { height.saturating_sub(1) }.max(1) }
    }

    pub fn page_size(self) -> usize {
        self.rows * self.columns
    }

    pub fn page_of(self, index: usize) -> Page {
        let first = index - index % self.page_size();
        Page { first, count: self.page_size().min(self.count - first), rows: self.rows }
    }

    /// The item in the next column, or the first of the next row from the last column.
    pub fn right_of(self, index: usize) -> usize {
        if index + self.rows < self.count { index + self.rows } else { (index % self.rows + 1) % self.rows }
    }

    /// Undoes `right_of`.
    pub fn left_of(self, index: usize) -> usize {
        index.checked_sub(self.rows).unwrap_or_else(|| {
            let row = (index + self.rows - 1) % self.rows;
            row + (self.count - 1 - row) / self.rows * self.rows
        })
    }
}
