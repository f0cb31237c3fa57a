//! From a DEF and its library to a design: macros are blocks, and standard cells are left out.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::def::{Blockage, Component, Connection, Def};
use super::figures::Scale;
use super::lef::{Class, Library, Macro};
use super::{records, rows};
use crate::error::{Error, Result, Warning};
use crate::formats::draft::{Draft, Extras, Imported, Node};
use crate::formats::physical::{misfits, turned, widest, with_halo};
use crate::formats::source::Source;
use crate::formats::words::Word;
use crate::model::spelling::from_word;
use crate::model::{
    Block, BlockId, DefBlockage, DefComponent, DefFixture, DefMarks, DefNet, DefOrigin, DefRecords,
    Net, Pad, PadId, Pin, Point, Pose, Rect, Shape, Size, uncovered,
};

pub fn build(
    def: &Def,
    library: &Library,
    source: &Source,
    warnings: &mut Vec<Warning>,
) -> Result<Imported> {
    let mut builder = Builder::new(def, library, warnings)?;
    if builder.draft.blocks.is_empty() {
        let error = Error::new(format!(
            "{} has no component of `CLASS BLOCK` to place",
            source.name
        ));
        return Err(error.help("`design.cells = \"clustered\"` makes blocks of its standard cells"));
    }
    for net in &def.nets {
        builder.add_net(net)?;
    }
    warnings.extend(builder.omissions(source).map(Error::into_warning));
    builder.finish(library, source)
}

/// What a DEF says besides its nets and its standard cells.
#[derive(Default)]
pub struct Floor {
    pub blocks: Vec<Block>,
    pub pads: Vec<Pad>,
    pub extras: Extras,
    /// The block or pad that each component has become, and the pad of each pin.
    pub components: Vec<Option<Node>>,
    pub ports: Vec<Option<PadId>>,
}

pub fn floor(def: &Def, library: &Library, warnings: &mut Vec<Warning>) -> Result<Floor> {
    let mut builder = Builder::new(def, library, warnings)?;
    builder.add_physical_rules(library);
    let node = |own: &Component| builder.components[own.name.text].node;
    Ok(Floor {
        components: def.components.iter().map(node).collect(),
        ports: (def.pins.iter().map(|own| builder.ports[own.name.text])).collect(),
        blocks: builder.draft.blocks,
        pads: builder.draft.pads,
        extras: builder.draft.extras,
    })
}

pub fn master<'l>(component: &Component, library: &'l Library) -> Result<&'l Macro> {
    let name = component.master;
    library.macros.get(name.text).ok_or_else(|| {
        let mut known: Vec<&str> = library.macros.keys().map(String::as_str).collect();
        known.sort_unstable();
        name.error(format!("no LEF file has the macro `{}`", name.text))
            .help("list every library, the standard cells' too, in `design.lef`")
            .suggest_nearest(name.text, known)
    })
}

struct Builder<'a> {
    def: &'a Def<'a>,
    scale: Scale,
    draft: Draft<'a>,
    origin: DefOrigin,
    records: DefRecords,
    components: HashMap<&'a str, Instance<'a>>,
    ports: HashMap<&'a str, Option<PadId>>,
    /// In microns, around the upright macro, with what asks for them.
    halos: BTreeMap<BlockId, ([f64; 4], Word<'a>)>,
    /// The standard cells, with their areas.
    cells: Vec<(Word<'a>, f64)>,
    unplaced: Vec<Word<'a>>,
}

#[derive(Clone, Copy)]
struct Instance<'a> {
    /// What it became, unless it is left out.
    node: Option<Node>,
    master: &'a Macro,
    /// Where the DEF has it.
    pose: Option<Pose>,
}

impl<'a> Builder<'a> {
    /// Takes in all but the nets.
    fn new(def: &'a Def, library: &'a Library, warnings: &mut Vec<Warning>) -> Result<Self> {
        let scale = Scale::of(def, library.grid.as_ref().map(|grid| grid.0));
        let mut builder = Builder {
            def,
            scale,
            draft: Draft::default(),
            origin: DefOrigin {
                units_per_micron: def.units_per_micron,
                corner: scale.corner(),
                marks: def.marks,
                ..DefOrigin::default()
            },
            records: DefRecords::default(),
            components: HashMap::new(),
            ports: HashMap::new(),
            halos: BTreeMap::new(),
            cells: Vec::new(),
            unplaced: Vec::new(),
        };
        builder.add_die()?;
        builder.add_components(library, warnings)?;
        for port in &def.pins {
            let pad = builder.add_pad(port.name, port.at.map(|at| scale.point(at)))?;
            if builder.ports.insert(port.name.text, pad).is_some() {
                return Err(port
                    .name
                    .error(format!("pin `{}` is declared twice", port.name.text)));
            }
        }
        for blockage in &def.blockages {
            builder.add_blockage(blockage, warnings)?;
        }
        Ok(builder)
    }

