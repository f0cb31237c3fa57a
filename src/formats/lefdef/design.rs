//! From a DEF and its library to a design: macros are blocks, and standard cells are left out.

use std::collections::HashMap;

use super::def::{Component, Connection, Def, Place};
use super::figures::Scale;
use super::lef::{Class, Library, Macro};
use crate::error::{Error, Result, Warning};
use crate::formats::draft::{Draft, Imported, Node};
use crate::formats::source::Source;
use crate::formats::words::Word;
use crate::model::spelling::from_word;
use crate::model::{
    DefComponent, DefNet, DefOrigin, Net, PadId, Pin, Point, Pose, Rect, Shape, Size,
};

pub fn build(
    def: &Def,
    library: &Library,
    source: &Source,
    warnings: &mut Vec<Warning>,
) -> Result<Imported> {
    let scale = Scale::of(def);
    let mut builder = Builder {
        scale,
        draft: Draft::default(),
        origin: DefOrigin {
            units_per_micron: def.units_per_micron,
            corner: scale.corner(),
            ..DefOrigin::default()
        },
        components: HashMap::new(),
        ports: HashMap::new(),
        cells: Vec::new(),
        unplaced: Vec::new(),
    };
    for component in &def.components {
        builder.add_component(component, master(component, library)?)?;
    }
    if builder.draft.blocks.is_empty() {
        let error = Error::new(format!("{} has no component of `CLASS BLOCK`", source.name));
        return Err(error.help("only macros are floorplanned; standard cells are left out"));
    }
    for port in &def.pins {
        let pad = builder.add_pad(port.name, port.at.map(|at| scale.point(at)))?;
        if builder.ports.insert(port.name.text, pad).is_some() {
            return Err(port
                .name
                .error(format!("pin `{}` is declared twice", port.name.text)));
        }
    }
    for net in &def.nets {
        builder.add_net(net, def)?;
    }
    builder.add_die(def)?;
    warnings.extend(builder.omissions(def).map(Error::into_warning));
    builder.draft.extras.def_origin = Some(builder.origin);
    let mut imported = builder.draft.finish(source)?;
    if let Some(name) = def.name {
        imported.design.name = from_word(name.text);
    }
    Ok(imported)
}

fn master<'l>(component: &Component, library: &'l Library) -> Result<&'l Macro> {
    let name = component.master;
    library.get(name.text).ok_or_else(|| {
        let mut known: Vec<&str> = library.keys().map(String::as_str).collect();
        known.sort_unstable();
        name.error(format!("no LEF file has the macro `{}`", name.text))
            .help("list every library, the standard cells' too, in `design.lef`")
            .suggest_nearest(name.text, known)
    })
}

struct Builder<'a> {
    scale: Scale,
    draft: Draft<'a>,
    origin: DefOrigin,
    /// What each component became, unless it is left out.
    components: HashMap<&'a str, (Option<Node>, &'a Macro)>,
    ports: HashMap<&'a str, Option<PadId>>,
    /// The standard cells, with their areas.
    cells: Vec<(Word<'a>, f64)>,
    unplaced: Vec<Word<'a>>,
}

impl<'a> Builder<'a> {
    fn add_component(&mut self, component: &Component<'a>, master: &'a Macro) -> Result<()> {
        let name = component.name;
        let pose = component.place.map(|place| self.pose(place, master.size));
        let node = match master.class {
            Class::Block => Some(self.add_block(component, master)?),
            Class::Pad => {
                let keep_outs = &mut self.draft.extras.constraints.keep_outs;
                keep_outs.extend(pose.and_then(|pose| pose.rect.intersection(&pose.rect)));
                self.add_pad(name, pose.map(|pose| pose.rect.centre()))?
                    .map(Node::Pad)
            }
            Class::Cell => {
                self.cells
                    .push((name, master.size.width * master.size.height));
                None
            }
        };
        match self.components.insert(name.text, (node, master)) {
            Some(_) => Err(name.error(format!("component `{}` is declared twice", name.text))),
            None => Ok(()),
        }
    }

