//! Any circuit of resistors and constant sources, and its operating point.
//!
//! Voltage sources are folded into their nodes, which leaves a positive definite system.

use super::nodal::{Branch, Factor, Unsolvable};
use crate::error::{Error, Result, abridged};

pub const GROUND: u32 = 0;

/// Sources that close a loop must agree to this many volts.
const LOOP_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Netlist {
    /// The nodes' names, [`GROUND`] first.
    pub nodes: Vec<String>,
    pub elements: Vec<Element>,
}

#[derive(Clone, Copy, Debug)]
pub struct Element {
    pub kind: ElementKind,
    /// The positive node, and then the negative one.
    pub ends: [u32; 2],
    pub value: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ElementKind {
    /// Of more than 0 Ω.
    Resistor,
    Voltage,
    /// Flows through the source from the positive node to the negative one.
    Current,
}

/// A node's voltage, as an offset from one unknown or from ground.
#[derive(Clone, Copy)]
struct Tie {
    unknown: Option<u32>,
    offset: f64,
}

impl Netlist {
    /// Each node's voltage.
    pub fn operating_point(&self) -> Result<Vec<f64>> {
        let (ties, unknowns) = self.tie_nodes()?;
        let (mut shunts, mut values) = (vec![0.0; unknowns], vec![0.0; unknowns]);
        let mut branches = Vec::new();
        for &Element { kind, ends, value } in &self.elements {
            let [from, to] = ends.map(|node| ties[node as usize]);
            let known_current = match kind {
                _ if from.unknown == to.unknown => continue,
                ElementKind::Voltage => continue,
                ElementKind::Current => value,
                ElementKind::Resistor => {
                    let conductance = 1.0 / value;
                    match [from.unknown, to.unknown] {
                        [Some(a), Some(b)] => branches.push(Branch {
                            ends: [a, b],
                            conductance,
                        }),
                        [Some(node), None] | [None, Some(node)] => {
                            shunts[node as usize] += conductance;
                        }
                        [None, None] => {}
                    }
                    conductance * (from.offset - to.offset)
                }
            };
            for (tie, inflow) in [(from, -known_current), (to, known_current)] {
                if let Some(unknown) = tie.unknown {
                    values[unknown as usize] += inflow;
                }
            }
        }
        let factor = Factor::new(&branches, &shunts).map_err(|why| self.explain(why, &ties))?;
        factor.solve(&mut values);
        let voltage = |tie: &Tie| tie.offset + tie.unknown.map_or(0.0, |at| values[at as usize]);
        Ok(ties.iter().map(voltage).collect())
    }

    /// Gives each set of nodes that voltage sources join one unknown, and counts those.
    fn tie_nodes(&self) -> Result<(Vec<Tie>, usize)> {
        let mut rises = vec![Vec::new(); self.nodes.len()];
        for &Element { kind, ends, value } in &self.elements {
            if kind == ElementKind::Voltage {
                let [plus, minus] = ends.map(|node| node as usize);
                rises[minus].push((plus, value));
                rises[plus].push((minus, -value));
            }
        }
        let mut ties: Vec<Option<Tie>> = vec![None; self.nodes.len()];
        let mut unknowns = 0;
        for first in 0..self.nodes.len() {
            if ties[first].is_some() {
                continue;
            }
            let unknown = (first != GROUND as usize).then_some(unknowns as u32);
            unknowns += usize::from(unknown.is_some());
            let mut pending = vec![(first, first, 0.0)];
            while let Some((from, node, offset)) = pending.pop() {
                match ties[node] {
                    Some(tie) if (tie.offset - offset).abs() > LOOP_TOLERANCE => {
                        // Either end of the source will do, but ground would tell nothing.
                        let name = &self.nodes[node.max(from)];
                        return Err(Error::new(format!(
                            "a loop of voltage sources and shorts through node `{name}` does not \
                             add up to 0 V"
                        )));
                    }
                    Some(_) => {}
                    None => {
                        ties[node] = Some(Tie { unknown, offset });
                        let next = rises[node].iter();
                        pending.extend(next.map(|&(other, rise)| (node, other, offset + rise)));
                    }
                }
            }
        }
        Ok((ties.into_iter().flatten().collect(), unknowns))
    }

    fn explain(&self, why: Unsolvable, ties: &[Tie]) -> Error {
        const MOST_NAMED: usize = 5;
        let Unsolvable::CutOff(part) = why else {
            return Error::new(why);
        };
        let is_in_part = |tie: &Tie| tie.unknown.is_some_and(|u| part.binary_search(&u).is_ok());
        let nodes = (self.nodes.iter().zip(ties)).filter(|(_, tie)| is_in_part(tie));
        let names = abridged(nodes.map(|(name, _)| format!("`{name}`")), MOST_NAMED);
        Error::new(format!(
            "a part of the circuit is cut off from every supply and from ground: {names}"
        ))
    }
}
