//! Random choices that are the same on every platform and in every release.

/// The SplitMix64 sequence, after any choices that were made in advance.
#[derive(Clone, Debug)]
pub struct Random {
    state: u64,
    chosen: std::vec::IntoIter<u8>,
}

impl Random {
    /// The sequence that starts from `seed`.
    pub fn new(seed: u64) -> Self {
        Random {
            state: seed,
            chosen: Default::default(),
        }
    }

    /// Takes its choices from `bytes` while they last. A small choice takes one byte, so that
    /// changing one byte changes one choice.
    pub fn steered(bytes: &[u8]) -> Self {
        Random {
            state: 0,
            chosen: Vec::from(bytes).into_iter(),
        }
    }

    /// Any 64 bits.
    pub fn bits(&mut self) -> u64 {
        let chosen = self.chosen.by_ref().take(8).map(u64::from);
        if let Some(bits) = chosen.reduce(|bits, byte| bits << 8 | byte) {
            return bits;
        }
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// A number in `0..end`.
    pub fn below(&mut self, end: usize) -> usize {
        if end <= 256
            && let Some(byte) = self.chosen.next()
        {
            return usize::from(byte) % end;
        }
        (self.bits() % end as u64) as usize
    }

    /// A number in `low..=high`.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as usize) as i64
    }

    /// True `percent` times in a hundred.
    pub fn percent(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    /// One of `items`, which must not be empty.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of `items`, if there are any.
    pub fn choose<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items: Vec<T> = items.into_iter().collect();
        (!items.is_empty()).then(|| items.swap_remove(self.below(items.len())))
    }

    /// One of `choices`, each as likely as its weight says.
    pub fn weighted<T: Clone>(&mut self, choices: &[(usize, T)]) -> T {
        let mut ticket = self.below(choices.iter().map(|choice| choice.0).sum());
        for (weight, choice) in choices {
            match ticket.checked_sub(*weight) {
                Some(rest) => ticket = rest,
                None => return choice.clone(),
            }
        }
        unreachable!("the ticket is below the sum of the weights")
    }
}
