//! A list of numbers for each net, in two allocations.

pub struct ByNet {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl ByNet {
    /// `pairs` must yield the same nets and items each time.
    pub fn new<I: Iterator<Item = (usize, u32)>>(nets: usize, pairs: impl Fn() -> I) -> Self {
        let mut starts = vec![0_u32; nets + 1];
        pairs().for_each(|(net, _)| starts[net + 1] += 1);
        for net in 0..nets {
            starts[net + 1] += starts[net];
        }
        let (mut items, mut next) = (vec![0; starts[nets] as usize], starts.clone());
        pairs().for_each(|(net, item)| {
            items[next[net] as usize] = item;
            next[net] += 1;
        });
        Self { starts, items }
    }

    pub fn of(&self, net: usize) -> &[u32] {
        &self.items[self.starts[net] as usize..self.starts[net + 1] as usize]
    }
}