    fn add_die(&mut self) -> Result<()> {
        let Some(die) = &self.def.die else {
            return Ok(());
        };
        let (around, tiles) = (self.scale.around(die), self.scale.tiles(die)?);
        let outline = Rect::between([0.0; 2], [around.right(), around.top()]);
        if tiles.is_empty() || outline.width.min(outline.height) <= 0.0 {
            return Err(die.place.error("the die has no area"));
        }
        let notches = uncovered(&outline, &tiles, self.scale.length(0.5));
        self.draft.extras.physical.obstacles.extend(notches);
        self.draft.extras.outline = Some(outline.size());
        self.records.die = Some((die.points.clone(), outline));
        Ok(())
    }

    fn add_components(&mut self, library: &'a Library, warnings: &mut Vec<Warning>) -> Result<()> {
        let (def, scale) = (self.def, self.scale);
        let (mut placed, mut fixed) = (Vec::new(), Vec::new());
        for component in &def.components {
            let master = master(component, library)?;
            if let (Class::Block, Some(place)) = (master.class, component.place) {
                let rect = scale.pose(place, master.size).rect;
                placed.push(rect);
                fixed.extend(place.fixed_as.map(|_| (component.name, rect)));
            }
        }
        let outline = self.draft.extras.outline;
        let verdicts = misfits(&fixed, outline.map(Rect::of_size), warnings);
        let misfits: HashSet<&str> = (fixed.iter().zip(verdicts))
            .filter_map(|((name, _), is_misfit)| is_misfit.then_some(name.text))
            .collect();
        for component in &def.components {
            let is_misfit = misfits.contains(component.name.text);
            self.add_component(component, master(component, library)?, is_misfit)?;
        }
        let rows =
            outline.and_then(|outline| rows::read(def, library, scale, outline, &placed, warnings));
        self.records.core = rows.as_ref().map(|rows| rows.core);
        self.draft.extras.physical.rows = rows;
        Ok(())
    }

    fn add_component(
        &mut self,
        component: &Component<'a>,
        master: &'a Macro,
        is_misfit: bool,
    ) -> Result<()> {
        let name = component.name;
        let pose = (component.place).map(|place| self.scale.pose(place, master.size));
        let halo = (component.halo).map(|sides| sides.map(|units| self.scale.length(units)));
        let node = match master.class {
            Class::Block if !is_misfit => {
                let block = self.add_block(component, master, pose)?;
                self.halos.extend(halo.map(|halo| (block, (halo, name))));
                Some(Node::Block(block))
            }
            Class::Cell => {
                self.cells
                    .push((name, master.size.width * master.size.height));
                None
            }
            class => {
                let taken = pose.map(|pose| with_halo(pose, halo.unwrap_or_default()));
                self.draft.extras.physical.obstacles.extend(taken);
                let pad = match class == Class::Corner && master.pins.is_empty() {
                    true => None,
                    false => self.add_pad(name, pose.map(|pose| pose.rect.centre()))?,
                };
                self.records.fixtures.push(DefFixture {
                    name: name.text.into(),
                    master: component.master.text.into(),
                    options: records::placed(component.place) + &component.options,
                    pad: pad.map(PadId::index),
                });
                pad.map(Node::Pad)
            }
        };
        match self
            .components
            .insert(name.text, Instance { node, master, pose })
        {
            Some(_) => Err(name.error(format!("component `{}` is declared twice", name.text))),
            None => Ok(()),
        }
    }

    fn add_block(
        &mut self,
        component: &Component<'a>,
        master: &Macro,
        pose: Option<Pose>,
    ) -> Result<BlockId> {
        let (name, Size { width, height }) = (component.name, master.size);
        let shape = Shape::Hard { width, height };
        let block = self.draft.add_block_as(from_word(name.text), name, shape)?;
        let fixed_as = component.place.and_then(|place| place.fixed_as);
        self.origin.components.push(DefComponent {
            name: name.text.into(),
            master: component.master.text.into(),
            fixed_as: fixed_as.map(Into::into),
            options: component.options.clone(),
        });
        let extras = &mut self.draft.extras;
        extras.physical.symmetries.push((block, master.symmetry));
        if let Some(pose) = fixed_as.and(pose) {
            extras.constraints.fix(block, pose);
        }
        Ok(block)
    }

