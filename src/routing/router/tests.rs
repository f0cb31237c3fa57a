use std::collections::BTreeSet;

use super::steiner::steiner_points;
use super::*;
use crate::anneal::Random;

fn grid(columns: usize, rows: usize) -> Grid {
    Grid {
        size: [columns, rows],
        step: [1.0; 2],
    }
}

fn net(tiles: &[Tile]) -> Net {
    Net {
        pins: tiles.iter().map(|&tile| Pin { tile, axis: None }).collect(),
        tracks: 1,
        own_boxes: Vec::new(),
    }
}

fn random_nets(grid: &Grid, random: &mut Random, count: usize, most_pins: usize) -> Vec<Net> {
    let one = |_| {
        let pins = 2 + random.below(most_pins - 1);
        net(&Vec::from_iter(
            (0..pins).map(|_| random.below(grid.tiles())),
        ))
    };
    (0..count).map(one).collect()
}

fn length(routing: &Routing) -> usize {
    routing.routes.iter().map(Vec::len).sum()
}

/// Every route is a tree whose leaves are pins, and the usage is theirs.
fn assert_sound(grid: &Grid, nets: &[Net], routing: &Routing) {
    let mut usage = vec![0; grid.edges()];
    for (net, route) in nets.iter().zip(&routing.routes) {
        let ends = Vec::from_iter(route.iter().flat_map(|&edge| grid.ends(edge)));
        let mut reached = BTreeSet::from([net.pins[0].tile]);
        for pair in std::iter::repeat_n(ends.chunks(2), route.len()).flatten() {
            if pair.iter().any(|tile| reached.contains(tile)) {
                reached.extend(pair);
            }
        }
        assert_eq!(reached.len(), route.len() + 1);
        assert!(net.pins.iter().all(|pin| reached.contains(&pin.tile)));
        for &tile in &reached {
            let degree = ends.iter().filter(|&&end| end == tile).count();
            assert!(degree > 1 || net.pins.iter().any(|pin| pin.tile == tile));
        }
        for &edge in route {
            assert!(grid.has_edge(edge));
            usage[edge] += net.tracks_on(grid, edge);
        }
    }
    assert_eq!(usage, routing.usage);
}

/// Every simple path between two tiles.
fn paths(grid: &Grid, visited: &mut Vec<Tile>, goal: Tile) -> Vec<Vec<Edge>> {
    let here = visited[visited.len() - 1];
    if here == goal {
        let edges = visited.windows(2).map(|it| grid.edge_between(it[0], it[1]));
        return vec![edges.collect()];
    }
    let mut found = Vec::new();
    for (next, _) in grid.neighbours(here, grid.around([0, grid.tiles() - 1])) {
        if !visited.contains(&next) {
            visited.push(next);
            found.extend(paths(grid, visited, goal));
            visited.pop();
        }
    }
    found
}

#[test]
fn any_problem_gets_sound_routes_and_the_same_ones_again() {
    for seed in 0..60 {
        let random = &mut Random::new(seed, 0);
        let mut grid = grid(1 + random.below(9), 1 + random.below(9));
        grid.step[0] = [0.01, 1.0, 3.0][random.below(3)];
        let mut nets = random_nets(&grid, random, 12, 7);
        for net in &mut nets {
            net.tracks = 1 + random.below(3) as u32;
            let own = grid.around([(); 2].map(|()| random.below(grid.tiles())));
            net.own_boxes.extend(random.coin().then_some(own));
        }
        let capacity = Vec::from_iter((0..grid.edges()).map(|_| random.below(9) as u32));
        let routing = negotiate(grid, &capacity, &nets, 1.0);
        assert_sound(&grid, &nets, &routing);
        assert_eq!(routing, negotiate(grid, &capacity, &nets, 1.0));
    }
}

