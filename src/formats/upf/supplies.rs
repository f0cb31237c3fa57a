//! Which supply ports, nets and sets are the same supply.

use std::collections::HashMap;

#[derive(Default)]
pub struct Supplies {
    by_name: HashMap<String, usize>,
    /// Disjoint sets, each led by its least.
    leaders: Vec<usize>,
}

impl Supplies {
    pub fn join(&mut self, a: &str, b: &str) {
        let (a, b) = (self.identity(a), self.identity(b));
        self.leaders[a.max(b)] = a.min(b);
    }

    /// Equal for names that are joined. A supply set stands for its power net.
    pub fn identity(&mut self, name: &str) -> usize {
        let name = name.strip_suffix(".power").unwrap_or(name);
        let mut supply = *self.by_name.entry(name.into()).or_insert_with(|| {
            self.leaders.push(self.leaders.len());
            self.leaders.len() - 1
        });
        while self.leaders[supply] != supply {
            self.leaders[supply] = self.leaders[self.leaders[supply]];
            supply = self.leaders[supply];
        }
        supply
    }
}
