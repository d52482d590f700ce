//! Where lists lie in one flat array, when each is padded to whole blocks. A loop over blocks is
//! vectorised, and its end is mispredicted less often than that of a loop over entries.

use std::ops::Range;

/// The slots in a block.
pub const LANES: usize = 8;

pub struct PaddedLists {
    first_blocks: Vec<u32>,
    lengths: Vec<u32>,
}

impl PaddedLists {
    /// Empty lists, each with room for as many entries as `owners` names it.
    pub fn with_room(lists: usize, owners: impl Iterator<Item = usize>) -> Self {
        let mut lengths = vec![0u32; lists];
        for list in owners {
            lengths[list] += 1;
        }
        let mut first_blocks = vec![0];
        for (list, length) in lengths.iter_mut().enumerate() {
            first_blocks.push(first_blocks[list] + std::mem::take(length).div_ceil(LANES as u32));
        }
        Self {
            first_blocks,
            lengths,
        }
    }

    pub fn total_blocks(&self) -> usize {
        self.first_blocks[self.lengths.len()] as usize
    }

    /// Lengthens a list by one entry, and returns that entry's slot.
    pub fn push(&mut self, list: usize) -> usize {
        self.lengths[list] += 1;
        self.slots(list).end - 1
    }

    #[inline]
    pub fn blocks(&self, list: usize) -> Range<usize> {
        self.first_blocks[list] as usize..self.first_blocks[list + 1] as usize
    }

    /// A list's slots, without the padding.
    #[inline]
    pub fn slots(&self, list: usize) -> Range<usize> {
        let first = self.first_blocks[list] as usize * LANES;
        first..first + self.lengths[list] as usize
    }
}
