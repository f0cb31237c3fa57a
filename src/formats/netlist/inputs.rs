//! A netlist with its LEF files, as read for a run, and as found again for an export.

use super::DefText;
use crate::digest::digest;
use crate::error::{Error, Result, Warning};
use crate::formats::config::Config;
use crate::formats::lefdef::def::Def;
use crate::formats::lefdef::design::{self, Floor};
use crate::formats::lefdef::figures::Scale;
use crate::formats::lefdef::lef::{self, Class, Library, Macro};
use crate::formats::source::{Location, Source};
use crate::formats::toml_tree::Value;
use crate::formats::{lefdef, verilog, yosys_json};
use crate::gates::{Instance, Member, Netlist, PowerIntent};
use crate::model::spelling::to_component;
use crate::model::{InputFile, MacroInstance, NetlistOrigin, Point};

/// YAL has modules too, but ends each with a `;`.
pub fn is_verilog(source: &Source) -> bool {
    let mut rest = source.text.trim_start();
    let skipped = [("//", "\n"), ("`", "\n"), ("/*", "*/"), ("(*", "*)")];
    while let Some((open, close)) = skipped.iter().find(|(open, _)| rest.starts_with(open)) {
        let after = rest[open.len()..].split_once(close);
        rest = after.map_or("", |(_, after)| after.trim_start());
    }
    let ends_as_verilog = |(_, after): (&str, &str)| !after.trim_start().starts_with(';');
    rest.starts_with("module") && rest.split_once("endmodule").is_some_and(ends_as_verilog)
}

pub fn is_yosys_json(source: &Source) -> bool {
    let text = source.text.trim_start();
    text.starts_with('{') && text.contains("\"modules\"") && !text.contains("\"format_version\"")
}

/// Reads the file that a config names.
pub fn open(path: &Value, warnings: &mut Vec<Warning>) -> Result<Source> {
    (path.location()?.read(warnings)).map_err(|error| error.at(path.span.excerpt()))
}

pub struct Inputs {
    pub netlist: Netlist,
    pub library: Library,
    pub file: InputFile,
    pub libraries: Vec<InputFile>,
    /// These are given only for a DEF. The macros are in the order of the netlist.
    pub def_frame: Option<(u32, Point)>,
    def_macros: Vec<(usize, MacroInstance)>,
}

impl Inputs {
    /// With what a DEF says of its die, macros and pins.
    pub fn read(
        source: &Source,
        config: &Config,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Self, Option<Floor>)> {
        let (mut library, mut libraries) = (Library::default(), Vec::new());
        for file in lefdef::library_files(source, config.get("design.lef"))? {
            let file = file.read(warnings)?;
            lef::read(&file, &mut library)?;
            libraries.push(identify(&file));
        }
        let top = config.get("design.top");
        let (mut floor, mut def_frame, mut def_macros) = (None, None, Vec::new());
        let mut netlist = if lefdef::is_def(source) {
            let def = Def::parse(source, warnings)?;
            let corner = Scale::of(&def, library.grid.as_ref().map(|grid| grid.0)).corner();
            def_frame = Some((def.units_per_micron, corner));
            floor = Some(design::floor(&def, &library, warnings)?);
            for (index, own) in def.components.iter().enumerate() {
                if design::master(own, &library)?.class == Class::Block {
                    let is_fixed = own.place.is_some_and(|place| place.fixed_as.is_some());
                    let name = own.name.text.into();
                    def_macros.push((index, MacroInstance { name, is_fixed }));
                }
            }
            lefdef::netlist::read(&def, &library, source)?
        } else {
            elaborate(
                source,
                top.map(Value::text).transpose()?,
                &library,
                warnings,
            )
            .map_err(|error| {
                top.iter()
                    .fold(error, |error, top| error.at(top.span.excerpt()))
            })?
        };
        if netlist.name.is_empty() {
            netlist.name = source.location.stem();
        }
        if let Some(top) = top.filter(|top| top.text() != Ok(&netlist.name)) {
            return Err(top.error(format!("the design is named `{}`", netlist.name)));
        }
        let inputs = Self {
            netlist,
            library,
            file: identify(source),
            libraries,
            def_frame,
            def_macros,
        };
        Ok((inputs, floor))
    }

    pub fn master(&self, instance: &Instance) -> &Macro {
        &self.library.macros[&self.netlist.masters[instance.master as usize].name]
    }

    pub fn standard_cells(&self, intent: &PowerIntent) -> Vec<Member> {
        let member = |(index, instance): (usize, &Instance)| {
            let Macro { class, size, .. } = self.master(instance);
            (*class == Class::Cell).then(|| Member {
                instance: index as u32,
                area: size.width * size.height,
                domain: intent.domain_of.get(index).copied().flatten(),
            })
        };
        (self.netlist.instances.iter().enumerate().filter_map(member)).collect()
    }

    pub fn macro_instance(&self, index: usize) -> MacroInstance {
        match self.def_macros.binary_search_by_key(&index, |own| own.0) {
            Ok(found) => self.def_macros[found].1.clone(),
            Err(_) => MacroInstance {
                name: to_component(&self.netlist.instance_path(&self.netlist.instances[index])),
                is_fixed: false,
            },
        }
    }
}

fn elaborate(
    source: &Source,
    top: Option<&str>,
    library: &Library,
    warnings: &mut Vec<Warning>,
) -> Result<Netlist> {
    let pins = |master: &str| library.macros.get(master).map(Macro::pin_names);
    match is_yosys_json(source) {
        true => yosys_json::read(source, top, &pins, warnings),
        false => verilog::read(source, top, &pins, warnings),
    }
}

fn identify(source: &Source) -> InputFile {
    let path = &source.location.path;
    InputFile {
        path: (path
            .canonicalize()
            .as_ref()
            .unwrap_or(path)
            .to_string_lossy())
        .into_owned()
        .into(),
        sha256: digest(&source.text),
    }
}

/// The text of a DEF.
pub struct Reopened(Source);

impl Reopened {
    /// The input itself if it is a DEF, and otherwise what `spell` makes of the netlist of `top`.
    pub fn new(
        origin: &NetlistOrigin,
        top: &str,
        spell: impl FnOnce(&Netlist) -> String,
    ) -> Result<Self> {
        let source = find_again(&origin.file)?;
        if origin.def_frame.is_some() {
            return Ok(Self(source));
        }
        let mut library = Library::default();
        for file in &origin.libraries {
            lef::read(&find_again(file)?, &mut library)?;
        }
        let netlist = elaborate(&source, Some(top), &library, &mut Vec::new())?;
        Ok(Self(Source::inline(&source.name, &spell(&netlist))))
    }

    pub fn parts(&self) -> Result<DefText<'_>> {
        DefText::new(&self.0)
    }
}

fn find_again(file: &InputFile) -> Result<Source> {
    const HELP: &str = "a DEF repeats the whole netlist, so it needs the run's inputs; \
                        `--format tcl`, `upf` and `cells` need none";
    let source = Location::on_disk(&file.path).read(&mut Vec::new());
    match source.map_err(|error| error.help(HELP))? {
        source if digest(&source.text) == file.sha256 => Ok(source),
        source => Err(Error::new(format!("{} has changed since the run", source.name)).help(HELP)),
    }
}
