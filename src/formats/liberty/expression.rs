//! The Boolean expressions of `function` and `when`.

use super::syntax::Word;
use crate::error::{Error, Result};
use crate::gates::logic::Function;

const DEEPEST_NESTING: usize = 100;
/// From the loosest to the tightest. In Liberty, `^` binds tighter than `&`.
const OPERATORS: [(&[char], Step); 3] = [
    (&['|', '+'], Step::Or),
    (&['&', '*'], Step::And),
    (&['^'], Step::Xor),
];

/// A step of the expression in postfix order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Constant(bool),
    Variable(usize),
    Not,
    And,
    Or,
    Xor,
}

/// The function that `word` spells, unless it has too many variables for a truth table.
pub fn function(word: Word, pin: impl Fn(&str) -> Option<usize>) -> Result<Option<Function>> {
    let mut parser = Parser {
        word,
        rest: word.text,
        names: Vec::new(),
        steps: Vec::new(),
    };
    if parser.peek().is_none() {
        return Ok(None);
    }
    parser.operation(0, 0)?;
    if parser.peek().is_some() {
        return Err(parser.expected("an operator"));
    }
    if parser.names.len() > Function::MOST_VARIABLES {
        return Ok(None);
    }
    let variables = parser.names.into_iter().map(pin).collect();
    let mut stack = Vec::new();
    let value = |row| evaluate(&parser.steps, row, &mut stack);
    Ok(Some(Function::new(variables, value)))
}

fn evaluate(steps: &[Step], row: usize, stack: &mut Vec<bool>) -> bool {
    for step in steps {
        let mut pop = || stack.pop() == Some(true);
        let value = match *step {
            Step::Constant(value) => value,
            Step::Variable(variable) => row >> variable & 1 == 1,
            Step::Not => !pop(),
            Step::And => pop() & pop(),
            Step::Or => pop() | pop(),
            Step::Xor => pop() ^ pop(),
        };
        stack.push(value);
    }
    stack.pop() == Some(true)
}

struct Parser<'a> {
    word: Word<'a>,
    rest: &'a str,
    names: Vec<&'a str>,
    steps: Vec<Step>,
}

impl Parser<'_> {
    fn operation(&mut self, level: usize, depth: usize) -> Result<()> {
        let Some(&(symbols, step)) = OPERATORS.get(level) else {
            return self.operand(depth);
        };
        self.operation(level + 1, depth)?;
        // Operands that stand side by side are joined by AND.
        while self.take(symbols) || (step == Step::And && self.is_at_operand()) {
            self.operation(level + 1, depth)?;
            self.steps.push(step);
        }
        Ok(())
    }

    fn operand(&mut self, depth: usize) -> Result<()> {
        let mut is_inverted = false;
        while self.take(&['!']) {
            is_inverted ^= true;
        }
        if self.take(&['(']) {
            if depth == DEEPEST_NESTING {
                return Err(self.word.error("this expression nests too deeply"));
            }
            self.operation(0, depth + 1)?;
            if !self.take(&[')']) {
                return Err(self.expected("`)`"));
            }
        } else {
            let length = self.rest.find(|c| !is_in_name(c));
            let (name, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
            let step = match name {
                "" => return Err(self.expected("a name")),
                "0" | "1" => Step::Constant(name == "1"),
                _ => {
                    let known = self.names.iter().position(|&own| own == name);
                    // Beyond the limit only the syntax is checked.
                    if known.is_none() && self.names.len() <= Function::MOST_VARIABLES {
                        self.names.push(name);
                    }
                    Step::Variable(known.unwrap_or(self.names.len() - 1))
                }
            };
            self.steps.push(step);
            self.rest = rest;
        }
        while self.take(&['\'']) {
            is_inverted ^= true;
        }
        self.steps.extend(is_inverted.then_some(Step::Not));
        Ok(())
    }

    fn is_at_operand(&mut self) -> bool {
        (self.peek()).is_some_and(|c| c == '!' || c == '(' || is_in_name(c))
    }

    fn take(&mut self, symbols: &[char]) -> bool {
        self.peek();
        let rest = self.rest.strip_prefix(symbols);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn peek(&mut self) -> Option<char> {
        let is_blank = |c: char| c.is_whitespace() || c == '\\' || c == '"';
        self.rest = self.rest.trim_start_matches(is_blank);
        self.rest.chars().next()
    }

    fn expected(&self, what: &str) -> Error {
        let end = self.word.text.len();
        let place = self.word.part(end - self.rest.len()..end);
        place.error(format!("expected {what} in this expression"))
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_[]<>.:$".contains(c)
}
