//! The part of SPICE in which power grids are exchanged: R, L, C, V, I and subcircuits of these.

use std::collections::{HashMap, HashSet};

use super::cards::{self, Card, Included, Setting, split_settings};
use super::element;
use super::options::Options;
use super::values::Scope;
use crate::circuit::{Element, ElementKind, GROUND, Netlist};
use crate::error::{Error, Result, Warning};
use crate::formats::source::Source;
use crate::formats::words::Word;

/// Commands that have no bearing on the operating point. No element that we read uses a model.
const HARMLESS: &str = ".op .title .print .plot .probe .save .width .meas .measure .four .ic \
                        .nodeset .model";
const OTHER_ANALYSES: &str = ".tran .ac .dc .noise .tf .sens .pz .disto";
const DEEPEST_SUBCIRCUIT: usize = 32;
/// With all subcircuits written out. A deck of the greatest size has about as many.
const MOST_CARDS: usize = 50_000_000;

/// The circuit as it is at the operating point.
pub fn read(source: &Source, warnings: &mut Vec<Warning>) -> Result<Netlist> {
    warnings.extend(cards::title(source).and_then(|title| lost_card(&title)));
    let included = Included::default();
    let deck = Deck::sort(cards::read(source, &included, warnings)?, warnings)?;
    let outermost = Scope::default();
    let scope = outermost.with(&[], &deck.top.parameters)?;
    let mut builder = Builder {
        options: deck.options(&scope, warnings)?,
        deck: &deck,
        netlist: Netlist {
            nodes: vec!["0".into()],
            elements: Vec::new(),
        },
        nodes: HashMap::from([("0".into(), GROUND), ("gnd".into(), GROUND)]),
        cards: 0,
    };
    let top = Instance {
        prefix: String::new(),
        ports: HashMap::new(),
        scope: &scope,
        copies: 1.0,
        depth: 0,
    };
    builder.add(&deck.top, &top)?;
    let mut netlist = builder.netlist;
    if netlist.elements.is_empty() {
        return Err(Error::new(format!("{} has no elements", source.name)));
    }
    if let Some(value) = builder.options.shunt {
        let shunt = |node| Element {
            kind: ElementKind::Resistor,
            ends: [node, GROUND],
            value,
        };
        (netlist.elements).extend((1..netlist.nodes.len() as u32).map(shunt));
    }
    Ok(netlist)
}

/// A warning if the title looks like an element or a command.
fn lost_card(title: &Card) -> Option<Warning> {
    let reader = element::Reader {
        scope: &Scope::default(),
        options: &Options::default(),
        copies: 1.0,
    };
    let (name, words) = (title.name(), title.words());
    let is_command = name.text.starts_with('.') && !name.is(".title");
    (is_command || words.len() > 3 && reader.element(&words).is_ok()).then(|| {
        let doubt = name.error("the first line of a deck is its title, and is skipped");
        doubt.help("add a line above it").into_warning()
    })
}

fn key(word: Word) -> String {
    word.text.to_ascii_lowercase()
}

/// A subcircuit, or all that lies outside them.
#[derive(Default)]
struct Circuit<'a> {
    ports: Vec<Word<'a>>,
    parameters: Vec<Setting<'a>>,
    elements: Vec<Card<'a>>,
}

/// The cards by kind, since their order does not matter.
#[derive(Default)]
struct Deck<'a> {
    top: Circuit<'a>,
    subcircuits: HashMap<String, Circuit<'a>>,
    global_nodes: HashSet<String>,
    options: Vec<Card<'a>>,
}

impl<'a> Deck<'a> {
    fn sort(cards: Vec<Card<'a>>, warnings: &mut Vec<Warning>) -> Result<Self> {
        let mut deck = Self::default();
        let mut open: Option<(Word, Circuit)> = None;
        for card in cards {
            let name = card.name();
            let is_among = |names: &str| names.split(' ').any(|known| name.is(known));
            let circuit = open.as_mut().map_or(&mut deck.top, |(_, circuit)| circuit);
            if !name.text.starts_with('.') {
                circuit.elements.push(card);
            } else if is_among(".param .params .parameter .parameters") {
                let (stray, settings) = split_settings(&card.words()[1..])?;
                if let Some(word) = stray.first() {
                    let error = word.error("expected `name=value`");
                    return Err(error.help("put a formula in braces"));
                }
                circuit.parameters.extend(settings);
            } else if name.is(".subckt") && open.is_none() {
                let (mut ports, parameters) = heading(&card)?;
                let title = ports.remove(0);
                let circuit = Circuit {
                    ports,
                    parameters,
                    elements: Vec::new(),
                };
                open = Some((title, circuit));
            } else if let Some((title, circuit)) = open.take_if(|_| name.is(".ends")) {
                if deck.subcircuits.insert(key(title), circuit).is_some() {
                    return Err(title.error(format!("`{}` is defined twice", title.text)));
                }
            } else if name.is(".global") {
                (deck.global_nodes).extend(card.words().into_iter().skip(1).map(key));
            } else if is_among(".opt .opti .option .options .temp") {
                deck.options.push(card);
            } else if is_among(OTHER_ANALYSES) {
                let doubt =
                    name.error("this analysis is skipped: only the operating point is found");
                warnings.push(doubt.into_warning());
            } else if !is_among(HARMLESS) {
                return Err(name.error(format!("`{}` is not supported here", name.text)));
            }
        }
        match open {
            Some((title, _)) => Err(title.error("this subcircuit has no `.ends`")),
            None => Ok(deck),
        }
    }

