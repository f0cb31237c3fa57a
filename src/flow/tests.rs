use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn add_random_arc(network: &mut Network, rng: &mut ChaCha8Rng, capacity: i64, least_cost: i64) {
    let [from, to] = [(); 2].map(|()| rng.random_range(0..network.supplies.len()));
    network.add_arc(from, to, capacity, rng.random_range(least_cost..6));
}

fn add_random_supply(network: &mut Network, rng: &mut ChaCha8Rng) {
    for amount in [1, -1] {
        network.add_supply(rng.random_range(0..network.supplies.len()), amount);
    }
}

/// The flows' cost, if they meet the supplies.
fn cost_of(network: &Network, flows: impl Iterator<Item = i64>) -> Option<i128> {
    let (mut left, mut cost) = (network.supplies.clone(), 0);
    for (arc, flow) in network.arcs.iter().zip(flows) {
        left[arc.from as usize] -= flow;
        left[arc.to as usize] += flow;
        cost += i128::from(flow * arc.cost);
    }
    left.iter().all(|&amount| amount == 0).then_some(cost)
}

/// A feasible flow and potentials in complementary slackness prove each other optimal.
fn assert_optimal(network: &Network, cost: i128) {
    assert_eq!(
        cost_of(network, network.loads.iter().map(|load| load.flow)),
        Some(cost)
    );
    for (arc, load) in network.arcs.iter().zip(&network.loads) {
        let rise = network.potential(arc.to as usize) - network.potential(arc.from as usize);
        assert!((0..=load.capacity).contains(&load.flow));
        assert!(load.flow == load.capacity || rise <= arc.cost);
        assert!(load.flow == 0 || rise >= arc.cost);
    }
}

#[test]
fn small_networks_match_brute_force() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut solved = 0;
    for _ in 0..500 {
        let mut network = Network::new(rng.random_range(1..5));
        for _ in 0..6 {
            let capacity = rng.random_range(0..3);
            add_random_arc(&mut network, &mut rng, capacity, -5);
        }
        (0..2).for_each(|_| add_random_supply(&mut network, &mut rng));
        let sizes: Vec<_> = network.loads.iter().map(|load| load.capacity + 1).collect();
        let least = (0..sizes.iter().product())
            .filter_map(|mut code: i64| {
                let digit = |size: &i64| {
                    let flow = code % size;
                    code /= size;
                    flow
                };
                cost_of(&network, sizes.iter().map(digit))
            })
            .min();
        assert_eq!(network.solve(), least.ok_or(FlowError::Infeasible));
        if let Some(cost) = least {
            assert_optimal(&network, cost);
            solved += 1;
        }
    }
    assert!((200..450).contains(&solved), "{solved}");
}

#[test]
fn large_networks_stay_optimal_through_changes() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for nodes in [10, 60, 300] {
        let mut network = Network::new(nodes);
        let ring: Vec<_> = (0..nodes)
            .map(|node| network.add_arc(node, (node + 1) % nodes, UNLIMITED, 3))
            .collect();
        for round in 0..12 {
            for _ in 0..nodes / 2 {
                let capacity = rng.random_range(0..9);
                add_random_arc(&mut network, &mut rng, capacity, -5);
                network.set_cost(ring[rng.random_range(0..nodes)], rng.random_range(0..9));
                if round % 4 == 0 {
                    add_random_arc(&mut network, &mut rng, UNLIMITED, 0);
                    add_random_supply(&mut network, &mut rng);
                }
            }
            let cost = network.solve().unwrap();
            assert_optimal(&network, cost);
        }
    }
}

#[test]
fn potentials_solve_difference_constraints() {
    // Least p(1) - p(0) with p(1) >= p(0) + 4.
    let mut network = Network::new(1);
    let node = network.add_node();
    network.add_supply(node, 1);
    network.add_supply(0, -1);
    let bound = network.add_arc(node, 0, UNLIMITED, -4);
    assert_eq!(network.solve(), Ok(-4));
    assert_eq!(
        (
            network.potential(node) - network.potential(0),
            network.flow(bound)
        ),
        (4, 1)
    );

    let limit = network.add_arc(0, node, UNLIMITED, 3);
    assert_eq!(network.solve(), Err(FlowError::Unbounded));
    network.set_cost(limit, i64::MIN);
    assert_eq!(network.solve(), Err(FlowError::Overflow));
    network.set_cost(limit, 4);
    assert_eq!(network.solve(), Ok(-4));
    network.add_supply(0, 2);
    assert_eq!(network.solve(), Err(FlowError::Infeasible));
    assert_eq!(Network::new(0).solve(), Ok(0));
}
