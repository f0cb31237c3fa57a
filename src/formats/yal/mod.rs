//! MCNC's YAL. The parent module's instances are the blocks, and its terminals are the pads.

mod module;
mod statements;

use std::collections::{HashMap, HashSet};

use self::module::Module;
use self::statements::Statements;
use super::bookshelf::IGNORE_PADS;
use super::draft::{Draft, Imported, Node};
use super::source::Source;
use super::words::Word;
use crate::error::{Error, Result, Warning};
use crate::model::{Net, PadMode, Pin, Point, Rect, Settings, Shape, Size};

pub fn read(file: &Source, settings: &Settings, warnings: &mut Vec<Warning>) -> Result<Imported> {
    let modules = modules(file, warnings)?;
    let mut parents = modules.iter().filter(|module| module.is_parent);
    let Some(parent) = parents.next() else {
        let error = Error::new(format!("{} has no module of `TYPE PARENT`", file.name));
        return Err(error.help("that module lists the blocks; the file may be cut short"));
    };
    if let Some(second) = parents.next() {
        return Err(second.name.error("only one module may be of `TYPE PARENT`"));
    }
    let (mut draft, mut signals) = (Draft::default(), Signals::default());
    add_blocks(parent, &modules, &mut draft, &mut signals)?;
    add_pads(parent, settings.pads, &mut draft, &mut signals)?;
    for signal in signals.all {
        let mut net = Net::new(signal.pins);
        net.name = Some(signal.name.text.into());
        draft.add_net(signal.name, net, signal.is_supply)?;
    }
    draft.extras.outline = outline(parent, &draft, warnings);
    draft.finish(file)
}

fn modules<'a>(file: &'a Source, warnings: &mut Vec<Warning>) -> Result<Vec<Module<'a>>> {
    let mut statements = Statements::new(file);
    let (mut modules, mut names) = (Vec::new(), HashSet::new());
    while let Some(statement) = statements.next()? {
        if !statement.head.is("MODULE") {
            return Err(statement.error("expected `MODULE`"));
        }
        let name = statement.argument("a name")?;
        if !names.insert(name.text) {
            return Err(name.error(format!("module `{}` is declared twice", name.text)));
        }
        modules.push(Module::parse(name, &mut statements, warnings)?);
    }
    Ok(modules)
}

/// The parent's signals, in the order in which they first appear.
#[derive(Default)]
struct Signals<'a> {
    all: Vec<Signal<'a>>,
    by_name: HashMap<&'a str, usize>,
}

struct Signal<'a> {
    name: Word<'a>,
    pins: Vec<Pin>,
    is_supply: bool,
}

impl<'a> Signals<'a> {
    fn connect(&mut self, name: Word<'a>, pin: Pin, is_supply: bool) {
        let index = *self.by_name.entry(name.text).or_insert_with(|| {
            let pins = Vec::new();
            self.all.push(Signal {
                name,
                pins,
                is_supply,
            });
            self.all.len() - 1
        });
        self.all[index].pins.push(pin);
        self.all[index].is_supply |= is_supply;
    }
}

/// A module as its instances see it.
struct Cell {
    frame: Option<Rect>,
    /// The offset of each terminal that a signal binds to, and whether it is a supply.
    ports: Vec<(Point, bool)>,
    instances: usize,
}

impl Cell {
    /// Terminals of one name are joined inside the module, and count once.
    fn new(module: &Module) -> Self {
        let mut seen = HashSet::new();
        let ports = (module.terminals.iter())
            .filter(|terminal| !terminal.is_feedthrough && seen.insert(terminal.name.text))
            .map(|terminal| {
                let placed = terminal.position(module.frame).zip(module.frame);
                let offset = placed.map(|(at, frame)| Point {
                    x: (at.x - frame.centre().x) / frame.width,
                    y: (at.y - frame.centre().y) / frame.height,
                });
                (offset.unwrap_or_default(), terminal.is_supply)
            });
        Self {
            frame: module.frame,
            ports: ports.collect(),
            instances: 0,
        }
    }
}

