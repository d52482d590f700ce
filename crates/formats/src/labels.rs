//! Vertex labels, spelled as in the file, and their ids in order of appearance.

use std::fmt::Write;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Debug, Default)]
pub struct Labels {
    text: String,
    ends: Vec<usize>,
    /// For a label that is a plain small number, its id plus 1.
    by_number: Vec<u32>,
    by_hash: HashTable<u32>,
}

/// The number that a label spells, if it is the usual way to spell it: `007` is not 7.
#[inline]
fn plain_number(label: &str) -> Option<usize> {
    let digits = label.as_bytes();
    if digits.is_empty() || digits.len() > 9 || digits[0] == b'0' && digits.len() > 1 {
        return None;
    }
    digits.iter().try_fold(0, |number, &digit| {
        digit
            .is_ascii_digit()
            .then(|| 10 * number + usize::from(digit - b'0'))
    })
}

fn spelled<'a>(text: &'a str, ends: &[usize], id: u32) -> &'a str {
    let start = if id == 0 { 0 } else { ends[id as usize - 1] };
    &text[start..ends[id as usize]]
}

impl Labels {
    /// No labels yet; numbers below `fast_below` will be looked up directly.
    pub fn new(fast_below: usize) -> Self {
        Self {
            by_number: vec![0; fast_below],
            ..Self::default()
        }
    }

    /// The labels `first`, `first + 1` and so on.
    pub fn numbered(count: usize, first: usize) -> Self {
        let mut labels = Self::new(first + count);
        for number in first..first + count {
            labels.intern_number(number);
        }
        labels
    }

    /// These labels in order, if they are distinct.
    pub fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut labels = Self::default();
        names
            .zip(0..)
            .all(|(name, id)| !name.is_empty() && labels.intern(name) == id)
            .then_some(labels)
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// All labels, one after another.
    pub(crate) fn joined(&self) -> &str {
        &self.text
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn get(&self, id: u32) -> &str {
        spelled(&self.text, &self.ends, id)
    }

    #[inline]
    pub fn find(&self, label: &str) -> Option<u32> {
        match plain_number(label).and_then(|number| self.by_number.get(number)) {
            Some(entry) => entry.checked_sub(1),
            None => self
                .by_hash
                .find(FxBuildHasher.hash_one(label), |&id| self.get(id) == label)
                .copied(),
        }
    }

    /// The label's id; a new one if it has none.
    #[inline]
    pub fn intern(&mut self, label: &str) -> u32 {
        self.find(label).unwrap_or_else(|| self.add(label))
    }

    /// The number that a label spells, if [`Self::intern_numbers`] can take it.
    #[inline]
    pub fn small_number(&self, label: &str) -> Option<u32> {
        plain_number(label)
            .filter(|&number| number < self.by_number.len())
            .map(|number| number as u32)
    }

    /// Turns pairs of small numbers into their labels' ids. Looking many up at once lets their
    /// cache misses overlap, which are most of the time that a large edge list takes.
    pub fn intern_numbers(&mut self, pairs: &mut [(u32, u32)]) {
        let entry = |number: u32| self.by_number[number as usize];
        let entries: Vec<_> = pairs
            .iter()
            .map(|&(tail, head)| [entry(tail), entry(head)])
            .collect();
        for ((tail, head), entries) in pairs.iter_mut().zip(entries) {
            for (number, entry) in [tail, head].into_iter().zip(entries) {
                *number = entry
                    .checked_sub(1)
                    .unwrap_or_else(|| self.intern_number(*number as usize));
            }
        }
    }

    fn intern_number(&mut self, number: usize) -> u32 {
        if self.by_number[number] == 0 {
            _ = write!(self.text, "{number}");
            self.ends.push(self.text.len());
            self.by_number[number] = self.ends.len() as u32;
        }
        self.by_number[number] - 1
    }

    fn add(&mut self, label: &str) -> u32 {
        let id = self.len() as u32;
        self.text.push_str(label);
        self.ends.push(self.text.len());
        match plain_number(label).and_then(|number| self.by_number.get_mut(number)) {
            Some(entry) => *entry = id + 1,
            None => {
                let hash = |&id: &u32| FxBuildHasher.hash_one(spelled(&self.text, &self.ends, id));
                self.by_hash.insert_unique(hash(&id), id, hash);
            }
        }
        id
    }
}
