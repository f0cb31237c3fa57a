//! What an R, L, C, V or I stands for at the operating point.

use super::cards::{Setting, split_settings};
use super::options::Options;
use super::values::Scope;
use crate::circuit::ElementKind;
use crate::error::{Error, Result};
use crate::formats::words::Word;
use crate::model::limits::Domain;

/// What may follow a source's nodes, each with its own numbers.
const SOURCE_PARTS: &[&str] = &[
    "dc", "ac", "distof1", "distof2", "pulse", "pwl", "sin", "sine", "exp", "sffm",
];

pub struct Reader<'a> {
    pub scope: &'a Scope<'a>,
    pub options: &'a Options,
    /// How many of the element lie in parallel, for the subcircuits around it.
    pub copies: f64,
}

impl Reader<'_> {
    /// Inductors become shorts and capacitors are left open. The nodes are the second and the third
    /// of `words`.
    pub fn element(&self, words: &[Word]) -> Result<(ElementKind, f64)> {
        let name = words[0];
        let letter = name.text.chars().next().map(|c| c.to_ascii_lowercase());
        let known = match letter {
            Some('r') => "r resistance m scale tc tc1 tc2 temp dtemp ac noisy",
            Some('l') => "l inductance m scale tc1 tc2 temp dtemp ic",
            Some('c') => "c cap capacitance m scale tc1 tc2 temp dtemp ic",
            Some('v') => "dc ac r td",
            Some('i') => "dc ac r td m",
            _ => {
                let error = name.error(format!("`{}` is not supported", name.text));
                return Err(error.help("a deck may hold R, L, C, V, I and subcircuits of these"));
            }
        };
        let has_nodes = words.len() >= 3 && !words.iter().take(4).any(|word| word.is("="));
        if !has_nodes {
            return Err(incomplete(name));
        }
        let (plain, settings) = split_settings(&words[3..])?;
        let is_unknown = |(key, _): &&Setting| !known.split(' ').any(|known| key.is(known));
        if let Some((key, _)) = settings.iter().find(is_unknown) {
            return Err(key.error(format!("the setting `{}` is not supported", key.text)));
        }
        let copies = self.copies * copies(self.scope, &settings)?;
        Ok(match letter {
            Some('v') => (ElementKind::Voltage, self.level(name, &plain, &settings)?),
            Some('i') => (
                ElementKind::Current,
                copies * self.level(name, &plain, &settings)?,
            ),
            Some('r') => {
                let word = sole_value(name, &plain, find(&settings, &["r", "resistance"]))?;
                let ohms = self.scope.value(word)? * self.resistance_factor(&settings)? / copies;
                match Domain::Positive.check(ohms) {
                    _ if ohms == 0.0 => (ElementKind::Voltage, 0.0),
                    Ok(ohms) => (ElementKind::Resistor, ohms),
                    Err(rule) => return Err(word.error(format!("a resistance {rule}"))),
                }
            }
            _ => {
                let named = find(&settings, &["l", "inductance", "c", "cap", "capacitance"]);
                self.scope.value(sole_value(name, &plain, named)?)?;
                match letter {
                    Some('l') => (ElementKind::Voltage, 0.0),
                    _ => (ElementKind::Current, 0.0),
                }
            }
        })
    }

    fn resistance_factor(&self, settings: &[Setting]) -> Result<f64> {
        let number = |keys: &[&str], default| {
            find(settings, keys).map_or(Ok(default), |word| self.scope.value(word))
        };
        let ambient = self.options.temperature + number(&["dtemp"], 0.0)?;
        let rise = number(&["temp"], ambient)? - self.options.nominal_temperature;
        let drift = rise * (number(&["tc", "tc1"], 0.0)? + rise * number(&["tc2"], 0.0)?);
        Ok(number(&["scale"], 1.0)? * (1.0 + drift))
    }

    /// A source's DC value, or else where its waveform starts, or else 0.
    fn level(&self, name: Word, plain: &[Word], settings: &[Setting]) -> Result<f64> {
        let is_part = |word: &Word| SOURCE_PARTS.iter().any(|part| word.is(part));
        let mut constant = find(settings, &["dc"]);
        let mut waveform = None;
        for part in plain.chunk_by(|_, next| !is_part(next)) {
            let (head, numbers) = (part[0], &part[usize::from(is_part(&part[0]))..]);
            if head.is("dc") || !is_part(&head) {
                constant = Some(sole_value(name, numbers, constant)?);
                continue;
            }
            let numbers = numbers.iter().map(|&word| self.scope.value(word));
            let numbers: Vec<f64> = numbers.collect::<Result<_>>()?;
            let is_small_signal = SOURCE_PARTS[1..4].iter().any(|part| head.is(part));
            if !is_small_signal && waveform.replace((head, numbers)).is_some() {
                return Err(head.error("a source has at most one waveform"));
            }
        }
        match (constant, waveform) {
            (Some(word), _) => self.scope.value(word),
            (None, Some((kind, numbers))) => {
                let delay = find(settings, &["td"]).map_or(Ok(0.0), |td| self.scope.value(td))?;
                start_of(kind, &numbers)
                    .filter(|_| delay >= 0.0)
                    .ok_or_else(|| {
                        let error =
                            kind.error("this waveform is incomplete, or starts before time 0");
                        error.help("give the source a value with `DC`")
                    })
            }
            (None, None) => Ok(0.0),
        }
    }
}

fn start_of(kind: Word, numbers: &[f64]) -> Option<f64> {
    let at = |index: usize| numbers.get(index).copied().unwrap_or(0.0);
    let sine = |phase: f64| at(0) + at(1) * libm::sin(phase.to_radians());
    let (level, delay) = match kind.text.to_ascii_lowercase().as_str() {
        "pwl" => (at(1), at(0)),
        "sin" | "sine" => (sine(at(5)), at(3)),
        // Simulators differ in what follows the five classic numbers.
        "sffm" if numbers.len() > 5 => return None,
        _ => (at(0), at(2)),
    };
    (numbers.len() >= 2 && delay >= 0.0).then_some(level)
}

/// The value of `m`, by which an element or a subcircuit is repeated in parallel.
pub fn copies(scope: &Scope, settings: &[Setting]) -> Result<f64> {
    find(settings, &["m"]).map_or(Ok(1.0), |word| {
        let copies = Domain::Positive.check(scope.value(word)?);
        copies.map_err(|rule| word.error(format!("`m` {rule}")))
    })
}

fn find<'a>(settings: &[Setting<'a>], keys: &[&str]) -> Option<Word<'a>> {
    let is_wanted = |(key, _): &&Setting| keys.iter().any(|wanted| key.is(wanted));
    settings.iter().rfind(is_wanted).map(|&(_, value)| value)
}

/// The one value of the element `name`, which stands alone or is `named`.
fn sole_value<'a>(name: Word, plain: &[Word<'a>], named: Option<Word<'a>>) -> Result<Word<'a>> {
    let mut values = named.iter().chain(plain);
    match (values.next(), values.next()) {
        (Some(&value), None) => Ok(value),
        (_, Some(extra)) => {
            Err(extra.error(format!("unexpected `{}` after the value", extra.text)))
        }
        (None, _) => Err(incomplete(name)),
    }
}

fn incomplete(name: Word) -> Error {
    name.error(format!("`{}` needs two nodes and a value", name.text))
}