/// A module's only instance takes the module's name, as in the circuits' Bookshelf form.
fn add_blocks<'a>(
    parent: &Module<'a>,
    modules: &[Module<'a>],
    draft: &mut Draft<'a>,
    signals: &mut Signals<'a>,
) -> Result<()> {
    let primitives = || modules.iter().filter(|module| !module.is_parent);
    let mut cells: HashMap<&str, Cell> = primitives()
        .map(|module| (module.name.text, Cell::new(module)))
        .collect();
    let mut instances = HashSet::new();
    for line in &parent.network {
        if !instances.insert(line.head.text) {
            return Err(line.error(format!("`{}` is declared twice", line.head.text)));
        }
        let module = (line.rest.first()).ok_or_else(|| line.error("the instance has no module"))?;
        let cell = cells.get_mut(module.text).ok_or_else(|| {
            let error = module.error(format!("no module is named `{}`", module.text));
            error.suggest_nearest(module.text, primitives().map(|module| module.name.text))
        })?;
        cell.instances += 1;
    }
    for line in &parent.network {
        let (module, bound) = (line.rest[0], &line.rest[1..]);
        let cell = &cells[module.text];
        let Some(Rect { width, height, .. }) = cell.frame else {
            return Err(module.error(format!("module `{}` has no `DIMENSIONS`", module.text)));
        };
        if let Some(extra) = bound.get(cell.ports.len()) {
            let (name, ports) = (module.text, cell.ports.len());
            let message = format!("more signals than the {ports} terminals of module `{name}`");
            return Err(extra.error(message).help("is a `;` missing?"));
        }
        let takes_module_name = cell.instances == 1 && !instances.contains(module.text);
        let name = if takes_module_name { module } else { line.head };
        let block = Node::Block(draft.add_block(name, Shape::Hard { width, height })?);
        for (&signal, &(offset, is_supply)) in bound.iter().zip(&cell.ports) {
            signals.connect(signal, block.pin(offset), is_supply);
        }
    }
    Ok(())
}

/// Pads that share a name, with each other or with a block, become `name@0`, `name@1` and so on.
fn add_pads<'a>(
    parent: &Module<'a>,
    mode: PadMode,
    draft: &mut Draft<'a>,
    signals: &mut Signals<'a>,
) -> Result<()> {
    let mut uses = HashMap::<&str, (usize, usize)>::new();
    for terminal in &parent.terminals {
        uses.entry(terminal.name.text).or_default().0 += 1;
    }
    let origin = parent.frame.unwrap_or_default();
    for terminal in &parent.terminals {
        let word = terminal.name;
        let position = match terminal.position(parent.frame) {
            Some(Point { x, y }) => Point {
                x: x - origin.x,
                y: y - origin.y,
            },
            None if mode == PadMode::Ignored => Point::default(),
            None => {
                let message = format!(
                    "pad `{}` has no position: it needs an x and a y, or a place on a side of \
                     the parent's `DIMENSIONS`",
                    word.text
                );
                return Err(word.error(message).help(IGNORE_PADS));
            }
        };
        let (all, earlier) = uses.entry(word.text).or_default();
        let name = match *all == 1 && !draft.has(word.text) {
            true => word.text.to_owned(),
            false => format!("{}@{earlier}", word.text),
        };
        *earlier += 1;
        let pad = draft.add_pad_as(name, word, position)?;
        signals.connect(word, Pin::Pad(pad), terminal.is_supply);
    }
    Ok(())
}

/// The parent's box, unless it is only a frame to hang the pads on.
fn outline(parent: &Module, draft: &Draft, warnings: &mut Vec<Warning>) -> Option<Size> {
    let Rect { width, height, .. } = parent.frame?;
    let block_area: f64 = draft.blocks.iter().map(|block| block.shape.area()).sum();
    if width * height >= block_area {
        return Some(Size { width, height });
    }
    let message = format!("the parent, {width} x {height}, is too small to be the outline");
    let doubt = (parent.name.error(message))
        .help("to spread its pads around the floorplan, add `--set design.pads=scaled`");
    warnings.push(doubt.into_warning());
    None
}
