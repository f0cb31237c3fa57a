//! Flat storage for lists that the inner loops walk.

use std::ops::Range;

/// Lists of different lengths in one allocation.
#[derive(Clone)]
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

    #[inline]
    pub fn range(&self, index: usize) -> Range<usize> {
        self.starts[index] as usize..self.starts[index + 1] as usize
    }

    #[inline]
    pub fn list(&self, index: usize) -> &[T] {
        &self.items[self.range(index)]
    }
}
