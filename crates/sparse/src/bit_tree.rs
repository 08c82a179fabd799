use crate::refill;

/// A set of rows as a 64-ary tree of bits: a flip and the maximum each cost the tree's height.
#[derive(Clone, Debug, Default)]
pub struct BitTree {
    /// Where each level starts in `words`, leaves first.
    levels: Vec<usize>,
    words: Vec<u64>,
}

impl BitTree {
    /// Starts again, empty.
    pub fn reset(&mut self, rows: usize) {
        self.levels.clear();
        let mut total = 0;
        let mut width = rows.max(2);
        while width > 1 {
            width = width.div_ceil(64);
            self.levels.push(total);
            total += width;
        }
        refill(&mut self.words, total, 0);
    }

    /// Adds or removes a row.
    #[inline]
    pub fn flip(&mut self, row: u32) {
        let mut index = row as usize;
        for &start in &self.levels {
            let word = &mut self.words[start + index / 64];
            let bit = 1 << (index % 64);
            *word ^= bit;
            if *word & !bit != 0 {
                break;
            }
            index /= 64;
        }
    }

    /// Adds or removes the rows whose bits are set in these halves of words, the lower half first.
    pub(crate) fn flip_bits(&mut self, halves: &[u32]) {
        flip_words(&mut self.words, &self.levels, halves);
    }

    /// The largest row.
    #[inline]
    pub fn max(&self) -> Option<u32> {
        self.levels.iter().rev().try_fold(0, |index: u32, &start| {
            Some(index * 64 + self.words[start + index as usize].checked_ilog2()?)
        })
    }

    /// Appends all rows to `list` in increasing order, and keeps them.
    pub fn list(&self, list: &mut Vec<u32>) {
        self.list_below(self.levels.len() - 1, 0, list);
    }

    fn list_below(&self, level: usize, index: usize, list: &mut Vec<u32>) {
        let mut word = self.words[self.levels[level] + index];
        while word != 0 {
            let child = 64 * index + word.trailing_zeros() as usize;
            word &= word - 1;
            match level {
                0 => list.push(child as u32),
                _ => self.list_below(level - 1, child, list),
            }
        }
    }

    /// Removes the largest row.
    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        let row = self.max()?;
        self.flip(row);
        Some(row)
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn flip_words(words: &mut [u64], levels: &[usize], halves: &[u32]) {
    let (pairs, _) = halves.as_chunks();
    for (word, &[low, high]) in words.iter_mut().zip(pairs) {
        *word ^= u64::from(high) << 32 | u64::from(low);
    }
    let mut changed = pairs.len();
    for starts in levels.windows(2) {
        let (below, above) = words[starts[0]..].split_at_mut(starts[1] - starts[0]);
        changed = changed.div_ceil(64);
        for (word, children) in above[..changed].iter_mut().zip(below.chunks(64)) {
            let bit = |(index, &child): (usize, &u64)| u64::from(child != 0) << index;
            *word = children.iter().enumerate().map(bit).fold(0, |bits, bit| bits | bit);
        }
    }
}
