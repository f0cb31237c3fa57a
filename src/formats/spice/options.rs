//! What `.options` and `.temp` say about the operating point.

use super::cards::split_settings;
use super::values::Scope;
use crate::error::{Result, Warning};
use crate::formats::words::Word;
use crate::model::limits::Domain;

/// They steer output, iteration or semiconductors, none of which changes a linear solution.
const HARMLESS: &str = "abstol acct accurate brief chgtol cshunt filetype gmin ingold itl1 itl2 \
                        itl3 itl4 itl5 itl6 klu list maxord measdgt method noacct node nomod \
                        nopage numdgt opts pivrel pivtol post probe reltol runlvl savecurrents \
                        sparse trtol vntol";
/// SPICE's default, in °C.
const ROOM_TEMPERATURE: f64 = 27.0;

pub struct Options {
    /// The ohms from every node to ground.
    pub shunt: Option<f64>,
    pub temperature: f64,
    /// The temperature at which resistances are given.
    pub nominal_temperature: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            shunt: None,
            temperature: ROOM_TEMPERATURE,
            nominal_temperature: ROOM_TEMPERATURE,
        }
    }
}

impl Options {
    /// `words` follow `.options`.
    pub fn read(
        &mut self,
        words: &[Word],
        scope: &Scope,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let (mut others, settings) = split_settings(words)?;
        for (name, value) in settings {
            if name.is("rshunt") {
                let ohms = Domain::Positive.check(scope.value(value)?);
                self.shunt = Some(ohms.map_err(|rule| value.error(format!("`rshunt` {rule}")))?);
            } else if name.is("temp") {
                self.temperature = scope.value(value)?;
            } else if name.is("tnom") {
                self.nominal_temperature = scope.value(value)?;
            } else {
                others.push(name);
            }
        }
        others.retain(|name| !HARMLESS.split(' ').any(|harmless| name.is(harmless)));
        for name in others {
            let message = format!("the option `{}` is ignored", name.text);
            let doubt = name
                .error(message)
                .help("a simulator may find other voltages");
            warnings.push(doubt.into_warning());
        }
        Ok(())
    }
}
