//! A hash table that numbers packed monomials, with open addressing.

/// Distinct keys of a fixed number of words, numbered in the order of their arrival.
#[derive(Clone, Debug)]
pub struct Table {
    words: usize,
    keys: Vec<u64>,
    count: usize,
    /// The numbers of the keys. The length is a power of 2, and at most a quarter is taken.
    slots: Vec<u32>,
}

impl Table {
    /// The number of a key that is not there.
    pub const ABSENT: u32 = u32::MAX;

    pub fn new(words: usize) -> Self {
        Self { words, keys: Vec::new(), count: 0, slots: vec![Self::ABSENT; 64] }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        8 * self.keys.capacity() + 4 * self.slots.len()
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[u64] {
        &self.keys[number as usize * self.words..][..self.words]
    }

    /// The number of `key`, if it is there.
    pub fn find(&self, key: &[u64]) -> Option<u32> {
        Some(self.slots[self.slot(self.words, |k| key[k])]).filter(|&number| number != Self::ABSENT)
    }

    /// The keys from this number on, one after the other.
    pub fn keys_from(&self, number: usize) -> &[u64] {
        &self.keys[number * self.words..]
    }

    /// The number of `key`, and whether it is new.
    #[inline]
    pub fn insert(&mut self, key: &[u64]) -> (u32, bool) {
        self.insert_words(self.words, |k| key[k])
    }

    /// Like [`insert`](Self::insert), for the product of two monomials. The caller checks a new one for overflow.
    #[inline(always)]
    pub fn insert_product(&mut self, a: &[u64], b: &[u64]) -> (u32, bool) {
        match self.words {
            1 => self.insert_words(1, |k| a[k] + b[k]),
            2 => self.insert_words(2, |k| a[k] + b[k]),
            words => self.insert_words(words, |k| a[k] + b[k]),
        }
    }

    #[inline(always)]
    fn insert_words(&mut self, words: usize, word: impl Fn(usize) -> u64) -> (u32, bool) {
        let slot = self.slot(words, &word);
        if self.slots[slot] != Self::ABSENT {
            return (self.slots[slot], false);
        }
        let number = self.count as u32;
        self.slots[slot] = number;
        self.keys.extend((0..words).map(word));
        self.count += 1;
        if 4 * self.count > self.slots.len() {
            self.grow();
        }
        (number, true)
    }

    /// The slot that holds the key with these words, or else the one where it belongs.
    #[inline(always)]
    fn slot(&self, words: usize, word: impl Fn(usize) -> u64) -> usize {
        let mix = |hash: u64, k| {
            let product = u128::from(hash ^ word(k)) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        };
        let mut slot = ((0..words).fold(0, mix) >> 20) as usize;
        loop {
            slot &= self.slots.len() - 1;
            let number = self.slots[slot];
            if number == Self::ABSENT {
                return slot;
            }
            let key = &self.keys[number as usize * words..][..words];
            if (0..words).all(|k| key[k] == word(k)) {
                return slot;
            }
            slot += 1;
        }
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![Self::ABSENT; 4 * self.slots.len()];
        for number in 0..self.count {
            let slot = self.slot(self.words, |k| self.keys[number * self.words + k]);
            self.slots[slot] = number as u32;
        }
    }
}
