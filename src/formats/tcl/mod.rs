//! As much of Tcl as constraint files need. It has no command that reaches outside the file.
//!
//! A command that is not known is skipped, and its result is an unknown value. That spreads to all
//! that is computed from it, so that nothing is silently worked out from a wrong value.

mod builtins;
mod expr;
pub(super) mod list;
mod options;
mod session;
mod syntax;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::source::Source;
use crate::error::{Error, Result, Warning};
pub(super) use options::Arguments;
pub(super) use session::Session;
use syntax::{Command, Part, Scanner, WordSyntax};

/// What a word costs beyond its bytes, in the session's units of work.
const WORD_WORK: usize = 32;
/// Of brackets and bodies together.
const MAX_NESTING: usize = 40;

/// The commands of one format.
pub(super) trait Dialect: Sized {
    fn command(name: &str) -> Option<Handler<Self>>;
}

/// Takes a command's words, of which the first is its name.
pub(super) type Handler<D> = fn(&mut D, &mut Session, &[Word]) -> Result<Value>;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(Rc<String>),
    /// The result of what is named here, which was skipped.
    Unknown(Rc<str>),
}

impl Default for Value {
    fn default() -> Self {
        Self::Text(Rc::default())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Word {
    pub value: Value,
    pub span: Range<usize>,
}

impl Word {
    pub fn known(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            Value::Unknown(_) => None,
        }
    }
}

/// Gives each command of `source` to `dialect`, and warns once of all that is skipped.
pub(super) fn run(
    source: &Source,
    dialect: &mut impl Dialect,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let mut interpreter = Interpreter {
        session: Session::new(source),
        dialect,
        variables: HashMap::new(),
        depth: 0,
    };
    let mut scanner = Scanner::new(source, &source.text, 0..source.text.len(), 0);
    while let Some(command) = scanner.command(false)? {
        match interpreter.command(&command) {
            Ok(_) => {}
            Err(Jump::Return) => break,
            Err(Jump::Error(error)) => return Err(error),
            Err(Jump::Break | Jump::Continue) => {
                let span = command[0].span.clone();
                return Err(source.error(span, "`break` or `continue` is outside a loop"));
            }
        }
    }
    warnings.extend(interpreter.session.warning());
    Ok(())
}

/// Why a script does not go on to its next command.
enum Jump {
    Error(Error),
    Break,
    Continue,
    Return,
}

impl From<Error> for Jump {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

type Outcome<T = Value> = Result<T, Jump>;

struct Interpreter<'a, D> {
    session: Session<'a>,
    dialect: &'a mut D,
    /// An array's element is a variable with a name like `period(core)`.
    variables: HashMap<String, Value>,
    depth: usize,
}

impl<'a, D: Dialect> Interpreter<'a, D> {
    fn script(&mut self, commands: &[Command]) -> Outcome {
        let Some((last, others)) = commands.split_last() else {
            return Ok(Value::default());
        };
        self.depth += 1;
        let outcome = others
            .iter()
            .try_for_each(|own| self.command(own).map(drop));
        let outcome = outcome.and_then(|()| self.command(last));
        self.depth -= 1;
        outcome
    }

    /// A scanner for the script or the expression that is the value of `word`.
    fn scanner<'t>(&mut self, word: &'t Word) -> Result<Scanner<'t>>
    where
        'a: 't,
    {
        let text = self.session.text(word)?;
        self.session.spend(text.len() + WORD_WORK)?;
        let inside_braces = (word.span.start + 1).min(word.span.end)..word.span.end;
        Ok(Scanner::new(
            self.session.source,
            text,
            inside_braces,
            self.depth + 1,
        ))
    }

    fn command(&mut self, command: &Command) -> Outcome {
        let span = command[0].span.clone();
        self.session.place = span.clone();
        let value = self.substitute(&command[0].parts, &span)?;
        let first = Word { value, span };
        let name = self.session.text(&first)?;
        if let Some(builtin) = Self::builtin(name) {
            let words = self.words(first, &command[1..])?;
            builtin(self, &words)
        } else if let Some(handler) = D::command(name) {
            let words = self.words(first, &command[1..])?;
            Ok(handler(self.dialect, &mut self.session, &words)?)
        } else {
            Ok(self.session.skip_command(&[first], ""))
        }
    }

    fn words(&mut self, first: Word, rest: &[WordSyntax]) -> Outcome<Vec<Word>> {
        let mut words = vec![first];
        for word in rest {
            let value = self.substitute(&word.parts, &word.span)?;
            let whole = Word {
                value,
                span: word.span.clone(),
            };
            match word.is_expanded && whole.known().is_some() {
                true => words.extend(self.session.list(&whole)?.into_iter().map(|item| Word {
                    value: item.into(),
                    span: word.span.clone(),
                })),
                false => words.push(whole),
            }
        }
        self.session.place = words[0].span.clone();
        Ok(words)
    }

    fn substitute(&mut self, parts: &[Part], span: &Range<usize>) -> Outcome {
        let (mut joined, mut unknown) = (String::new(), None);
        self.session.spend(WORD_WORK)?;
        for part in parts {
            let value = match part {
                Part::Text(text) => Value::Text(text.clone()),
                Part::Script(commands) => self.script(commands)?,
                Part::Variable(name) => match self.substitute(name, span)? {
                    Value::Text(name) => self.variable(&name, span)?,
                    unknown => unknown,
                },
            };
            match &value {
                Value::Text(_) if parts.len() == 1 => return Ok(value),
                Value::Text(text) => {
                    self.session.spend(text.len())?;
                    joined.push_str(text);
                }
                Value::Unknown(_) => unknown = unknown.or(Some(value)),
            }
        }
        Ok(unknown.unwrap_or_else(|| joined.into()))
    }

    fn variable(&mut self, name: &str, span: &Range<usize>) -> Result<Value> {
        self.session.spend(name.len())?;
        let name = global(name);
        match self.variables.get(name) {
            Some(value) => Ok(value.clone()),
            None if name.starts_with("env(") => Ok(self.session.skip(format!("`${name}`"))),
            None => {
                let mut known: Vec<&str> = self.variables.keys().map(String::as_str).collect();
                known.sort_unstable();
                let message = format!("variable `{name}` is not set");
                let error = self.session.source.error(span.clone(), message);
                Err(error.suggest_nearest(name, known))
            }
        }
    }
}

/// Without procedures, every variable is global.
fn global(name: &str) -> &str {
    name.strip_prefix("::").unwrap_or(name)
}
