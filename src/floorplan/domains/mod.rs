//! The shapes of the voltage domains: which blocks are neighbours, and what regions they form.

mod territory;
#[cfg(test)]
mod tests;

use petgraph::unionfind::UnionFind;
use serde::Serialize;

use self::territory::for_each_junction;
use super::Floorplan;

/// The pairs of blocks whose territories share a border, each once and in order.
#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    pub pairs: Vec<[usize; 2]>,
}

impl Neighbours {
    pub fn new(floorplan: &Floorplan) -> Self {
        let mut pairs = Vec::new();
        for_each_junction(floorplan, |[_, lower_right, upper_right, upper_left]| {
            for other in [lower_right, upper_left] {
                if let (Some(a), Some(b)) = (upper_right, other)
                    && a != b
                {
                    pairs.push([a.min(b), a.max(b)]);
                }
            }
        });
        pairs.sort_unstable();
        pairs.dedup();
        Self { pairs }
    }

    /// Each block's neighbours.
    pub fn lists(&self, blocks: usize) -> Vec<Vec<usize>> {
        let mut lists = vec![Vec::new(); blocks];
        for &[a, b] in &self.pairs {
            lists[a].push(b);
            lists[b].push(a);
        }
        lists
    }

    /// Mak and Chen's measure: the pairs whose supplies differ.
    pub fn fragmentation<S: PartialEq>(&self, supplies: &[S]) -> usize {
        let differ = |&&[a, b]: &&[usize; 2]| supplies[a] != supplies[b];
        self.pairs.iter().filter(differ).count()
    }

    /// The connected sets of blocks with one supply.
    pub fn regions<S: PartialEq>(&self, supplies: &[S]) -> Vec<Vec<usize>> {
        let mut joined = UnionFind::new(supplies.len());
        for &[a, b] in &self.pairs {
            if supplies[a] == supplies[b] {
                joined.union(a, b);
            }
        }
        let mut regions = vec![Vec::new(); supplies.len()];
        for (block, root) in joined.into_labeling().into_iter().enumerate() {
            regions[root].push(block);
        }
        regions.retain(|region| !region.is_empty());
        regions
    }
}

/// All that runs at one voltage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Domain {
    pub voltage: f64,
    pub blocks: usize,
    pub regions: usize,
    pub convex_corners: usize,
    pub concave_corners: usize,
}

impl Domain {
    pub fn corners(&self) -> usize {
        self.convex_corners + self.concave_corners
    }

    /// Ren's bound on the rectangles that tile the domain: each concave corner needs one cut.
    pub fn rectangles(&self) -> usize {
        (self.convex_corners + 3 * self.concave_corners) / 4
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Domains {
    pub fragmentation: usize,
    /// By rising voltage.
    pub by_voltage: Vec<Domain>,
}

impl Domains {
    pub fn new(floorplan: &Floorplan) -> Self {
        let voltages = floorplan.voltages();
        let supply = |voltage: f64| voltages.partition_point(|&lower| lower < voltage);
        let supplies: Vec<_> = (floorplan.blocks.iter())
            .map(|block| block.voltage.map(supply))
            .collect();
        let mut by_voltage: Vec<_> = (voltages.iter())
            .map(|&voltage| Domain {
                voltage,
                ..Domain::default()
            })
            .collect();
        let neighbours = Neighbours::new(floorplan);
        for region in neighbours.regions(&supplies) {
            if let Some(supply) = supplies[region[0]] {
                by_voltage[supply].regions += 1;
                by_voltage[supply].blocks += region.len();
            }
        }
        for_each_junction(floorplan, |owners| {
            let quarters = owners.map(|owner| supplies[owner?]);
            for turn in 0..4 {
                let [own, next, opposite, last] = [0, 1, 2, 3].map(|i| quarters[(turn + i) % 4]);
                let Some(supply) = own else { continue };
                match [next, opposite, last].map(|quarter| quarter == own) {
                    [false, _, false] => by_voltage[supply].convex_corners += 1,
                    [true, false, true] => by_voltage[supply].concave_corners += 1,
                    _ => {}
                }
            }
        });
        Self {
            fragmentation: neighbours.fragmentation(&supplies),
            by_voltage,
        }
    }

    pub fn total(&self, count: impl Fn(&Domain) -> usize) -> usize {
        self.by_voltage.iter().map(count).sum()
    }
}
