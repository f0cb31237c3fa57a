//! Expressions that only name bits, and the integer arithmetic of their indices.

use super::lexer::{Kind, Token};
use super::literal;
use super::module::{Parser, behavioural};
use crate::formats::hierarchy::{Bit, Bus, Fault, MAX_BUS_BITS, Span};

const MAX_NESTING: usize = 64;
const OPERATORS: &str = "~!&|^+-*/%<>=?";

impl<'a> Parser<'a, '_> {
    /// Appends an expression's bits to the module's, from the least significant.
    pub fn expression(&mut self) -> Result<std::ops::Range<u32>, Fault> {
        let start = self.module.bits.len();
        self.bits_as_written(0)?;
        self.module.bits[start..].reverse();
        Ok(self.module.bits_since(start))
    }

    fn bits_as_written(&mut self, depth: usize) -> Result<(), Fault> {
        let token = self.lexer.token;
        check_nesting(depth, token.span)?;
        self.refuse_operator()?;
        if self.lexer.take("{")? {
            self.concatenation(depth)?;
        } else if self.lexer.take("(")? {
            self.bits_as_written(depth + 1)?;
            self.lexer.expect(")")?;
        } else if self.lexer.is_name() && !self.parameters.contains_key(token.text) {
            self.lexer.advance()?;
            self.selection(token)?;
        } else if self.lexer.is_name() {
            return Err(behavioural(token.span, "a parameter as a signal"));
        } else if matches!(token.kind, Kind::Decimal | Kind::Based) {
            let bits = self.literal()?;
            self.budget.spend(bits.len() as u64, token.span)?;
            self.module.bits.extend(bits.iter().rev());
        } else {
            return Err(self.lexer.unexpected("a net or a constant"));
        }
        self.refuse_operator()
    }

    fn refuse_operator(&self) -> Result<(), Fault> {
        let Token { kind, text, span } = self.lexer.token;
        let is_assignment = text == "=" && self.is_left_side;
        match kind == Kind::Punctuation && OPERATORS.contains(text) && !is_assignment {
            true => Err(behavioural(span, &format!("the operator `{text}`"))),
            false => Ok(()),
        }
    }

    /// What follows a `{`.
    fn concatenation(&mut self, depth: usize) -> Result<(), Fault> {
        let first = self.lexer.token;
        let may_count = first.kind == Kind::Decimal
            || self.lexer.is("(")
            || self.lexer.is_name() && self.parameters.contains_key(first.text);
        if may_count {
            if let Ok(count) = self.integer()
                && self.lexer.take("{")?
            {
                return self.replication(count, first.span, depth);
            }
            self.lexer.return_to(first);
        }
        loop {
            self.bits_as_written(depth + 1)?;
            if !self.lexer.take(",")? {
                return self.lexer.expect("}");
            }
        }
    }

    fn replication(&mut self, count: i32, span: Span, depth: usize) -> Result<(), Fault> {
        let count = usize::try_from(count).map_err(|_| span.fault("the count is negative"))?;
        check_nesting(depth, span)?;
        let start = self.module.bits.len();
        self.concatenation(depth + 1)?;
        let once = self.module.bits.split_off(start);
        self.budget.spend(count as u64 * once.len() as u64, span)?;
        self.module.bits.extend(once.repeat(count));
        self.lexer.expect("}")
    }

    /// The wire `name`, or the part of it that the brackets after it select.
    fn selection(&mut self, name: Token<'a>) -> Result<(), Fault> {
        let (text, span) = (name.text, name.span);
        if self.lexer.is("(") {
            return Err(behavioural(span, &format!("the call of `{text}`")));
        }
        let has_index = self.lexer.take("[")?;
        let wire = match self.wires.get(text) {
            Some(wire) => wire.index,
            None if has_index => return Err(span.fault(format!("`{text}` is not declared"))),
            None => self.declare(name, None, None)?,
        };
        let wire = &self.module.wires[wire as usize];
        let (first, bus) = (wire.first, wire.bus);
        let (high, low) = match (has_index, bus) {
            (false, _) => (Bus::width_of(bus) - 1, 0),
            (true, None) => return Err(span.fault(format!("`{text}` is not a bus"))),
            (true, Some(bus)) => {
                let Bus { left, right } = self.part(bus)?;
                let declared = || format!("`{text}[{}:{}]`", bus.left, bus.right);
                match (bus.offset_of(left), bus.offset_of(right)) {
                    (Some(high), Some(low)) if high >= low => (high, low),
                    (Some(_), Some(_)) => {
                        let message = format!("[{left}:{right}] runs against {}", declared());
                        return Err(span.fault(message));
                    }
                    (high, _) => {
                        let index = if high.is_none() { left } else { right };
                        return Err(span.fault(format!("{} has no bit {index}", declared())));
                    }
                }
            }
        };
        self.budget.spend(u64::from(high - low) + 1, span)?;
        (self.module.bits).extend((first + low..=first + high).rev().map(Bit));
        Ok(())
    }

    /// What follows the `[` of a select from `bus`.
    fn part(&mut self, bus: Bus) -> Result<Bus, Fault> {
        let start = self.integer()?;
        let (mut left, mut right) = (start, start);
        if self.lexer.take(":")? {
            right = self.integer()?;
        } else if self.lexer.is("+") || self.lexer.is("-") {
            let sign = self.lexer.advance()?;
            self.lexer.expect(":")?;
            let width = self.integer()?;
            if width < 1 {
                return Err(sign.span.fault("the width of a part must be positive"));
            }
            match sign.text {
                "+" => left = start.saturating_add(width - 1),
                _ => right = start.saturating_sub(width - 1),
            }
            if bus.left < bus.right {
                (left, right) = (right, left);
            }
        }
        self.lexer.expect("]")?;
        Ok(Bus { left, right })
    }

    /// The `[left:right]` of a declaration, if it has one.
    pub fn range(&mut self) -> Result<Option<Bus>, Fault> {
        let span = self.lexer.token.span;
        if !self.lexer.take("[")? {
            return Ok(None);
        }
        let left = self.integer()?;
        self.lexer.expect(":")?;
        let right = self.integer()?;
        self.lexer.expect("]")?;
        let bus = Some(Bus { left, right });
        match Bus::width_of(bus) {
            ..=MAX_BUS_BITS => Ok(bus),
            _ => Err(span.fault(format!("a range may have at most {MAX_BUS_BITS} bits"))),
        }
    }

    fn literal(&mut self) -> Result<Vec<Bit>, Fault> {
        let first = self.lexer.advance()?;
        let (size, value) = match (first.kind, self.lexer.token.kind) {
            (Kind::Decimal, Kind::Based) => (Some(first.text), self.lexer.advance()?),
            _ => (None, first),
        };
        literal::bits(size, value.text).ok_or_else(|| {
            let (start, end) = (first.span.start, value.span.end);
            Span { start, end }.fault("this is no number like `1'b0` or `8'hff`, or is too wide")
        })
    }

    pub fn integer(&mut self) -> Result<i32, Fault> {
        self.sum(0)
    }

    fn sum(&mut self, depth: usize) -> Result<i32, Fault> {
        let mut sum = self.product(depth)?;
        while self.lexer.is("+") || self.lexer.is("-") {
            let operator = self.lexer.advance()?;
            // `+:` and `-:` belong to the select.
            if self.lexer.is(":") {
                self.lexer.return_to(operator);
                break;
            }
            sum = apply(sum, operator, self.product(depth)?)?;
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<i32, Fault> {
        let mut product = self.factor(depth)?;
        while self.lexer.is("*") || self.lexer.is("/") {
            let operator = self.lexer.advance()?;
            product = apply(product, operator, self.factor(depth)?)?;
        }
        Ok(product)
    }

    fn factor(&mut self, depth: usize) -> Result<i32, Fault> {
        let token = self.lexer.token;
        check_nesting(depth, token.span)?;
        if self.lexer.take("-")? {
            apply(0, token, self.factor(depth + 1)?)
        } else if self.lexer.take("(")? {
            let value = self.sum(depth + 1)?;
            self.lexer.expect(")").map(|()| value)
        } else if self.lexer.is_name() {
            let Some(&Some(value)) = self.parameters.get(token.text) else {
                let what = format!("`{}` in an index or a range", token.text);
                return Err(behavioural(token.span, &what));
            };
            self.module.uses_parameters = true;
            self.lexer.advance().map(|_| value)
        } else if matches!(token.kind, Kind::Decimal | Kind::Based) {
            // Nearly every index is plain digits.
            self.lexer.advance()?;
            if let (Ok(value), false) = (token.text.parse(), self.lexer.token.kind == Kind::Based) {
                return Ok(value);
            }
            self.lexer.return_to(token);
            let bits = self.literal()?;
            self.budget.spend(bits.len() as u64, token.span)?;
            let value = bits.iter().rev().try_fold(0_i32, |value, &bit| match bit {
                Bit::OPEN => None,
                _ => Some(value.checked_mul(2)? + i32::from(bit == Bit::ONE)),
            });
            value.ok_or_else(|| token.span.fault("this is no integer of 32 bits"))
        } else {
            Err(self.lexer.unexpected("an integer"))
        }
    }
}

fn apply(left: i32, operator: Token, right: i32) -> Result<i32, Fault> {
    let value = match operator.text {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        _ => left.checked_div(right),
    };
    value.ok_or_else(|| operator.span.fault("the result is no integer of 32 bits"))
}

fn check_nesting(depth: usize, span: Span) -> Result<(), Fault> {
    match depth {
        ..=MAX_NESTING => Ok(()),
        _ => Err(span.fault(format!("brackets may nest at most {MAX_NESTING} deep"))),
    }
}
