//! Flat storage for the lists that inner loops walk.

use std::ops::Range;

/// Lists of different lengths in one allocation.
#[derive(Clone, Debug)]
pub struct Jagged<T> {
    pub items: Vec<T>,
    starts: Vec<u32>,
}

impl<T> Jagged<T> {
    pub fn new<L: IntoIterator<Item = T>>(lists: impl IntoIterator<Item = L>) -> Self {
        let (mut items, mut starts) = (Vec::new(), vec![0]);
        for list in lists {
            items.extend(list);
            starts.push(items.len() as u32);
        }
        Self { items, starts }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn range(&self, index: usize) -> Range<usize> {
        self.starts[index] as usize..self.starts[index + 1] as usize
    }

    #[inline]
    pub fn list(&self, index: usize) -> &[T] {
        &self.items[self.range(index)]
    }
}

impl Jagged<u32> {
    /// A list for each key. `pairs` must yield the same keys and items each time.
    pub fn by_key<I: Iterator<Item = (usize, u32)>>(keys: usize, pairs: impl Fn() -> I) -> Self {
        let mut starts = vec![0_u32; keys + 1];
        pairs().for_each(|(key, _)| starts[key + 1] += 1);
        for key in 0..keys {
            starts[key + 1] += starts[key];
        }
        let (mut items, mut next) = (vec![0; starts[keys] as usize], starts.clone());
        pairs().for_each(|(key, item)| {
            items[next[key] as usize] = item;
            next[key] += 1;
        });
        Self { items, starts }
    }
}
