//! A list whose changes can be taken back, for changes that come in long runs.

use std::ops::{Deref, Range};

/// Reads like a slice. Where a journal notes each change, this keeps a second copy.
#[derive(Clone)]
pub struct UndoList<T> {
    now: Vec<T>,
    committed: Vec<T>,
    /// Holds every index at which the two may differ.
    changed: Range<usize>,
}

const NOTHING: Range<usize> = Range {
    start: usize::MAX,
    end: 0,
};

impl<T: Copy> UndoList<T> {
    /// All the values count as changed.
    pub fn new(values: Vec<T>) -> Self {
        Self {
            changed: 0..usize::MAX,
            committed: values.clone(),
            now: values,
        }
    }

    /// The whole list, of which the caller changes only `range`.
    #[inline]
    pub fn edit(&mut self, range: Range<usize>) -> &mut Vec<T> {
        self.changed = self.changed.start.min(range.start)..self.changed.end.max(range.end);
        &mut self.now
    }

    /// The whole list, of which the caller changes the length and all from `start` on.
    #[inline]
    pub fn edit_from(&mut self, start: usize) -> &mut Vec<T> {
        self.edit(start..usize::MAX)
    }

    #[inline]
    pub fn first_change(&self) -> Option<usize> {
        (!self.changed.is_empty()).then_some(self.changed.start)
    }

    #[inline]
    pub fn commit(&mut self) {
        copy(&self.now, &mut self.committed, &mut self.changed);
    }

    #[inline]
    pub fn undo(&mut self) {
        copy(&self.committed, &mut self.now, &mut self.changed);
    }
}

#[inline]
fn copy<T: Copy>(from: &[T], to: &mut Vec<T>, changed: &mut Range<usize>) {
    let range = std::mem::replace(changed, NOTHING);
    if range.end == usize::MAX {
        to.truncate(range.start);
        to.extend_from_slice(&from[range.start..]);
    } else if !range.is_empty() {
        to[range.clone()].copy_from_slice(&from[range]);
    }
}

impl<T> Deref for UndoList<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.now
    }
}
