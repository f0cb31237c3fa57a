//! Numbers with their scales, parameters, and arithmetic on both.

use std::collections::{BTreeMap, HashMap};

use super::cards::Setting;
use crate::error::Result;
use crate::formats::words::Word;
use crate::model::limits::Domain;

/// Longer ones first. Any letters may follow.
const SCALES: &[(&str, f64)] = &[
    ("meg", 1e6),
    ("mil", 25.4e-6),
    ("t", 1e12),
    ("g", 1e9),
    ("k", 1e3),
    ("m", 1e-3),
    ("u", 1e-6),
    ("µ", 1e-6),
    ("μ", 1e-6),
    ("n", 1e-9),
    ("p", 1e-12),
    ("f", 1e-15),
];
const DEEPEST_BRACKETS: usize = 64;

/// The parameters of a deck or of one instance of a subcircuit, by name in lower case.
#[derive(Default)]
pub struct Scope<'a> {
    own: HashMap<String, f64>,
    outer: Option<&'a Scope<'a>>,
}

impl Scope<'_> {
    /// A scope within this one. `given` is worked out here, and overrides `defined`, whose
    /// parameters may use each other in any order. Of two of one name the later holds.
    pub fn with(&self, given: &[Setting], defined: &[Setting]) -> Result<Scope<'_>> {
        let key = |name: &Word| name.text.to_ascii_lowercase();
        let mut inner = Scope {
            own: HashMap::new(),
            outer: Some(self),
        };
        for (name, value) in given {
            inner.own.insert(key(name), self.value(*value)?);
        }
        let mut open = BTreeMap::from_iter(defined.iter().map(|(name, value)| (key(name), *value)));
        open.retain(|name, _| !inner.own.contains_key(name));
        while let Some(&first) = open.values().next() {
            // An open name hides the outer parameter, except from its own definition.
            let ready = open.iter().filter_map(|(own, word)| {
                let is_hidden = |name: &str| name != own && open.contains_key(name);
                let known = |name: &str| inner.get(name).filter(|_| !is_hidden(name));
                Some((own.clone(), evaluate(word.text, &known).ok()?))
            });
            let ready = Vec::from_iter(ready);
            if ready.is_empty() {
                let known = |name: &str| inner.get(name).or(open.get(name).map(|_| 1.0));
                let faulty = |word: &Word| Some(word.error(evaluate(word.text, &known).err()?));
                let fault = open.values().find_map(faulty);
                return Err(fault.unwrap_or_else(|| first.error("the parameters form a loop")));
            }
            for (name, value) in ready {
                open.remove(&name);
                inner.own.insert(name, value);
            }
        }
        Ok(inner)
    }

    fn get(&self, name: &str) -> Option<f64> {
        (self.own.get(name).copied()).or_else(|| self.outer?.get(name))
    }

    pub fn value(&self, word: Word) -> Result<f64> {
        let value = evaluate(word.text, &|name| self.get(name)).map_err(|why| word.error(why))?;
        (Domain::Signed.check(value)).map_err(|rule| word.error(format!("a value {rule}")))
    }
}

type Lookup<'a> = &'a dyn Fn(&str) -> Option<f64>;

fn evaluate(text: &str, lookup: Lookup) -> Result<f64, String> {
    let within = |[open, close]: [char; 2]| text.strip_prefix(open)?.strip_suffix(close);
    let rest = within(['{', '}']).or(within(['\''; 2])).unwrap_or(text);
    let mut formula = Formula {
        rest,
        lookup,
        unknown: None,
    };
    let value = formula.sum(0).filter(|_| formula.rest.trim().is_empty());
    value.ok_or_else(|| match formula.unknown {
        Some(name) => format!("expected a number, but `{name}` is no parameter"),
        None if rest.len() < text.len() => format!("`{text}` may use only + - * / and brackets"),
        None => format!("expected a number, but found `{text}`"),
    })
}

struct Formula<'a> {
    rest: &'a str,
    lookup: Lookup<'a>,
    unknown: Option<&'a str>,
}

impl<'a> Formula<'a> {
    fn take(&mut self, signs: &str) -> Option<char> {
        self.rest = self.rest.trim_start();
        let sign = self.rest.chars().next().filter(|&c| signs.contains(c))?;
        self.rest = &self.rest[1..];
        Some(sign)
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let length = self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn sum(&mut self, depth: usize) -> Option<f64> {
        let mut sum = self.product(depth)?;
        while let Some(sign) = self.take("+-") {
            let term = self.product(depth)?;
            sum += if sign == '+' { term } else { -term };
        }
        Some(sum)
    }

    fn product(&mut self, depth: usize) -> Option<f64> {
        let mut product = self.factor(depth)?;
        while let Some(sign) = self.take("*/") {
            match sign {
                '*' => product *= self.factor(depth)?,
                _ => product /= self.factor(depth)?,
            }
        }
        Some(product)
    }

    fn factor(&mut self, depth: usize) -> Option<f64> {
        match self.take("+-(") {
            _ if depth > DEEPEST_BRACKETS => None,
            Some('+') => self.factor(depth + 1),
            Some('-') => Some(-self.factor(depth + 1)?),
            Some(_) => self.sum(depth + 1).filter(|_| self.take(")").is_some()),
            None if self
                .rest
                .starts_with(|c: char| c.is_ascii_digit() || c == '.') =>
            {
                self.number()
            }
            None => {
                let name = self.take_while(|c| c.is_alphanumeric() || c == '_');
                let value = (self.lookup)(&name.to_ascii_lowercase());
                self.unknown = Some(name).filter(|name| value.is_none() && !name.is_empty());
                value
            }
        }
    }

    fn number(&mut self) -> Option<f64> {
        let start = self.rest;
        self.take_while(|c| c.is_ascii_digit() || c == '.');
        if let Some(exponent) = self.rest.strip_prefix(['e', 'E']) {
            self.rest = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            self.take_while(|c| c.is_ascii_digit());
        }
        let digits: f64 = start[..start.len() - self.rest.len()].parse().ok()?;
        let letters = self.take_while(char::is_alphabetic).to_ascii_lowercase();
        let scale = SCALES.iter().find(|(name, _)| letters.starts_with(name));
        // An `x` is a million to some simulators, and nothing to others.
        (!letters.starts_with('x')).then_some(digits * scale.map_or(1.0, |&(_, factor)| factor))
    }
}
