//! The order in which signals pass the gates, which a combinational loop makes impossible.

use super::circuit::Hop;
use crate::error::{Error, Result, abridged};
use crate::gates::Netlist;
use crate::gates::library::ArcKind;
use crate::jagged::Jagged;

const MOST_NAMED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    New,
    Open,
    Done,
}

/// The delays, each after all that lead to its input, and then the checks.
pub fn in_signal_order(hops: &[Hop], netlist: &Netlist) -> Result<Vec<Hop>> {
    let is_check = |hop: &Hop| matches!(hop.kind, ArcKind::Setup(_));
    let drivers = Jagged::by_key(netlist.nets.len(), || {
        let delays = hops.iter().zip(0..).filter(|(hop, _)| !is_check(hop));
        delays.map(|(hop, index)| (hop.to as usize, index))
    });
    let driver = |net: usize, nth: usize| Some(hops[*drivers.list(net).get(nth)? as usize]);
    let mut visits = vec![Visit::New; netlist.nets.len()];
    let mut ordered = Vec::with_capacity(hops.len());
    // Each open net, and how many of its drivers have been followed.
    let mut stack = Vec::new();
    for root in 0..visits.len() {
        if visits[root] == Visit::New {
            stack.push((root, 0));
        }
        while let Some((net, followed)) = stack.pop() {
            let Some(hop) = driver(net, followed) else {
                visits[net] = Visit::Done;
                ordered.extend(drivers.list(net).iter().map(|&hop| hops[hop as usize]));
                continue;
            };
            visits[net] = Visit::Open;
            stack.push((net, followed + 1));
            let input = hop.from as usize;
            match (hop.kind, visits[input]) {
                (ArcKind::Combinational, Visit::New) => stack.push((input, 0)),
                (ArcKind::Combinational, Visit::Open) => {
                    let before = stack.iter().take_while(|&&(net, _)| net != input).count();
                    let around = stack[before..].iter().rev();
                    let around = around.filter_map(|&(net, followed)| driver(net, followed - 1));
                    return Err(loop_error(&Vec::from_iter(around), netlist));
                }
                _ => {}
            }
        }
    }
    ordered.extend(hops.iter().filter(|hop| is_check(hop)));
    Ok(ordered)
}

fn loop_error(around: &[Hop], netlist: &Netlist) -> Error {
    let instance = |hop: &Hop| &netlist.instances[hop.instance as usize];
    let quote = |hop| format!("`{}`", netlist.instance_path(instance(hop)));
    let names = abridged(around.iter().map(quote), MOST_NAMED);
    let error = Error::new(format!("a combinational loop runs through {names}"))
        .help("break it with a register or a constant");
    match around.first() {
        Some(hop) => error.at(netlist.place(instance(hop))),
        None => error,
    }
}
