//! An array whose changes can be taken back.

use std::ops::Deref;

/// Reads like a slice. Every [`set`](Self::set) since the last commit can be undone.
#[derive(Clone)]
pub struct Journal<T> {
    values: Vec<T>,
    replaced: Vec<(u32, T)>,
}

impl<T: Copy> Journal<T> {
    pub fn new(values: Vec<T>) -> Self {
        Self {
            values,
            replaced: Vec::new(),
        }
    }

    #[inline]
    pub fn set(&mut self, index: usize, value: T) {
        let old = std::mem::replace(&mut self.values[index], value);
        self.replaced.push((index as u32, old));
    }

    /// The index and the replaced value of each change since the last commit, oldest first.
    #[inline]
    pub fn changes(&self) -> impl Iterator<Item = (usize, T)> {
        self.replaced
            .iter()
            .map(|&(index, old)| (index as usize, old))
    }

    #[inline]
    pub fn commit(&mut self) {
        self.replaced.clear();
    }

    #[inline]
    pub fn undo(&mut self) {
        for &(index, old) in self.replaced.iter().rev() {
            self.values[index as usize] = old;
        }
        self.replaced.clear();
    }
}

impl<T> Deref for Journal<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.values
    }
}

/// A single value whose change can be taken back.
#[derive(Clone, Copy, Default)]
pub struct Staged<T> {
    pub now: T,
    pub committed: T,
}

impl<T: Copy> Staged<T> {
    pub fn new(value: T) -> Self {
        Self {
            now: value,
            committed: value,
        }
    }

    #[inline]
    pub fn commit(&mut self) {
        self.committed = self.now;
    }

    #[inline]
    pub fn undo(&mut self) {
        self.now = self.committed;
    }
}
