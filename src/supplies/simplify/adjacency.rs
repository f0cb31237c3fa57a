//! What a change of voltages does to the regions, judged from its surroundings alone.

pub struct Adjacency {
    pub neighbours: Vec<Vec<usize>>,
    /// The fewest blocks that a region may have.
    pub least: usize,
    /// For each block, the last exploration that reached it.
    reached: Vec<u64>,
    explorations: u64,
    region: Vec<usize>,
}

impl Adjacency {
    pub fn new(neighbours: Vec<Vec<usize>>, least: usize) -> Self {
        Self {
            reached: vec![0; neighbours.len()],
            neighbours,
            least,
            explorations: 0,
            region: Vec::new(),
        }
    }

    /// The pairs of neighbours at different voltages that have a block in `patch`.
    pub fn unlike_pairs(&mut self, patch: &[usize], voltage: impl Fn(usize) -> f64) -> usize {
        self.explorations += 1;
        let mut pairs = 0;
        for &block in patch {
            self.reached[block] = self.explorations;
            let is_new = |&&other: &&usize| self.reached[other] != self.explorations;
            let others = self.neighbours[block].iter().filter(is_new);
            pairs += others
                .filter(|&&other| voltage(other) != voltage(block))
                .count();
        }
        pairs
    }

    /// The regions that are too small, among those that hold or touch a block of `patch`.
    pub fn small_regions(&mut self, patch: &[usize], voltage: impl Fn(usize) -> f64) -> usize {
        if self.least < 2 {
            return 0;
        }
        let Self {
            neighbours,
            least,
            reached,
            explorations,
            region,
        } = self;
        let (earlier, mut small_regions) = (*explorations, 0);
        for &start in patch
            .iter()
            .flat_map(|block| neighbours[*block].iter().chain([block]))
        {
            if reached[start] > earlier {
                continue;
            }
            *explorations += 1;
            reached[start] = *explorations;
            region.clear();
            region.push(start);
            // A small region is explored whole, so whatever joins an explored one is not small.
            let (mut next, mut is_joined) = (0, false);
            while next < region.len() && region.len() < *least && !is_joined {
                for &other in &neighbours[region[next]] {
                    if voltage(other) != voltage(start) || reached[other] == *explorations {
                        continue;
                    }
                    if reached[other] > earlier {
                        is_joined = true;
                    } else {
                        reached[other] = *explorations;
                        region.push(other);
                    }
                }
                next += 1;
            }
            small_regions += usize::from(region.len() < *least && !is_joined);
        }
        small_regions
    }
}
