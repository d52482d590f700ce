//! The greatest of some changing keys. Unlike a binary heap, an update takes no branch that
//! depends on the keys, and Figure 2 does little else.

use std::hint::select_unpredictable;

/// A complete binary tree whose leaves hold the keys, and each other node its children's greater.
pub struct Tournament {
    keys: Vec<u64>,
    winners: Vec<u32>,
}

impl Tournament {
    pub fn new(keys: impl ExactSizeIterator<Item = u64>) -> Self {
        let nodes = 2 * keys.len().max(1);
        let mut tree = Self {
            keys: vec![0; nodes],
            winners: vec![0; nodes],
        };
        for (index, key) in keys.enumerate() {
            tree.set(index, key);
        }
        tree
    }

    /// The index and value of a greatest key.
    #[inline]
    pub fn top(&self) -> (usize, u64) {
        (self.winners[1] as usize, self.keys[1])
    }

    #[inline]
    pub fn set(&mut self, index: usize, mut key: u64) {
        let mut node = self.keys.len() / 2 + index;
        let mut winner = index as u32;
        while node > 1 {
            (self.keys[node], self.winners[node]) = (key, winner);
            let loses = self.keys[node ^ 1] > key;
            key = select_unpredictable(loses, self.keys[node ^ 1], key);
            winner = select_unpredictable(loses, self.winners[node ^ 1], winner);
            node /= 2;
        }
        (self.keys[1], self.winners[1]) = (key, winner);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_top_is_a_greatest_key_at_any_size() {
        for size in 1..20 {
            let mut keys: Vec<u64> = (0..size).map(|index| 1 + index * 7 % 5).collect();
            let mut tree = Tournament::new(keys.iter().copied());
            for step in 0..100 {
                let (index, key) = tree.top();
                assert_eq!((keys[index], Some(&key)), (key, keys.iter().max()));
                let changed = if step % 2 == 0 {
                    index
                } else {
                    (step % size) as usize
                };
                keys[changed] = 1 + step * 37 % 11;
                tree.set(changed, keys[changed]);
            }
        }
    }
}