#[test]
fn three_nets_on_a_small_grid_come_near_to_enumeration() {
    let (grid, mut excess, mut least) = (grid(3, 3), 0, 0);
    let capacity = vec![1; grid.edges()];
    for seed in 0..200 {
        let nets = random_nets(&grid, &mut Random::new(seed, 1), 3, 2);
        let ways = |net: &Net| paths(&grid, &mut vec![net.pins[0].tile], net.pins[1].tile);
        let [first, second, third] = [0, 1, 2].map(|index| ways(&nets[index]));
        let pairs = first
            .iter()
            .flat_map(|a| second.iter().map(move |b| [&a[..], b].concat()));
        let all = pairs.flat_map(|ab| third.iter().map(move |c| [&ab[..], c].concat()));
        let rated = all.map(|edges| (edges.len() - BTreeSet::from_iter(&edges).len(), edges.len()));
        let (overflow, shortest) = rated.min().unwrap();
        let routing = negotiate(grid, &capacity, &nets, 0.0);
        assert_eq!(routing.overflow(&capacity), overflow as u64, "{seed}");
        (excess, least) = (excess + length(&routing) - shortest, least + shortest);
    }
    assert!(excess * 50 < least, "{excess} over {least}");
}

#[test]
fn trees_come_near_to_the_shortest() {
    let spanning = |places: &[[usize; 2]]| {
        let (mut gaps, mut total) = (vec![usize::MAX; places.len()], 0);
        let (mut waiting, mut latest) = (Vec::from_iter(1..places.len()), places[0]);
        while !waiting.is_empty() {
            for &own in &waiting {
                let gap = places[own][0].abs_diff(latest[0]) + places[own][1].abs_diff(latest[1]);
                gaps[own] = gaps[own].min(gap);
            }
            waiting.sort_by_key(|&own| gaps[own]);
            let next = waiting.remove(0);
            (total, latest) = (total + gaps[next], places[next]);
        }
        total
    };
    let (grid, mut found, mut least) = (grid(20, 20), 0, 0);
    for nets in random_nets(&grid, &mut Random::new(1, 2), 100, 4).chunks(1) {
        // Four pins have at most two forks, which lie on their rows and columns.
        let pins = Vec::from_iter(nets[0].pins.iter().map(|pin| grid.place(pin.tile)));
        let hanan = || pins.iter().flat_map(|a| pins.iter().map(|b| [a[0], b[1]]));
        let forks = hanan().flat_map(|a| hanan().map(move |b| [a, b]));
        let lengths = forks.map(|forks| spanning(&[&pins[..], &forks].concat()));
        least += lengths.min().unwrap();
        found += length(&negotiate(grid, &vec![9; grid.edges()], nets, 0.0));
    }
    assert!(
        least <= found && found * 100 <= least * 101,
        "{found}, {least}"
    );
    let points = steiner_points(&[[0.0, 0.0], [4.0, 1.0], [2.0, 5.0]]);
    assert_eq!(points[..2], [[0, 0], [2, 1]]);
}

#[test]
fn a_wire_goes_round_a_long_wall_and_over_its_own_block() {
    let grid = grid(5, 60);
    let mut capacity = vec![1; grid.edges()];
    (0..59).for_each(|row| capacity[2 * grid.tile([2, row])] = 0);
    let mut nets = [net(&[0, 4])];
    let routing = negotiate(grid, &capacity, &nets, 1.0);
    assert_eq!(
        (routing.overflow(&capacity), length(&routing)),
        (0, 4 + 2 * 59)
    );
    nets[0].own_boxes.push(grid.around([2, 3]));
    let routing = negotiate(grid, &capacity, &nets, 1.0);
    assert_eq!((routing.overflow(&capacity), length(&routing)), (0, 4));
}

#[test]
fn the_least_capacity_is_that_of_the_narrowest_cut() {
    // Twelve wires leave a corner by its two edges.
    let (grid, nets) = (grid(6, 6), vec![net(&[0, 35]); 12]);
    let (tracks, routing) = least_tracks(grid, &vec![true; grid.edges()], &nets, 0.5);
    assert_eq!((tracks, routing.usage.iter().max()), (6, Some(&6)));
}