    fn pose(
        &self,
        Place {
            corner,
            orientation,
            ..
        }: Place,
        upright: Size,
    ) -> Pose {
        let Point { x, y } = self.scale.point(corner);
        let Size { width, height } = upright.turned_if(orientation.is_turned());
        let rect = Rect {
            x,
            y,
            width,
            height,
        };
        Pose { rect, orientation }
    }

    fn add_block(&mut self, component: &Component<'a>, master: &Macro) -> Result<Node> {
        let (name, Size { width, height }) = (component.name, master.size);
        let shape = Shape::Hard { width, height };
        let block = self.draft.add_block_as(from_word(name.text), name, shape)?;
        self.origin.components.push(DefComponent {
            name: name.text.into(),
            master: component.master.text.into(),
        });
        let fixed = component.place.filter(|place| place.is_fixed);
        let rules = crate::model::BlockRules {
            fixed: fixed.map(|place| self.pose(place, master.size)),
            rotate: (!master.turns && fixed.is_none()).then_some(false),
            halo: component
                .halo
                .map(|halo| halo.map(|units| self.scale.length(units))),
            ..Default::default()
        };
        if rules != Default::default() {
            self.draft.extras.constraints.blocks.insert(block, rules);
        }
        Ok(Node::Block(block))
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

    fn add_net(&mut self, net: &Connection<'a>, def: &Def<'a>) -> Result<()> {
        let mut ends = Vec::new();
        for &[owner, pin] in &net.pins {
            if owner.text == "*" {
                let has_pin =
                    |name: &Word| self.components[name.text].1.pins.contains_key(pin.text);
                let owners = def.components.iter().map(|component| component.name);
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
        });
        let joined = Net {
            name: Some(from_word(net.name.text)),
            weight: net.weight,
            pins,
        };
        self.draft.add_net(net.name, joined, net.is_supply)
    }

    /// `None` for a pin on something that is left out.
    fn pin(&self, owner: Word, name: Word) -> Result<Option<Pin>> {
        if owner.text == "PIN" {
            return Ok(find(&self.ports, name, "the design has no pin")?.map(Pin::Pad));
        }
        match find(&self.components, owner, "the design has no component")? {
            (Some(node @ Node::Block(_)), master) => {
                let unescaped = master.pins.get(&name.text.replace('\\', ""));
                let offset = unescaped
                    .map_or_else(|| find(&master.pins, name, "the macro has no pin"), Ok)?;
                Ok(Some(node.pin(*offset)))
            }
            (node, _) => Ok(node.map(|pad| pad.pin(Point::default()))),
        }
    }

    /// A blockage often spans a fixed macro, to keep cells away. Only the rest of it is kept.
    fn add_die(&mut self, def: &Def) -> Result<()> {
        let (scale, extras) = (self.scale, &mut self.draft.extras);
        let constraints = &mut extras.constraints;
        let fixed: Vec<Rect> = constraints.fixed().map(|(_, pose)| pose.rect).collect();
        for blockage in &def.blockages {
            for tile in scale.tiles(blockage)? {
                constraints.keep_outs.extend(scale.without(tile, &fixed));
            }
        }
        if let Some(die) = &def.die {
            let (around, tiles) = (scale.around(die), scale.tiles(die)?);
            if tiles.is_empty() {
                return Err(die.place.error("the die has no area"));
            }
            constraints.keep_outs.extend(scale.without(around, &tiles));
            let Rect { width, height, .. } = around;
            extras.outline = Some(Size { width, height });
        }
        Ok(())
    }

    fn omissions(&self, def: &Def) -> impl Iterator<Item = Error> + use<> {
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
                .help("leave them room with `constraints.halo` or `keep_out`")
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
        [cells, unplaced, regions].into_iter().flatten()
    }
}

fn find<'m, K, V>(map: &'m HashMap<K, V>, name: Word, complaint: &str) -> Result<&'m V>
where
    K: std::borrow::Borrow<str> + std::hash::Hash + Eq,
{
    map.get(name.text).ok_or_else(|| {
        let mut known: Vec<&str> = map.keys().map(K::borrow).collect();
        known.sort_unstable();
        (name.error(format!("{complaint} `{}`", name.text))).suggest_nearest(name.text, known)
    })
}
