//! The last few values of a pure function, shared among threads.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Enough for the problems that one process plans at a time.
const KEPT: usize = 8;

type Entry<K, V> = (K, Arc<OnceLock<Arc<V>>>);

/// The entry that was used last comes last.
pub struct Memo<K, V>(Mutex<Vec<Entry<K, V>>>);

impl<K: Clone + PartialEq, V> Memo<K, V> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// Only the threads that want the same value wait while it is built.
    pub fn get(&self, key: K, build: impl FnOnce(&K) -> V) -> Arc<V> {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = entries.iter().position(|(own, _)| *own == key);
        let slot = known.map_or_else(Arc::default, |index| entries.remove(index).1);
        if entries.len() == KEPT {
            entries.remove(0);
        }
        entries.push((key.clone(), Arc::clone(&slot)));
        drop(entries);
        Arc::clone(slot.get_or_init(|| Arc::new(build(&key))))
    }
}