    fn options(&self, scope: &Scope, warnings: &mut Vec<Warning>) -> Result<Options> {
        let mut options = Options::default();
        for card in &self.options {
            match &card.words()[..] {
                [name, value] if name.is(".temp") => options.temperature = scope.value(*value)?,
                [name, ..] if name.is(".temp") => return Err(name.error("give one temperature")),
                words => options.read(&words[1..], scope, warnings)?,
            }
        }
        Ok(options)
    }
}

/// The names on a subcircuit's or an instance's card, of which there is at least one, and its
/// parameters.
fn heading<'a>(card: &Card<'a>) -> Result<(Vec<Word<'a>>, Vec<Setting<'a>>)> {
    let (mut names, parameters) = split_settings(&card.words()[1..])?;
    names.retain(|word| !word.is("params:"));
    match names.is_empty() {
        true => Err(card.name().error("the subcircuit's name is missing")),
        false => Ok((names, parameters)),
    }
}

struct Instance<'a> {
    /// Of its own nodes' names, such as `x1.x2.`.
    prefix: String,
    ports: HashMap<String, u32>,
    scope: &'a Scope<'a>,
    copies: f64,
    depth: usize,
}

struct Builder<'a> {
    deck: &'a Deck<'a>,
    options: Options,
    netlist: Netlist,
    /// By name in lower case.
    nodes: HashMap<String, u32>,
    cards: usize,
}

impl Builder<'_> {
    fn add(&mut self, circuit: &Circuit, instance: &Instance) -> Result<()> {
        for card in &circuit.elements {
            let words = card.words();
            self.cards += 1;
            if self.cards > MOST_CARDS {
                return Err(words[0].error(format!("there are over {MOST_CARDS} elements")));
            }
            if words[0].text.starts_with(['x', 'X']) {
                self.add_instance(card, instance)?;
                continue;
            }
            let reader = element::Reader {
                scope: instance.scope,
                options: &self.options,
                copies: instance.copies,
            };
            let (kind, value) = reader.element(&words)?;
            let ends = [words[1], words[2]].map(|name| self.node(name, instance));
            self.netlist.elements.push(Element { kind, ends, value });
        }
        Ok(())
    }

    fn add_instance(&mut self, card: &Card, outer: &Instance) -> Result<()> {
        let (mut nodes, given) = heading(card)?;
        let title = nodes.pop().expect("a heading has a name");
        let subcircuits = &self.deck.subcircuits;
        let Some(circuit) = subcircuits.get(&key(title)) else {
            return Err(title.error(format!("there is no subcircuit `{}`", title.text)));
        };
        let (found, wanted) = (nodes.len(), circuit.ports.len());
        if found != wanted {
            return Err(title.error(format!("this subcircuit has {wanted} nodes, not {found}")));
        } else if outer.depth == DEEPEST_SUBCIRCUIT {
            return Err(title.error("the subcircuits hold each other without end"));
        }
        let is_declared = |name: &str| circuit.parameters.iter().any(|(own, _)| own.is(name));
        let is_stray = |(name, _): &&Setting| !name.is("m") && !is_declared(name.text);
        if let Some((name, _)) = given.iter().find(is_stray) {
            return Err(name.error(format!("`{}` has no such parameter", title.text)));
        }
        let ports = circuit.ports.iter().zip(nodes);
        let inner = Instance {
            prefix: format!("{}{}.", outer.prefix, card.name().text),
            ports: (ports.map(|(&port, node)| (key(port), self.node(node, outer)))).collect(),
            scope: &outer.scope.with(&given, &circuit.parameters)?,
            copies: match is_declared("m") {
                true => outer.copies,
                false => outer.copies * element::copies(outer.scope, &given)?,
            },
            depth: outer.depth + 1,
        };
        self.add(circuit, &inner)
    }

    fn node(&mut self, name: Word, instance: &Instance) -> u32 {
        let own = key(name);
        if let Some(&node) = instance.ports.get(&own) {
            return node;
        }
        let is_global = own == "0" || own == "gnd" || self.deck.global_nodes.contains(&own);
        let prefix = if is_global { "" } else { &instance.prefix };
        let names = &mut self.netlist.nodes;
        let add = || {
            names.push(format!("{prefix}{}", name.text));
            names.len() as u32 - 1
        };
        *(self.nodes.entry(prefix.to_ascii_lowercase() + &own)).or_insert_with(add)
    }
}
