//! Tcl's `expr`. As there, a division of two integers is an integer.

use std::cmp::Ordering;

use super::syntax::{Part, Scanner, text};
use super::{Dialect, Interpreter, Outcome, Session, Value, Word};
use crate::error::Result;

/// From the loosest to the tightest. An operator comes before those that it starts with.
const LEVELS: [&[&str]; 8] = [
    &["||"],
    &["&&"],
    &["in", "ni"],
    &["==", "!=", "eq", "ne"],
    &["<=", ">=", "<", ">"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];

enum Expression {
    Operand(Vec<Part>),
    /// A function or a sign.
    Call(String, Vec<Expression>),
    /// Operators of one level, from left to right.
    Chain(Box<Expression>, Vec<(&'static str, Expression)>),
    Choice(Box<[Expression; 3]>),
}

#[derive(Clone, Copy)]
enum Number {
    Integer(i64),
    Real(f64),
}

use Number::{Integer, Real};

impl Number {
    fn parse(text: &str) -> Option<Self> {
        let real = || {
            text.trim()
                .parse()
                .ok()
                .filter(|real: &f64| real.is_finite())
        };
        (text.trim().parse().ok().map(Integer)).or_else(|| real().map(Real))
    }

    fn real(self) -> f64 {
        match self {
            Integer(integer) => integer as f64,
            Real(real) => real,
        }
    }

    fn value(self) -> Option<Value> {
        match self {
            Integer(integer) => Some(integer.to_string().into()),
            Real(real) => real.is_finite().then(|| format!("{real:?}").into()),
        }
    }
}

impl<D: Dialect> Interpreter<'_, D> {
    pub(super) fn expression(&mut self, word: &Word) -> Outcome {
        if word.known().is_none() {
            return Ok(word.value.clone());
        }
        let mut scanner = self.scanner(word)?;
        let expression = choice(&mut scanner)?;
        if !scanner.rest.is_empty() {
            return Err(scanner
                .error(scanner.position(), "expected an operator")
                .into());
        }
        self.evaluate(&expression, word)
    }

    /// `None` if it depends on what was skipped.
    pub(super) fn condition(&mut self, word: &Word) -> Outcome<Option<bool>> {
        match self.expression(word)? {
            Value::Text(text) => Ok(Some(truth(&self.session, &text)?)),
            Value::Unknown(_) => Ok(None),
        }
    }

    fn evaluate(&mut self, expression: &Expression, word: &Word) -> Outcome {
        // Scripts in brackets count these levels too, which bounds the stack.
        self.depth += 1;
        let outcome = self.evaluate_nested(expression, word);
        self.depth -= 1;
        outcome
    }

    fn evaluate_nested(&mut self, expression: &Expression, word: &Word) -> Outcome {
        match expression {
            Expression::Operand(parts) => self.substitute(parts, &word.span),
            Expression::Choice(branches) => match self.evaluate(&branches[0], word)? {
                Value::Text(text) => {
                    let taken = if truth(&self.session, &text)? { 1 } else { 2 };
                    self.evaluate(&branches[taken], word)
                }
                unknown => Ok(unknown),
            },
            Expression::Call(name, arguments) => {
                let mut texts = Vec::new();
                for argument in arguments {
                    match self.evaluate(argument, word)? {
                        Value::Text(text) => texts.push(text),
                        unknown => return Ok(unknown),
                    }
                }
                let texts: Vec<&str> = texts.iter().map(|text| text.as_str()).collect();
                Ok(call(&mut self.session, name, &texts)?)
            }
            Expression::Chain(first, rest) => {
                let mut value = self.evaluate(first, word)?;
                for (operator, right) in rest {
                    let Value::Text(left) = &value else { break };
                    if matches!(*operator, "&&" | "||")
                        && truth(&self.session, left)? == (*operator == "||")
                    {
                        return Ok(boolean(*operator == "||"));
                    }
                    value = match self.evaluate(right, word)? {
                        Value::Text(right) => binary(&mut self.session, operator, left, &right)?,
                        unknown => unknown,
                    };
                }
                Ok(value)
            }
        }
    }
}

fn choice(scanner: &mut Scanner) -> Result<Expression> {
    scanner.nested(|scanner| {
        let (start, condition) = (scanner.position(), chain(scanner, 0)?);
        if !scanner.take("?") {
            return Ok(condition);
        }
        let then = choice(scanner)?;
        scanner.close(":", start, "this `?` has no `:`")?;
        Ok(Expression::Choice(
            [condition, then, choice(scanner)?].into(),
        ))
    })
}

fn chain(scanner: &mut Scanner, level: usize) -> Result<Expression> {
    let Some(operators) = LEVELS.get(level) else {
        scanner.skip_blanks("\n");
        let operand = operand(scanner);
        scanner.skip_blanks("\n");
        return operand;
    };
    let (first, mut rest) = (chain(scanner, level + 1)?, Vec::new());
    while let Some(&operator) = operators.iter().find(|operator| scanner.take(operator)) {
        let right = match operator {
            // Powers group from the right.
            "**" => scanner.nested(|scanner| chain(scanner, level))?,
            _ => chain(scanner, level + 1)?,
        };
        rest.push((operator, right));
    }
    Ok(match rest.is_empty() {
        true => first,
        false => Expression::Chain(first.into(), rest),
    })
}

fn operand(scanner: &mut Scanner) -> Result<Expression> {
    let start = scanner.position();
    if let Some(sign) = ["-", "+", "!"].into_iter().find(|sign| scanner.take(sign)) {
        let inner = scanner.nested(|scanner| chain(scanner, LEVELS.len()))?;
        return Ok(Expression::Call(sign.into(), vec![inner]));
    }
    if scanner.take("(") {
        let inner = choice(scanner)?;
        return scanner
            .close(")", start, "this `(` is not closed")
            .map(|()| inner);
    }
    if let Some(parts) = scanner.enclosed()? {
        return Ok(Expression::Operand(parts));
    }
    if let Some(part) = scanner.substitution()? {
        return Ok(Expression::Operand(vec![part]));
    }
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '.' || c == '_';
    let mut word = scanner.take_while(is_in_word).to_owned();
    let has_exponent = word
        .strip_suffix(['e', 'E'])
        .and_then(Number::parse)
        .is_some();
    if let Some(sign) = ["-", "+"]
        .into_iter()
        .find(|sign| has_exponent && scanner.take(sign))
    {
        word = word + sign + scanner.take_while(is_in_word);
    }
    scanner.skip_blanks("\n");
    if word.is_empty() {
        return Err(scanner.error(start, "expected a number"));
    }
    if !scanner.take("(") {
        return Ok(Expression::Operand(vec![text(&word)]));
    }
    let mut arguments = vec![choice(scanner)?];
    while scanner.take(",") {
        arguments.push(choice(scanner)?);
    }
    scanner.close(")", start, "this `(` is not closed")?;
    Ok(Expression::Call(word, arguments))
}

pub fn boolean(holds: bool) -> Value {
    u8::from(holds).to_string().into()
}

fn truth(session: &Session, text: &str) -> Result<bool> {
    let is_any = |words: [&str; 3]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
    match Number::parse(text) {
        Some(number) => Ok(number.real() != 0.0),
        None if is_any(["true", "yes", "on"]) => Ok(true),
        None if is_any(["false", "no", "off"]) => Ok(false),
        None => Err(session.error(format!("expected true or false, found `{text}`"))),
    }
}

fn number(session: &mut Session, text: &str) -> Result<Number> {
    session.spend(text.len())?;
    Number::parse(text).ok_or_else(|| session.error(format!("expected a number, found `{text}`")))
}

fn finite(session: &Session, operator: &str, result: Option<Number>) -> Result<Value> {
    let value = result.and_then(Number::value);
    value.ok_or_else(|| session.error(format!("the result of `{operator}` is not a finite number")))
}

fn binary(session: &mut Session, operator: &str, left: &str, right: &str) -> Result<Value> {
    session.spend(left.len() + right.len())?;
    let order = match (Number::parse(left), Number::parse(right)) {
        (Some(a), Some(b)) => a.real().partial_cmp(&b.real()).unwrap_or(Ordering::Equal),
        _ => left.cmp(right),
    };
    let is_listed = || super::list::items(right).flatten().any(|item| item == left);
    Ok(boolean(match operator {
        "&&" | "||" => truth(session, right)?,
        "in" => is_listed(),
        "ni" => !is_listed(),
        "eq" => left == right,
        "ne" => left != right,
        "==" => order.is_eq(),
        "!=" => order.is_ne(),
        "<" => order.is_lt(),
        "<=" => order.is_le(),
        ">" => order.is_gt(),
        ">=" => order.is_ge(),
        _ => {
            let result = arithmetic(operator, number(session, left)?, number(session, right)?);
            return finite(session, operator, result);
        }
    }))
}

fn arithmetic(operator: &str, left: Number, right: Number) -> Option<Number> {
    if let (Integer(a), Integer(b)) = (left, right) {
        // Tcl rounds a quotient down, whatever the signs.
        let quotient = || Some(a.checked_div(b)? - i64::from(a % b != 0 && (a < 0) != (b < 0)));
        let result = match operator {
            "+" => a.checked_add(b),
            "-" => a.checked_sub(b),
            "*" => a.checked_mul(b),
            "/" => quotient(),
            "%" => a.checked_sub(quotient()?.checked_mul(b)?),
            _ => a.checked_pow(b.try_into().ok()?),
        };
        return result.map(Integer);
    }
    let (a, b) = (left.real(), right.real());
    Some(Real(match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "%" => return None,
        _ => libm::pow(a, b),
    }))
}

fn call(session: &mut Session, name: &str, arguments: &[&str]) -> Result<Value> {
    if name == "!" {
        session.spend(arguments[0].len())?;
        return Ok(boolean(!truth(session, arguments[0])?));
    }
    let numbers = arguments.iter().map(|text| number(session, text));
    let numbers = numbers.collect::<Result<Vec<_>>>()?;
    let order = |a: &Number, b: &Number| a.real().total_cmp(&b.real());
    let integer = |real: f64| (real.abs() < i64::MAX as f64).then_some(Integer(real as i64));
    let result = match (name, &numbers[..]) {
        ("abs", &[x]) if x.real() >= 0.0 => Some(x),
        ("-" | "abs", &[x]) => arithmetic("-", Integer(0), x),
        ("+", &[x]) => Some(x),
        ("double", &[x]) => Some(Real(x.real())),
        ("int", &[x]) => integer(x.real().trunc()),
        ("round", &[x]) => integer(x.real().round()),
        ("floor", &[x]) => Some(Real(x.real().floor())),
        ("ceil", &[x]) => Some(Real(x.real().ceil())),
        ("sqrt", &[x]) => Some(Real(x.real().sqrt())),
        ("pow", &[x, y]) => arithmetic("**", Real(x.real()), y),
        ("min", _) => numbers.into_iter().min_by(order),
        ("max", _) => numbers.into_iter().max_by(order),
        _ => return Ok(session.skip(format!("`{name}()`"))),
    };
    finite(session, name, result)
}
