//! A list of numbers that lie close together, in as few bytes each as their spread allows.

#[derive(Clone, Default)]
pub struct Column {
    first: i64,
    offsets: Offsets,
}

/// Each number less the first, modulo 2⁶⁴.
#[derive(Clone)]
enum Offsets {
    /// So many, all zero.
    None(usize),
    Short(Vec<i16>),
    Medium(Vec<i32>),
    Long(Vec<i64>),
}

impl Default for Offsets {
    fn default() -> Self {
        Self::None(0)
    }
}

impl Column {
    #[inline]
    pub fn push(&mut self, number: i64) {
        if let Offsets::None(0) = self.offsets {
            self.first = number;
        }
        let offset = number.wrapping_sub(self.first);
        while !self.offsets.try_push(offset) {
            self.offsets.widen();
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> i64 {
        self.first.wrapping_add(match &self.offsets {
            Offsets::None(_) => 0,
            Offsets::Short(offsets) => offsets[index].into(),
            Offsets::Medium(offsets) => offsets[index].into(),
            Offsets::Long(offsets) => offsets[index],
        })
    }
}

impl Offsets {
    #[inline]
    fn try_push(&mut self, offset: i64) -> bool {
        match self {
            Self::None(count) => (offset == 0).then(|| *count += 1),
            Self::Short(offsets) => offset.try_into().ok().map(|offset| offsets.push(offset)),
            Self::Medium(offsets) => offset.try_into().ok().map(|offset| offsets.push(offset)),
            Self::Long(offsets) => {
                offsets.push(offset);
                Some(())
            }
        }
        .is_some()
    }

    fn widen(&mut self) {
        *self = match self {
            Self::None(count) => Self::Short(vec![0; *count]),
            Self::Short(offsets) => Self::Medium(offsets.iter().map(|&offset| offset.into()).collect()),
            Self::Medium(offsets) => Self::Long(offsets.iter().map(|&offset| offset.into()).collect()),
            Self::Long(_) => return,
        };
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Column;

    proptest! {
        #[test]
        fn numbers_of_any_spread_come_back(first: i64, steps: Vec<(i64, u8)>) {
            let near = |&(step, shift): &(i64, u8)| first.wrapping_add(step.checked_shr(shift.into()).unwrap_or(0));
            let (numbers, mut column): (Vec<_>, _) = (steps.iter().map(near).collect(), Column::default());
            numbers.iter().for_each(|&number| column.push(number));
            prop_assert_eq!((0..numbers.len()).map(|index| column.get(index)).collect::<Vec<_>>(), numbers);
        }
    }
}
