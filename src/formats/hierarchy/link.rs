//! Matches the cells of each module in use with their masters, bit by bit and once per module.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::mem::take;
use std::ops::Range;

use super::interface::Interface;
use super::limits::Size;
use super::{Bit, Bus, Cell, Fault, Hierarchy, LeafPins, Module};
use super::{SYNTHESISE_IT_FIRST, Span, Symbol, Symbols};
use crate::error::Warning;
use crate::formats::source::Source;
use crate::gates::Master;

pub struct Linked<'a> {
    pub hierarchy: Hierarchy<'a>,
    pub top: usize,
    /// One for each module. Those of unused modules are empty.
    pub bodies: Vec<Body<'a>>,
    pub masters: Vec<Master>,
    mismatches: Mismatches,
}

impl Linked<'_> {
    pub fn width_warning(&self, source: &Source) -> Option<Warning> {
        let first = self.mismatches.first.clone()?;
        let help = match self.mismatches.count {
            1 => "the low bits are joined".into(),
            count => format!("the low bits are joined, in all {count} such places"),
        };
        Some(first.help(help).locate(source).into_warning())
    }
}

#[derive(Default)]
pub struct Body<'a> {
    pub instances: Vec<LinkedInstance<'a>>,
    /// Pairs of a master's bit or pin number and a bit of this module, or two of this module's.
    pairs: Vec<(Bit, Bit)>,
    pub assignments: Vec<(Span, Range<u32>)>,
}

impl Body<'_> {
    pub fn pairs(&self, range: &Range<u32>) -> &[(Bit, Bit)] {
        &self.pairs[range.start as usize..range.end as usize]
    }
}

pub struct LinkedInstance<'a> {
    pub name: Cow<'a, str>,
    pub target: Target,
    pub span: Span,
    pub pairs: Range<u32>,
}

#[derive(Clone, Copy)]
pub enum Target {
    Master(u32),
    Module(u32),
}

/// Places where the two sides of a connection differ in width.
#[derive(Default)]
struct Mismatches {
    first: Option<Fault>,
    count: usize,
}

impl Mismatches {
    fn check(&mut self, wanted: usize, given: &[Bit], span: Span) {
        if wanted != given.len() && !given.iter().all(|bit| bit.is_constant()) {
            self.count += 1;
            self.first.get_or_insert_with(|| {
                let given = given.len();
                span.fault(format!("widths differ: {wanted} against {given} bits"))
            });
        }
    }
}

pub fn link<'a>(
    mut hierarchy: Hierarchy<'a>,
    by_name: &HashMap<Symbol, usize>,
    top: usize,
    source: &Source,
    leaf_pins: LeafPins,
) -> Result<Linked<'a>, Fault> {
    let mut linker = Linker {
        modules: &hierarchy.modules,
        symbols: &hierarchy.symbols,
        by_name,
        source,
        leaf_pins,
        targets: HashMap::new(),
        masters: Vec::new(),
        pending: vec![top],
        mismatches: Mismatches::default(),
        size: Size::default(),
    };
    let mut bodies: Vec<Option<Body>> = hierarchy.modules.iter().map(|_| None).collect();
    while let Some(module) = linker.pending.pop() {
        if bodies[module].is_none() {
            bodies[module] = Some(linker.body(&hierarchy.modules[module])?);
        }
    }
    let (masters, mismatches) = (linker.masters, linker.mismatches);
    // The bodies hold all of this now, and the netlist needs the room.
    for module in &mut hierarchy.modules {
        drop((take(&mut module.cells), take(&mut module.bindings)));
    }
    Ok(Linked {
        hierarchy,
        top,
        bodies: bodies.into_iter().map(Option::unwrap_or_default).collect(),
        masters,
        mismatches,
    })
}

struct Linker<'a, 'b> {
    modules: &'b [Module<'a>],
    symbols: &'b Symbols<'a>,
    by_name: &'b HashMap<Symbol, usize>,
    source: &'b Source,
    leaf_pins: LeafPins<'b>,
    targets: HashMap<Symbol, (Target, Interface)>,
    masters: Vec<Master>,
    pending: Vec<usize>,
    mismatches: Mismatches,
    /// Of all bodies so far, in which arrays of instances are spelled out.
    size: Size,
}