#[test]
fn the_heavier_net_gets_the_only_direct_route() {
    // One of two nets must take a detour.
    let (grid, nets) = (grid(3, 2), [net(&[0, 2]), net(&[0, 2])]);
    let (capacity, heavy, light) = (vec![1; grid.edges()], 0.9 * 1.1 * 1.1, 0.1 * 0.9 * 0.9);
    for weights in [[heavy, light], [light, heavy]] {
        let mut routing = negotiate(grid, &capacity, &nets, 0.5);
        lower_power(grid, &capacity, &nets, &weights, |_| 1.0, &mut routing);
        let power = |net: usize| weights[net] * routing.routes[net].len() as f64;
        assert!((power(0) + power(1) - 2.502).abs() < 1e-9);
    }
}

#[test]
fn rerouting_saves_what_it_says_with_no_more_length_or_overflow() {
    let (grid, coupling) = (grid(12, 12), |fill: f64| 1.0 + fill * fill);
    for seed in 0..6 {
        let random = &mut Random::new(seed, 3);
        let nets = random_nets(&grid, random, 70, 4);
        let weights = Vec::from_iter(nets.iter().map(|_| random.below(10) as f64));
        let tracks = 3 + seed as u32;
        let capacity = vec![tracks; grid.edges()];
        let power = |routing: &Routing| {
            let factor =
                |&edge: &Edge| coupling(f64::from(routing.usage[edge]) / f64::from(tracks));
            let lengths =
                (routing.routes.iter()).map(|route| route.iter().map(factor).sum::<f64>());
            lengths.zip(&weights).map(|(a, b)| a * b).sum::<f64>()
        };
        let before = negotiate(grid, &capacity, &nets, 0.5);
        let mut after = before.clone();
        let saving = lower_power(grid, &capacity, &nets, &weights, coupling, &mut after);
        assert_sound(&grid, &nets, &after);
        assert!(saving > 0.0, "{seed}");
        assert!((1.0 - power(&after) / power(&before) - saving).abs() < 1e-9);
        assert!(length(&after) <= length(&before));
        let mut usages = after.usage.iter().zip(&before.usage);
        assert!(usages.all(|(&now, &then)| now <= then.max(tracks)));
    }
}

#[test]
fn layers_are_assigned_with_the_fewest_vias_that_overflow_nothing() {
    let grid = grid(3, 3);
    for seed in 0..40 {
        let random = &mut Random::new(seed, 4);
        let nets = random_nets(&grid, random, 1, 4);
        let tree = &negotiate(grid, &vec![1; grid.edges()], &nets, 1.0).trees(grid, &nets)[0];
        // Each edge has room on one or both of the two layers of its direction.
        let rooms = Vec::from_iter((0..grid.edges()).map(|_| 1 + random.below(3) as u32));
        let layers = Vec::from_iter((0..4).map(|layer| Layer {
            capacity: rooms.iter().map(|room| room >> (layer / 2) & 1).collect(),
            runs_along: [layer % 2 == 0, layer % 2 == 1],
        }));
        let pins = Vec::from_iter(tree.pins.iter().map(|&node| (node, random.below(4))));
        let edges = Vec::from_iter(tree.edges(&grid));
        let vias = |chosen: &[usize]| {
            let mut met = vec![BTreeSet::new(); tree.nodes.len()];
            let wires = (1..)
                .zip(chosen)
                .flat_map(|(node, &layer)| [(node, layer), (tree.nodes[node].parent, layer)]);
            for (node, layer) in wires.chain(pins.iter().copied()) {
                met[node].insert(layer);
            }
            let fits = |(&edge, &layer): (&Edge, &usize)| {
                layer % 2 == edge % 2 && layers[layer].capacity[edge] == 1
            };
            let heights = met
                .iter()
                .map(|own| own.last().unwrap() - own.first().unwrap());
            (edges.iter().zip(chosen).all(fits)).then(|| heights.sum::<usize>())
        };
        let all = (0..1_usize << edges.len()).filter_map(|bits| {
            let layer = |(index, edge): (usize, &Edge)| edge % 2 + 2 * (bits >> index & 1);
            vias(&Vec::from_iter(edges.iter().enumerate().map(layer)))
        });
        let assigned = LayerAssigner::new(grid, &layers).assign(tree, pins.clone(), |_, _| 1);
        assert_eq!(vias(&assigned[1..]), Some(all.min().unwrap()), "{seed}");
    }
}
