//! Which sets of sinks may share a subtree, and where subtrees may meet.

use crate::routing::router::{Grid, Tile, Tree};

/// So many sinks, or clusters of sinks, are combined in every way.
const MOST_CLUSTERS: usize = 5;
/// In a larger net, so many of the latest sinks are clusters of their own.
const SINGLED_OUT: usize = 2;

/// A set of sinks. It comes after its parts, and the last holds all.
pub(super) enum Group {
    Sink(usize),
    /// The ways in which it splits into two groups.
    Splits(Vec<[usize; 2]>),
}

/// The groups, and the tiles besides those of pins and sites in which two may be joined.
/// The first pin of `route` is the driver, and `sinks` lists the others from the latest on.
pub(super) fn groups_and_forks(
    grid: &Grid,
    route: &Tree,
    sinks: &[usize],
) -> (Vec<Group>, Vec<Tile>) {
    let mut groups = Vec::from_iter((0..sinks.len()).map(Group::Sink));
    let mut forks = Vec::new();
    if sinks.len() <= MOST_CLUSTERS {
        combine(&mut groups, sinks);
        // Hanan's points.
        let places = || (route.pins.iter()).map(|&node| grid.place(route.nodes[node].tile));
        forks.extend(places().flat_map(|[x, _]| places().map(move |[_, y]| grid.tile([x, y]))));
        return (groups, forks);
    }
    let halves = join_along(route, sinks, 2, &mut groups, &mut forks);
    let (latest, others) = sinks.split_at(SINGLED_OUT);
    let clusters = join_along(
        route,
        others,
        MOST_CLUSTERS - SINGLED_OUT,
        &mut groups,
        &mut forks,
    );
    combine(&mut groups, &[latest, &clusters].concat());
    // The route's own topology stays a choice.
    if let Some(Group::Splits(splits)) = groups.last_mut() {
        splits.push([halves[0], halves[1]]);
    }
    (groups, forks)
}

/// Adds a group for each set of two or more of `clusters`.
fn combine(groups: &mut Vec<Group>, clusters: &[usize]) {
    // The sets are numbered by their bits.
    let mut group_of = vec![0; 1 << clusters.len()];
    for set in 1..group_of.len() {
        if set.is_power_of_two() {
            group_of[set] = clusters[set.ilog2() as usize];
        } else {
            let parts = (1..set).filter(|part| part & set == *part && *part < set - part);
            let splits = parts.map(|part| [group_of[part], group_of[set - part]]);
            groups.push(Group::Splits(splits.collect()));
            group_of[set] = groups.len() - 1;
        }
    }
}

/// Joins `sinks` as the route does, from its far ends on, and returns the `clusters` groups that are left.
fn join_along(
    route: &Tree,
    sinks: &[usize],
    clusters: usize,
    groups: &mut Vec<Group>,
    forks: &mut Vec<Tile>,
) -> Vec<usize> {
    let mut arriving = vec![Vec::new(); route.nodes.len()];
    (sinks.iter()).for_each(|&sink| arriving[route.pins[sink + 1]].push(sink));
    let mut left = sinks.len();
    for (index, node) in route.nodes.iter().enumerate().rev() {
        let mut here = std::mem::take(&mut arriving[index]);
        forks.extend((here.len() > 1).then_some(node.tile));
        while left > clusters
            && let [.., a, b] = here[..]
        {
            here.splice(here.len() - 2.., [groups.len()]);
            groups.push(Group::Splits(vec![[a, b]]));
            left -= 1;
        }
        arriving[node.parent].extend(here);
    }
    arriving.swap_remove(0)
}