impl<'a> Linker<'a, '_> {
    fn body(&mut self, module: &Module<'a>) -> Result<Body<'a>, Fault> {
        if let Some(fault) = &module.fault {
            return Err(fault.clone());
        }
        let mut body = Body::default();
        body.instances.reserve_exact(module.cells.len());
        for cell in &module.cells {
            if !self.targets.contains_key(&cell.master) {
                let target = self.find_target(cell)?;
                self.targets.insert(cell.master, target);
            }
            self.add_cell(&mut body, module, cell)?;
        }
        let mut names = HashSet::with_capacity(body.instances.len());
        if let Some(twin) = body.instances.iter().find(|own| !names.insert(&*own.name)) {
            let message = format!("there are two instances called `{}`", twin.name);
            return Err(twin.span.fault(message));
        }
        for assignment in &module.assignments {
            let left = module.bits(&assignment.left);
            let right = module.bits(&assignment.right);
            self.mismatches.check(left.len(), right, assignment.span);
            let start = body.pairs.len() as u32;
            let extended = extended(right, Bit::ZERO);
            body.pairs.extend(left.iter().copied().zip(extended));
            let pairs = start..body.pairs.len() as u32;
            body.assignments.push((assignment.span, pairs));
        }
        Ok(body)
    }

    fn find_target(&mut self, cell: &Cell) -> Result<(Target, Interface), Fault> {
        let name = self.symbols.name(cell.master);
        let index = self.by_name.get(&cell.master).copied();
        let module = index.map(|index| &self.modules[index]);
        if let Some(pins) = (self.leaf_pins)(name) {
            let interface = Interface::of_macro(name, &pins, module, self.symbols);
            self.masters.push(Master {
                name: name.into(),
                pins,
                first_use: cell.span.excerpt(self.source),
            });
            return Ok((Target::Master(self.masters.len() as u32 - 1), interface));
        }
        let (Some(index), Some(module)) = (index, module.filter(|own| !own.is_black_box())) else {
            let help = match name.starts_with('$') {
                true => SYNTHESISE_IT_FIRST,
                false => "add its library to `design.lef`",
            };
            let message = format!("cell `{name}` is in no LEF file");
            return Err(cell.span.fault(message).help(help));
        };
        if let Some(fault) = &module.fault {
            return Err(fault.clone());
        }
        self.pending.push(index);
        let interface = Interface::of_module(module, self.symbols);
        Ok((Target::Module(index as u32), interface))
    }

    fn add_cell(
        &mut self,
        body: &mut Body<'a>,
        module: &Module,
        cell: &Cell<'a>,
    ) -> Result<(), Fault> {
        let (target, interface) = &self.targets[&cell.master];
        let master = self.symbols.name(cell.master);
        if let Target::Module(inner) = *target
            && cell.overrides_parameters
            && self.modules[inner as usize].uses_parameters
        {
            let message = format!("this instance sets parameters that shape `{master}`");
            return Err(cell.span.fault(message).help(SYNTHESISE_IT_FIRST));
        }
        let copies = Bus::width_of(cell.array) as usize;
        let bindings = &module.bindings[cell.bindings.start as usize..cell.bindings.end as usize];
        let mut ports = Vec::with_capacity(bindings.len());
        for (position, binding) in bindings.iter().enumerate() {
            let (port, inner) = interface.port(binding, position, self.symbols)?;
            let (name, outer) = (self.symbols.name(port), module.bits(&binding.bits));
            if outer.is_empty() {
                continue;
            }
            if matches!(target, Target::Master(_)) && inner.contains(&Bit::OPEN) {
                let message = format!("the LEF macro `{master}` lacks pin `{name}` or a bit of it");
                return Err(binding.span.fault(message));
            }
            let is_sliced = copies > 1 && outer.len() == copies * inner.len();
            if copies == 1 {
                self.mismatches.check(inner.len(), outer, binding.span);
            } else if !is_sliced && outer.len() != inner.len() {
                let (given, each) = (outer.len(), inner.len());
                return Err(binding.span.fault(format!(
                    "{given} bits do not fit {copies} instances whose `{name}` has {each}"
                )));
            }
            ports.push((port.0, inner, outer, is_sliced, binding.span));
        }
        ports.sort_by_key(|port| port.0);
        if let Some([_, (port, .., span)]) = ports.array_windows().find(|[a, b]| a.0 == b.0) {
            let name = self.symbols.name(Symbol(*port));
            return Err(span.fault(format!("pin `{name}` is connected twice")));
        }
        let bits: usize = ports.iter().map(|port| port.1.len()).sum();
        let size = Size {
            cells: copies as u64,
            scopes: 0,
            bits: copies as u64 * bits as u64,
            name_bytes: copies as u64 * cell.name.len() as u64,
        };
        self.size.add(size, cell.span)?;

        for copy in 0..copies {
            let start = body.pairs.len();
            for &(_, inner, outer, is_sliced, _) in &ports {
                let outer = &outer[if is_sliced { copy * inner.len() } else { 0 }..];
                let is_constant = outer.iter().take(inner.len()).all(|bit| bit.is_constant());
                let fill = if is_constant { Bit::ZERO } else { Bit::OPEN };
                let pairs = inner.iter().copied().zip(extended(outer, fill));
                body.pairs.extend(pairs.filter(|pair| pair.1 != Bit::OPEN));
            }
            body.pairs[start..].sort_by_key(|pair| pair.0.0);
            body.instances.push(LinkedInstance {
                name: match cell.array {
                    None => cell.name.clone(),
                    array => Bus::bit_name(array, &cell.name, copy as u32).into(),
                },
                target: *target,
                span: cell.span,
                pairs: start as u32..body.pairs.len() as u32,
            });
        }
        Ok(())
    }
}

/// `bits`, then `fill` without end. A leading `x` or `z` goes on as itself.
fn extended(bits: &[Bit], fill: Bit) -> impl Iterator<Item = Bit> {
    let fill = match bits.last() {
        Some(&Bit::OPEN) => Bit::OPEN,
        _ => fill,
    };
    bits.iter().copied().chain(std::iter::repeat(fill))
}
