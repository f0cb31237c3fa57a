//! Building a design in code. It is written as TOML, so that one reader validates every design.

use std::collections::BTreeMap;

use crate::error::Error;
use crate::formats::{Loaded, load_toml, quoted};

/// A design that is put together in code. Names are checked by [`build`](Self::build).
///
/// ```
/// let mut design = voltplan::DesignBuilder::new("chip");
/// design
///     .hard_block("cpu", 60.0, 45.0)
///     .soft_block("dsp", 2400.0, [0.5, 2.0])
///     .levels("cpu", &[(1.2, 200.0)])
///     .levels("dsp", &[(0.8, 55.0), (1.2, 120.0)])
///     .pad("clock", 0.0, 30.0)
///     .net("bus", ["cpu", "dsp", "clock"], 2.0);
/// let problem = design.build(&["chip_voltage=1.2", "outline.whitespace=0.5"])?.problem;
/// assert_eq!(problem.blocks()[1].shape.area(), 2400.0);
///
/// let error = design.net("irq", ["cpu", "dps"], 1.0).build(&[]).unwrap_err();
/// assert!(error.to_string().contains("did you mean `dsp`?"));
/// # Ok::<(), voltplan::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DesignBuilder {
    name: String,
    /// Each is a name with its keys.
    blocks: Vec<(String, String)>,
    levels: Vec<(String, String)>,
    pads: Vec<(String, String)>,
    nets: Vec<(String, String)>,
}

impl DesignBuilder {
    /// A design with nothing in it.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            blocks: Vec::new(),
            levels: Vec::new(),
            pads: Vec::new(),
            nets: Vec::new(),
        }
    }

    /// Adds a block of a given size.
    pub fn hard_block(&mut self, name: &str, width: f64, height: f64) -> &mut Self {
        let keys = format!("width = {}, height = {}", number(width), number(height));
        self.blocks.push((name.to_owned(), keys));
        self
    }

    /// Adds a block of a given area. `aspect` is its least and its greatest width / height.
    pub fn soft_block(&mut self, name: &str, area: f64, aspect: [f64; 2]) -> &mut Self {
        let keys = format!(
            "area = {}, aspect = {}",
            number(area),
            list(aspect.map(number))
        );
        self.blocks.push((name.to_owned(), keys));
        self
    }

    /// Gives a block the voltages that it can run at, each with the power that it draws there.
    pub fn levels(&mut self, block: &str, levels: &[(f64, f64)]) -> &mut Self {
        let voltages = list(levels.iter().map(|&(voltage, _)| number(voltage)));
        let power = list(levels.iter().map(|&(_, power)| number(power)));
        let keys = format!("voltages = {voltages}, power = {power}");
        self.levels.push((block.to_owned(), keys));
        self
    }

    /// Adds a point that does not move.
    pub fn pad(&mut self, name: &str, x: f64, y: f64) -> &mut Self {
        let keys = format!("x = {}, y = {}", number(x), number(y));
        self.pads.push((name.to_owned(), keys));
        self
    }

    /// Adds a net between the named blocks and pads, whose length counts `weight` times.
    pub fn net(
        &mut self,
        name: &str,
        pins: impl IntoIterator<Item = impl AsRef<str>>,
        weight: f64,
    ) -> &mut Self {
        let pins = list(pins.into_iter().map(|pin| quoted(pin.as_ref())));
        let keys = format!("pins = {pins}, weight = {}", number(weight));
        self.nets.push((name.to_owned(), keys));
        self
    }

    /// Validates the design.
    ///
    /// Each of `settings` is a `key=value` for any other key of a TOML design, such as
    /// `chip_voltage=1.2`, `blocks.cpu.delay=[9, 5]` or `voltage.islands=3`.
    ///
    /// # Errors
    ///
    /// As for [`load_toml`].
    pub fn build(&self, settings: &[&str]) -> Result<Loaded, Error> {
        let mut blocks = self.blocks.clone();
        let known = places("block", &self.blocks)?;
        places("list of levels of", &self.levels)?;
        for (name, keys) in &self.levels {
            let Some(&place) = known.get(name.as_str()) else {
                let error = Error::new(format!("`{name}` has levels, but is no block"));
                return Err(error.suggest_nearest(name, known.keys().copied()));
            };
            blocks[place].1 += &format!(", {keys}");
        }
        let mut text = String::new();
        for (kind, entries) in [("block", &blocks), ("pad", &self.pads), ("net", &self.nets)] {
            places(kind, entries)?;
            text += &format!("[{kind}s]\n");
            let line =
                |(name, keys): &(String, String)| format!("{} = {{ {keys} }}\n", quoted(name));
            text.extend(entries.iter().map(line));
        }
        load_toml(&self.name, &text, settings)
    }
}

/// The place of each entry, by a name that no other has.
fn places<'a>(
    kind: &str,
    entries: &'a [(String, String)],
) -> Result<BTreeMap<&'a str, usize>, Error> {
    let mut places = BTreeMap::new();
    for (place, (name, _)) in entries.iter().enumerate() {
        if places.insert(name.as_str(), place).is_some() {
            return Err(Error::new(format!("the {kind} `{name}` is given twice")));
        }
    }
    Ok(places)
}

fn number(value: f64) -> String {
    // TOML spells NaN in lower case.
    format!("{value:?}").to_lowercase()
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}
