//! Min-cut partitioning of a hypergraph into parts of about equal area.

mod bisection;
mod hypergraph;

pub use hypergraph::Hypergraph;

use crate::anneal::Random;

/// A graph is first coarsened to this many vertices a part, which keeps the time linear in its size.
const VERTICES_PER_PART: usize = 1000;

/// The part of each vertex, below `parts`. A part may stay empty.
pub fn partition(graph: &Hypergraph, parts: usize, random: &mut Random) -> Vec<usize> {
    if parts < 2 || graph.vertices() < 2 {
        return vec![0; graph.vertices()];
    }
    let enough = VERTICES_PER_PART * parts;
    if graph.vertices() > 2 * enough
        && let Some((coarse, images)) = graph.coarsened(4.0 * graph.area() / enough as f64, random)
    {
        let found = partition(&coarse, parts, random);
        return images.iter().map(|&own| found[own as usize]).collect();
    }
    let halves = [parts / 2, parts - parts / 2];
    let sides = bisection::bisect(graph, halves[0] as f64 / parts as f64, random);
    let (mut counts, mut images) = ([0; 2], Vec::new());
    for &side in &sides {
        images.push(counts[side]);
        counts[side] += 1;
    }
    let found = [0, 1].map(|side| {
        let image = |vertex: usize| (sides[vertex] == side).then_some(images[vertex] as u32);
        partition(&graph.mapped(counts[side], image), halves[side], random)
    });
    let part = |(&side, &image): (&usize, &usize)| side * halves[0] + found[side][image];
    sides.iter().zip(&images).map(part).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn graph(vertices: usize, nets: &[Vec<u32>]) -> Hypergraph {
        let nets = nets.iter().map(|net| (1, net.iter().copied()));
        Hypergraph::new(vec![1.0; vertices], nets)
    }

    fn cut(nets: &[Vec<u32>], part: impl Fn(u32) -> usize) -> usize {
        let is_cut = |net: &&Vec<u32>| net.iter().any(|&own| part(own) != part(net[0]));
        nets.iter().filter(is_cut).count()
    }

    #[test]
    fn a_small_bisection_is_within_one_net_of_brute_force() {
        for seed in 0..20 {
            let mut random = Random::new(seed, 0);
            let mut net = |pins| Vec::from_iter((0..pins).map(|_| random.below(12) as u32));
            let nets = Vec::from_iter((0..24).map(|index| net(2 + index % 2)));
            let parts = partition(&graph(12, &nets), 2, &mut random);
            assert_eq!(parts.iter().sum::<usize>(), 6);
            let even = (0..1_usize << 12).filter(|sides| sides.count_ones() == 6);
            let least = even.map(|sides| cut(&nets, |own| sides >> own & 1)).min();
            assert!(cut(&nets, |own| parts[own as usize]) <= least.unwrap() + 1);
        }
    }

    #[test]
    fn planted_parts_are_found() {
        const PARTS: u32 = 5;
        let mut random = Random::new(1, 0);
        let mut net = |index: u32| {
            // One net in fifty leaves its part.
            let parts = [index, index, index + u32::from(index.is_multiple_of(50))];
            Vec::from(parts.map(|part| random.below(600) as u32 * PARTS + part % PARTS))
        };
        let nets = Vec::from_iter((0..9000).map(&mut net));
        let parts = partition(&graph(3000, &nets), PARTS as usize, &mut random);
        let planted = cut(&nets, |own| (own % PARTS) as usize);
        assert!(cut(&nets, |own| parts[own as usize]) <= planted);
    }

    #[test]
    fn vertices_on_no_net_are_shared_out() {
        let parts = partition(&graph(9000, &[]), 3, &mut Random::new(1, 0));
        for part in 0..3 {
            let size = parts.iter().filter(|&&own| own == part).count();
            assert!((2000..4000).contains(&size), "{size}");
        }
    }
}