    /// A pin may have the name of a component, but a pad may not have that of a block.
    fn add_pad(&mut self, word: Word<'a>, position: Option<Point>) -> Result<Option<PadId>> {
        let Some(position) = position else {
            self.unplaced.push(word);
            return Ok(None);
        };
        let mut name = from_word(word.text);
        if self.components.contains_key(word.text) {
            name += "@pin";
        }
        self.origin.pins.push(word.text.into());
        self.draft.add_pad_as(name, word, position).map(Some)
    }

    fn add_net(&mut self, net: &Connection<'a>) -> Result<()> {
        let mut ends = Vec::new();
        for &[owner, pin] in &net.pins {
            if owner.text == "*" {
                let has_pin = |name: &Word| {
                    self.offset(self.components[name.text].master, pin)
                        .is_some()
                };
                let owners = self.def.components.iter().map(|component| component.name);
                ends.extend(owners.filter(has_pin).map(|owner| [owner, pin]));
            } else {
                ends.push([owner, pin]);
            }
        }
        let (mut pins, mut names) = (Vec::new(), Vec::new());
        for &[owner, name] in &ends {
            if let Some(pin) = self.pin(owner, name)? {
                pins.push(pin);
                names.push(name.text.to_owned());
            }
        }
        if pins.is_empty() || (pins.len() == 1 && ends.len() > 1) {
            return Ok(());
        }
        self.origin.nets.push(DefNet {
            name: net.name.text.into(),
            pins: names,
            options: net.options.clone(),
        });
        let joined = Net {
            name: Some(from_word(net.name.text)),
            weight: net.weight,
            pins,
        };
        self.draft.add_net(net.name, joined, net.supply.is_some())
    }

    /// `None` for a pin on something that is left out.
    fn pin(&self, owner: Word, name: Word) -> Result<Option<Pin>> {
        if owner.is("PIN") && !self.components.contains_key(owner.text) {
            return Ok(find(&self.ports, name, "the design has no pin")?.map(Pin::Pad));
        }
        let instance = find(&self.components, owner, "the design has no component")?;
        match instance.node {
            Some(node @ Node::Block(_)) => {
                let offset = match self.offset(instance.master, name) {
                    Some(offset) => offset,
                    None => *find(&instance.master.pins, name, "the macro has no pin")?,
                };
                Ok(Some(node.pin(offset)))
            }
            node => Ok(node.map(|pad| pad.pin(Point::default()))),
        }
    }

    /// Tools differ in whether they escape a bus's marks, so a name matches either way.
    fn offset(&self, master: &Macro, pin: Word) -> Option<Point> {
        let find = |name: &str| {
            master
                .pins
                .get(&self.def.marks.respell(name, DefMarks::default()))
        };
        (find(pin.text).or_else(|| find(&pin.text.replace('\\', "")))).copied()
    }

    fn add_blockage(&mut self, blockage: &Blockage<'a>, warnings: &mut Vec<Warning>) -> Result<()> {
        let owner = (blockage.component)
            .map(|name| {
                Ok::<_, Error>((
                    name,
                    *find(&self.components, name, "the design has no component")?,
                ))
            })
            .transpose()?;
        let mut record = DefBlockage {
            kind: blockage.kind.clone(),
            figures: (blockage.figures.iter().map(|figure| figure.points.clone())).collect(),
            block: None,
        };
        let mut is_still = true;
        match owner {
            Some((name, Instance { pose: None, .. })) => {
                let message = format!("`{}` is not placed, so its blockage is left out", name.text);
                warnings.push(name.error(message).into_warning());
                return Ok(());
            }
            Some((
                name,
                Instance {
                    node: Some(Node::Block(block)),
                    pose: Some(pose),
                    ..
                },
            )) => {
                for point in record.figures.iter_mut().flatten() {
                    let (at, centre) = (self.scale.point(*point), pose.rect.centre());
                    let offset = Point {
                        x: at.x - centre.x,
                        y: at.y - centre.y,
                    };
                    let upright = pose.orientation.inverse().apply(offset);
                    *point = [upright.x, upright.y];
                }
                record.block = Some(block.index());
                is_still = self.draft.extras.constraints.of(block).fixed.is_some();
                if blockage.is_hard && !is_still {
                    self.widen_halo(block, name, pose, blockage);
                }
            }
            _ => {}
        }
        for figure in blockage
            .figures
            .iter()
            .filter(|_| blockage.is_hard && is_still)
        {
            (self.draft.extras.physical.obstacles).extend(self.scale.tiles(figure)?);
        }
        if owner.is_none_or(|(_, instance)| instance.master.class != Class::Cell) {
            self.records.blockages.push(record);
        }
        Ok(())
    }

