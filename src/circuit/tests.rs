use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const NANO: f64 = 1e-9;

fn feed(node: u32, resistance: f64, inductance: f64) -> Feed {
    Feed {
        node,
        resistance,
        inductance,
    }
}

fn triangle(duration: f64, peak: f64, until: f64) -> Stimulus {
    let mut current = Waveform::starting_at(0.0);
    current.pulse(0.0, duration, peak * duration / 2.0);
    Stimulus {
        loads: vec![Load {
            taps: vec![(0, 1.0)],
            current,
        }],
        duration: until,
    }
}

/// The time and the drop of node 0 at each step.
fn first_node(network: &Network, stimulus: &Stimulus, step: f64) -> Vec<(f64, f64)> {
    let steady = network.steady().unwrap();
    let none = vec![0.0; network.nodes()];
    let mut drops = Vec::new();
    let simulator = Simulator::new(network, &steady, &none, step).unwrap();
    simulator.watch(stimulus, |time, all| drops.push((time, all[0])));
    drops
}

fn peak(drops: &[(f64, f64)]) -> (f64, f64) {
    *drops.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

fn netlist(nodes: usize, elements: &[(ElementKind, u32, u32, f64)]) -> Netlist {
    Netlist {
        nodes: (0..nodes).map(|node| format!("n{node}")).collect(),
        elements: (elements.iter())
            .map(|&(kind, a, b, value)| Element {
                kind,
                ends: [a, b],
                value,
            })
            .collect(),
    }
}

#[test]
fn three_by_three_mesh_fed_from_opposite_corners() {
    use ElementKind::{Current, Resistor, Voltage};
    let mut elements = vec![
        (Voltage, 1, 0, 2.5),
        (Voltage, 9, 0, 2.5),
        (Current, 5, 0, 1.0),
    ];
    elements.extend([1, 2, 4, 5, 7, 8].map(|node| (Resistor, node, node + 1, 1.0)));
    elements.extend([1, 2, 3, 4, 5, 6].map(|node| (Resistor, node, node + 3, 1.0)));
    let voltages = netlist(10, &elements).operating_point().unwrap();
    let expected = [0.0, 2.5, 2.25, 2.25, 2.25, 2.0, 2.25, 2.25, 2.25, 2.5];
    for (voltage, expected) in voltages.iter().zip(expected) {
        assert!((voltage - expected).abs() < 1e-12, "{voltages:?}");
    }
}

#[test]
fn a_floating_source_lifts_one_side() {
    use ElementKind::{Resistor, Voltage};
    let elements = [
        (Resistor, 1, 0, 1.0),
        (Voltage, 2, 1, 3.0),
        (Resistor, 2, 0, 2.0),
    ];
    let voltages = netlist(3, &elements).operating_point().unwrap();
    assert!((voltages[1] + 1.0).abs() < 1e-12 && (voltages[2] - 2.0).abs() < 1e-12);
    let fixed = netlist(2, &[(Voltage, 1, 0, 1.8)]);
    assert_eq!(fixed.operating_point().unwrap(), [0.0, 1.8]);
}

#[test]
fn faulty_circuits_are_named() {
    use ElementKind::{Current, Resistor, Voltage};
    let fault = |nodes, elements| netlist(nodes, elements).operating_point().unwrap_err();
    let adrift = [
        (Voltage, 1, 0, 1.0),
        (Resistor, 2, 3, 1.0),
        (Current, 2, 0, 1.0),
    ];
    assert!(
        fault(4, &adrift)
            .to_string()
            .ends_with("ground: `n2`, `n3`")
    );
    let quarrel = [(Voltage, 1, 0, 1.0), (Voltage, 1, 0, 2.0)];
    assert!(fault(2, &quarrel).to_string().contains("node `n1`"));
    let extreme = [(Resistor, 1, 0, 1e20), (Resistor, 1, 2, 1e-20)];
    assert!(fault(3, &extreme).to_string().contains("too wide a range"));
}

/// Zhao's budget of 13/9 nF for a limit of 0.25 V does not meet it. The figures are ngspice's.
#[test]
fn one_pin_with_decap_peaks_as_in_spice() {
    for (nanofarads, expected) in [(0.0, 0.9), (13.0 / 9.0, 0.2686), (2.0, 0.2060)] {
        let network = Network {
            branches: Vec::new(),
            feeds: vec![feed(0, 0.5, 0.2 * NANO)],
            capacitance: vec![nanofarads * NANO],
        };
        let drops = first_node(&network, &triangle(NANO, 1.0, 2.0 * NANO), 0.002 * NANO);
        assert!(
            (peak(&drops).1 - expected).abs() < 1e-4,
            "{:?}",
            peak(&drops)
        );
    }
}

#[test]
fn noise_peaks_after_the_current() {
    let network = Network {
        branches: vec![Branch {
            ends: [0, 1],
            conductance: 10.0,
        }],
        feeds: vec![feed(0, 1.0, 0.0)],
        capacitance: vec![0.0, NANO],
    };
    let drops = first_node(
        &network,
        &triangle(2.0 * NANO, 1.0, 2.0 * NANO),
        0.002 * NANO,
    );
    assert!((drops[500].1 - libm::exp(-1.0 / 1.1)).abs() < 1e-5);
    let (time, drop) = peak(&drops);
    assert!((drop - 0.489826).abs() < 1e-5 && (time / NANO - 1.41).abs() < 0.01);
}

#[test]
fn backward_euler_example_and_its_adjoint() {
    let network = Network {
        branches: Vec::new(),
        feeds: vec![feed(0, 1.0, 0.0)],
        capacitance: vec![1.0],
    };
    let mut stimulus = triangle(2.0, 0.0, 3.0);
    stimulus.loads[0].current = Waveform::starting_at(0.0);
    for (time, current) in [(1.0, 1.0), (2.0, 1.0), (3.0, 0.0)] {
        stimulus.loads[0].current.line_to(time, current);
    }
    let steady = network.steady().unwrap();
    let euler = Simulator::with_rule(&network, &steady, &[0.0], 1.0, [1.0, -1.0, 0.0]).unwrap();
    let drops = euler.record(&stimulus);
    assert_eq!(drops.values, [0.0, 0.5, 0.75, 0.375]);
    let mut slopes = drops.clone();
    slopes.values = drops.values.iter().map(|&d| f64::from(d > 0.4)).collect();
    assert_eq!(euler.gradient(&drops, &slopes), [-0.5]);
}

#[test]
fn gradients_agree_with_finite_differences() {
    const NODES: u32 = 7;
    for seed in 0..5 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut between = |low: f64, high: f64| random.random_range(low..high);
        let network = Network {
            branches: (1..NODES)
                .flat_map(|node| [[node - 1, node], [node / 3, node]])
                .map(|ends| Branch {
                    ends,
                    conductance: between(0.5, 3.0),
                })
                .collect(),
            feeds: vec![
                feed(3, 0.5, 0.2 * NANO),
                feed(6, 0.2, between(0.1, 1.0) * NANO),
            ],
            capacitance: (0..NODES).map(|_| between(0.0, 0.2) * NANO).collect(),
        };
        let mut stimulus = triangle(NANO, 1.0, 3.0 * NANO);
        stimulus.loads.push(Load {
            taps: vec![(2, 0.25), (5, 0.75)],
            current: Waveform::starting_at(between(0.1, 0.2)),
        });
        let decap: Vec<f64> = (0..NODES).map(|_| between(0.0, 0.2) * NANO).collect();

        let steady = network.steady().unwrap();
        let simulator = |decap: &[f64]| Simulator::new(&network, &steady, decap, 0.05 * NANO);
        let excess = |drop: &f64| (drop - 0.15).max(0.0);
        let measure = |decap: &[f64]| -> f64 {
            let drops = simulator(decap).unwrap().record(&stimulus);
            drops.values.iter().map(|d| excess(d).powi(2) / 2.0).sum()
        };
        let drops = simulator(&decap).unwrap().record(&stimulus);
        let mut slopes = drops.clone();
        slopes.values = drops.values.iter().map(excess).collect();
        let gradient = simulator(&decap).unwrap().gradient(&drops, &slopes);
        for (node, adjoint) in gradient.into_iter().enumerate() {
            let nudged = |by: f64| {
                let mut decap = decap.clone();
                decap[node] += by;
                measure(&decap)
            };
            let difference = (nudged(1e-15) - nudged(-1e-15)) / 2e-15;
            assert!(
                (adjoint / difference - 1.0).abs() < 1e-5,
                "{adjoint} {difference}"
            );
        }
    }
}

/// From trees to nearly full matrices, so that supernodes of every width occur.
#[test]
fn drops_obey_kirchhoffs_current_law_in_any_network() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for nodes in [1, 2, 3, 10, 60, 400] {
        for branches_per_node in [1, 2, 3, 30] {
            let mut network = Network {
                branches: Vec::new(),
                feeds: vec![feed(0, 0.5, 0.0)],
                capacitance: vec![0.0; nodes as usize],
            };
            for node in (1..nodes).flat_map(|node| vec![node; branches_per_node]) {
                network.branches.push(Branch {
                    ends: [node, random.random_range(0..node)],
                    conductance: random.random_range(0.01..100.0),
                });
            }
            let mut excess: Vec<f64> = (0..nodes).map(|_| random.random()).collect();
            let drops = network.steady().unwrap().drops(excess.clone());
            excess[0] -= drops[0] / 0.5;
            for branch in &network.branches {
                let [a, b] = branch.ends.map(|node| node as usize);
                let current = branch.conductance * (drops[a] - drops[b]);
                excess[a] -= current;
                excess[b] += current;
            }
            assert!(excess.iter().all(|amps| amps.abs() < 1e-7), "{excess:?}");
        }
    }
}