    /// A blockage that moves with a macro is kept free as a part of its halo.
    fn widen_halo(&mut self, block: BlockId, name: Word<'a>, pose: Pose, blockage: &Blockage) {
        let (halo, _) = self.halos.entry(block).or_insert(([0.0; 4], name));
        for figure in &blockage.figures {
            let (barred, own) = (self.scale.around(figure), pose.rect);
            let reach = [
                own.x - barred.x,
                own.y - barred.y,
                barred.right() - own.right(),
                barred.top() - own.top(),
            ];
            for (side, reach) in halo
                .iter_mut()
                .zip(turned(reach, pose.orientation.inverse()))
            {
                *side = side.max(reach);
            }
        }
    }

    fn add_physical_rules(&mut self, library: &Library) {
        let extras = &mut self.draft.extras;
        let is_uneven = |&(&block, &(sides, name)): &(&BlockId, &([f64; 4], Word))| {
            let [x, y] = widest(sides);
            let turns = self.components[name.text].master.symmetry.r90;
            x != y && turns && extras.constraints.of(block).fixed.is_none()
        };
        let uneven = self.halos.iter().find(is_uneven);
        extras.physical.uneven_halo = uneven.map(|(_, (_, name))| name.excerpt());
        extras.physical.halos = (self.halos.iter().map(|(&block, halo)| (block, halo.0))).collect();
        extras.physical.grid.clone_from(&library.grid);
    }

    fn finish(mut self, library: &Library, source: &Source) -> Result<Imported> {
        self.add_physical_rules(library);
        if !self.cells.is_empty() {
            (self.records.left_out).push(format!("standard cells ({})", self.cells.len()));
        }
        let kept = (self.def.components.iter())
            .filter(|own| self.components[own.name.text].master.class != Class::Cell);
        records::complete(
            &mut self.records,
            self.def,
            library,
            kept.map(|own| own.master.text),
        );
        self.origin.records = Some(self.records);
        self.draft.extras.def_origin = Some(self.origin);
        let mut imported = self.draft.finish(source)?;
        if let Some(name) = self.def.name {
            imported.design.name = from_word(name.text);
        }
        Ok(imported)
    }

    fn omissions(&self, source: &Source) -> impl Iterator<Item = Error> + use<> {
        let def = self.def;
        let cells = self.cells.first().map(|(first, _)| {
            let (count, area) = (
                self.cells.len(),
                self.cells.iter().map(|cell| cell.1).sum::<f64>(),
            );
            let message = format!(
                "standard cells are left out, with their pins: {count}, of {area:.1} square microns"
            );
            first
                .error(message)
                .help("`design.cells = \"clustered\"` plans them too; `constraints.halo` leaves them room")
        });
        let unplaced = self.unplaced.first().map(|first| {
            first.error(format!(
                "unplaced pins and pads are left out: {}",
                self.unplaced.len()
            ))
        });
        let regions = def.regions.first().map(|(first, _)| {
            first
                .place
                .error("regions and groups are not kept: islands are planned anew")
        });
        let joins = |net: &Net| {
            net.pins.len() > 1 && net.pins.iter().any(|pin| matches!(pin, Pin::Block { .. }))
        };
        let nets = (!self.draft.nets.iter().any(joins)).then(|| {
            let cause = match def.nets.is_empty() {
                true => "has no nets",
                false => "has no nets from a macro to a macro or a pin",
            };
            let error = Error::new(format!(
                "{} {cause}, so the macros' places are arbitrary",
                source.name
            ));
            match def.nets.first().map(|net| net.name).or(def.name) {
                Some(word) => error.at(word.excerpt()),
                None => error,
            }
        });
        [cells, unplaced, regions, nets].into_iter().flatten()
    }
}

pub fn find<'m, K, V>(map: &'m HashMap<K, V>, name: Word, complaint: &str) -> Result<&'m V>
where
    K: std::borrow::Borrow<str> + std::hash::Hash + Eq,
{
    map.get(name.text).ok_or_else(|| {
        let mut known: Vec<&str> = map.keys().map(K::borrow).collect();
        known.sort_unstable();
        (name.error(format!("{complaint} `{}`", name.text))).suggest_nearest(name.text, known)
    })
}
