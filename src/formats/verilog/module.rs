//! One module: its header, declarations, assignments and instances.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::lexer::{Kind, Lexer, Token};
use crate::formats::hierarchy::{Assignment, Binding, Bit, BitBudget, Bus, Cell, Fault};
use crate::formats::hierarchy::{Module, ModulePort, SYNTHESISE_IT_FIRST, Span, Symbols};
use crate::gates::Direction;

pub struct Parser<'a, 'b> {
    pub lexer: &'b mut Lexer<'a>,
    pub budget: &'b mut BitBudget,
    pub module: Module<'a>,
    pub wires: HashMap<&'a str, Declared>,
    /// Each one's default, if that is an integer.
    pub parameters: HashMap<&'a str, Option<i32>>,
    pub is_left_side: bool,
    symbols: &'b mut Symbols<'a>,
    header: Vec<HeaderPort<'a>>,
    /// The names in `defparam` statements.
    overridden: HashSet<&'a str>,
}

#[derive(Clone, Copy)]
pub struct Declared {
    /// An index into the module's wires.
    pub index: u32,
    direction: Option<Direction>,
}

struct HeaderPort<'a> {
    name: Token<'a>,
    /// The start of the expression in `.name(expression)`, whose wires are declared later.
    expression: Option<Token<'a>>,
}

/// What follows the keyword `module`. A fault before its `endmodule` is kept in the module.
pub fn parse<'a>(
    lexer: &mut Lexer<'a>,
    symbols: &mut Symbols<'a>,
    budget: &mut BitBudget,
) -> Result<Module<'a>, Fault> {
    let name = lexer.name()?;
    let mut parser = Parser {
        module: Module {
            name: symbols.intern(name.text.into()),
            span: name.span,
            ..Module::default()
        },
        lexer,
        symbols,
        budget,
        wires: HashMap::new(),
        parameters: HashMap::new(),
        is_left_side: false,
        header: Vec::new(),
        overridden: HashSet::new(),
    };
    let body = parser.header().and_then(|()| parser.items());
    if let Err(unended) = parser.lexer.skip_past("endmodule") {
        return Err(body.err().unwrap_or(unended));
    }
    if parser.lexer.take(":")? {
        parser.lexer.name()?;
    }
    let ports = parser.ports();
    let mut module = parser.module;
    module.fault = body.and(ports).err();
    for cell in &mut module.cells {
        cell.overrides_parameters |= parser.overridden.contains(&*cell.name);
    }
    Ok(module)
}

impl<'a> Parser<'a, '_> {
    fn header(&mut self) -> Result<(), Fault> {
        if self.lexer.take("#")? {
            self.lexer.expect("(")?;
            if !self.lexer.is(")") {
                self.list(Self::parameter)?;
            }
            self.lexer.expect(")")?;
        }
        if self.lexer.take("(")? {
            let mut style = None;
            if !self.lexer.is(")") {
                self.list(|parser| parser.header_port(&mut style))?;
            }
            self.lexer.expect(")")?;
        }
        self.lexer.expect(";")
    }

    /// `style` is that of the last declaration in the header, which goes on after a comma.
    fn header_port(&mut self, style: &mut Option<(Direction, Option<Bus>)>) -> Result<(), Fault> {
        if let Some(direction) = self.direction() {
            self.lexer.advance()?;
            *style = Some((direction, self.net_type()?));
        }
        let has_expression = self.lexer.take(".")?;
        let name = self.lexer.name()?;
        let mut expression = None;
        if has_expression {
            self.lexer.expect("(")?;
            expression = Some(self.lexer.token);
            self.lexer.skip_expression()?;
            self.lexer.expect(")")?;
        } else if let Some((direction, bus)) = *style {
            self.declare(name, bus, Some(direction))?;
        }
        self.header.push(HeaderPort { name, expression });
        Ok(())
    }

    /// Makes every port of the header, even after a fault, since a cell's model gives their order.
    fn ports(&mut self) -> Result<(), Fault> {
        let after_module = self.lexer.token;
        let declared = self.wires.values();
        let mut directions: Vec<(u32, Direction)> = declared
            .filter_map(|wire| {
                Some((
                    self.module.wires[wire.index as usize].first,
                    wire.direction?,
                ))
            })
            .collect();
        directions.sort_by_key(|&(first, _)| first);
        let (mut outcome, mut names) = (Ok(()), HashSet::new());
        for port in std::mem::take(&mut self.header) {
            let Token { text, span, .. } = port.name;
            if !names.insert(text) {
                outcome = outcome.and(Err(span.fault(format!("port `{text}` is listed twice"))));
            }
            let (direction, bus, bits) = self.port(&port, &directions).unwrap_or_else(|fault| {
                outcome = outcome.clone().and(Err(fault));
                (Direction::Inout, None, 0..0)
            });
            self.module.ports.push(ModulePort {
                name: self.symbols.intern(text.into()),
                direction,
                bus,
                bits,
            });
        }
        self.lexer.return_to(after_module);
        outcome
    }

    /// `directions` has the first bit of each wire that is declared with one.
    fn port(
        &mut self,
        port: &HeaderPort<'a>,
        directions: &[(u32, Direction)],
    ) -> Result<(Direction, Option<Bus>, Range<u32>), Fault> {
        let Token { text, span, .. } = port.name;
        let undeclared = || span.fault(format!("port `{text}` is no input, output or inout"));
        let Some(expression) = port.expression else {
            let wire = *self.wires.get(text).ok_or_else(undeclared)?;
            let direction = wire.direction.ok_or_else(undeclared)?;
            let bus = self.module.wires[wire.index as usize].bus;
            return Ok((direction, bus, self.whole_wire(wire.index, span)?));
        };
        self.lexer.return_to(expression);
        let bits = self.expression()?;
        let bit = self.module.bits(&bits).first().ok_or_else(undeclared)?.0;
        let wires = &self.module.wires;
        let wire = wires[..wires.partition_point(|wire| wire.first <= bit)].last();
        let first = wire.ok_or_else(undeclared)?.first;
        let found = directions.binary_search_by_key(&first, |&(first, _)| first);
        let direction = directions[found.map_err(|_| undeclared())?].1;
        let left = bits.len() as i32 - 1;
        Ok((
            direction,
            (left > 0).then_some(Bus { left, right: 0 }),
            bits,
        ))
    }

    fn items(&mut self) -> Result<(), Fault> {
        while !self.lexer.is("endmodule") {
            let Token { kind, text, span } = self.lexer.token;
            match if kind == Kind::Word { text } else { "" } {
                "input" | "output" | "inout" | "supply0" | "supply1" => self.declaration()?,
                _ if self.is_net_type() && text != "reg" => self.declaration()?,
                "assign" => {
                    self.lexer.advance()?;
                    self.skip_hash()?;
                    self.list(Self::assignment)?;
                }
                "parameter" | "localparam" => self.list(Self::parameter)?,
                "defparam" => {
                    self.lexer.advance()?;
                    self.list(Self::defparam)?;
                }
                "specify" => {
                    self.lexer.skip_past("endspecify")?;
                    continue;
                }
                "always" | "always_comb" | "always_ff" | "always_latch" | "initial" | "reg"
                | "integer" | "real" | "time" | "event" | "function" | "task" | "generate"
                | "genvar" | "for" | "if" | "case" | "begin" | "typedef" | "enum" | "struct"
                | "import" => return Err(behavioural(span, &format!("`{text}`"))),
                "and" | "nand" | "or" | "nor" | "xor" | "xnor" | "buf" | "not" | "bufif0"
                | "bufif1" | "notif0" | "notif1" | "pullup" | "pulldown" | "tran" | "nmos"
                | "pmos" | "cmos" => {
                    return Err(behavioural(span, &format!("the built-in gate `{text}`")));
                }
                "module" => return Err(self.lexer.unexpected("`endmodule`")),
                _ if self.lexer.is_name() => self.instances()?,
                _ if self.lexer.is(";") => {}
                _ => return Err(self.lexer.unexpected("a declaration or an instance")),
            }
            self.lexer.expect(";")?;
        }
        Ok(())
    }

    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        loop {
            item(self)?;
            if !self.lexer.take(",")? {
                return Ok(());
            }
        }
    }

    fn direction(&self) -> Option<Direction> {
        match (self.lexer.token.kind, self.lexer.token.text) {
            (Kind::Word, "input") => Some(Direction::Input),
            (Kind::Word, "output") => Some(Direction::Output),
            (Kind::Word, "inout") => Some(Direction::Inout),
            _ => None,
        }
    }

    fn is_net_type(&self) -> bool {
        let Token { kind, text, .. } = self.lexer.token;
        kind == Kind::Word
            && matches!(
                text,
                "wire"
                    | "tri"
                    | "uwire"
                    | "wand"
                    | "wor"
                    | "triand"
                    | "trior"
                    | "tri0"
                    | "tri1"
                    | "logic"
                    | "reg"
                    | "signed"
                    | "unsigned"
                    | "scalared"
                    | "vectored"
            )
    }

    /// Skips the words of a net's type, and gives its range.
    fn net_type(&mut self) -> Result<Option<Bus>, Fault> {
        while self.is_net_type() {
            self.lexer.advance()?;
        }
        self.range()
    }

    fn declaration(&mut self) -> Result<(), Fault> {
        let direction = self.direction();
        let supply = match self.lexer.advance()?.text {
            "supply0" => Some(Bit::ZERO),
            "supply1" => Some(Bit::ONE),
            _ => None,
        };
        let bus = self.net_type()?;
        self.skip_hash()?;
        self.list(|parser| {
            let name = parser.lexer.name()?;
            let span = name.span;
            if parser.lexer.is("[") {
                return Err(behavioural(span, "an array of words"));
            }
            let wire = parser.declare(name, bus, direction)?;
            let right = if let Some(value) = supply {
                let (start, width) = (parser.module.bits.len(), Bus::width_of(bus));
                parser.budget.spend(width.into(), span)?;
                parser.module.bits.resize(start + width as usize, value);
                parser.module.bits_since(start)
            } else if parser.lexer.take("=")? {
                parser.expression()?
            } else {
                return Ok(());
            };
            let left = parser.whole_wire(wire, span)?;
            (parser.module.assignments).push(Assignment { span, left, right });
            Ok(())
        })
    }

    /// A wire may be declared again, as a port's is, but only with the same range.
    pub fn declare(
        &mut self,
        name: Token<'a>,
        bus: Option<Bus>,
        direction: Option<Direction>,
    ) -> Result<u32, Fault> {
        let Token { text, span, .. } = name;
        let index = self.module.wires.len() as u32;
        let wire = self.wires.entry(text);
        let wire = wire.or_insert(Declared { index, direction });
        if wire.index == index {
            self.module.add_wire(text.into(), bus);
            self.budget.spend(Bus::width_of(bus).into(), span)?;
        } else if self.module.wires[wire.index as usize].bus != bus {
            return Err(span.fault(format!("`{text}` was declared or used with another range")));
        }
        wire.direction = wire.direction.or(direction);
        match direction.is_none() || wire.direction == direction {
            true => Ok(wire.index),
            false => Err(span.fault(format!("`{text}` was declared with another direction"))),
        }
    }

    fn whole_wire(&mut self, index: u32, span: Span) -> Result<Range<u32>, Fault> {
        let wire = &self.module.wires[index as usize];
        let (first, width) = (wire.first, Bus::width_of(wire.bus));
        self.budget.spend(width.into(), span)?;
        let start = self.module.bits.len();
        self.module.bits.extend((first..first + width).map(Bit));
        Ok(self.module.bits_since(start))
    }

    fn assignment(&mut self) -> Result<(), Fault> {
        let span = self.lexer.token.span;
        self.is_left_side = true;
        let left = self.expression()?;
        self.is_left_side = false;
        // Yosys writes `x` for the bits that an assignment leaves out.
        let is_fixed = |&bit: &Bit| bit == Bit::ZERO || bit == Bit::ONE;
        if self.module.bits(&left).iter().any(is_fixed) {
            return Err(span.fault("a constant cannot be assigned to"));
        }
        self.lexer.expect("=")?;
        let right = self.expression()?;
        (self.module.assignments).push(Assignment { span, left, right });
        Ok(())
    }

    fn parameter(&mut self) -> Result<(), Fault> {
        // Its name is the last word before the `=`, after any keyword, type and range.
        let mut name = self.lexer.name()?;
        while !self.lexer.take("=")? {
            if self.range()?.is_none() {
                name = self.lexer.name()?;
            }
        }
        let (start, used_before) = (self.lexer.token, self.module.uses_parameters);
        let value = self.integer().ok();
        let value = value.filter(|_| [",", ";", ")"].iter().any(|end| self.lexer.is(end)));
        self.module.uses_parameters = used_before;
        self.parameters.insert(name.text, value);
        if value.is_none() {
            self.lexer.return_to(start);
            self.lexer.skip_expression()?;
        }
        Ok(())
    }

    fn defparam(&mut self) -> Result<(), Fault> {
        let instance = self.lexer.name()?;
        self.overridden.insert(instance.text);
        self.skip_index()?;
        self.lexer.expect(".")?;
        self.lexer.name()?;
        if !self.lexer.take("=")? {
            return Err(behavioural(
                instance.span,
                "a `defparam` through several levels",
            ));
        }
        self.lexer.skip_expression()
    }

    fn skip_index(&mut self) -> Result<(), Fault> {
        if self.lexer.take("[")? {
            self.lexer.skip_expression()?;
            self.lexer.expect("]")?;
        }
        Ok(())
    }

    /// Skips a delay or the values of parameters, and says whether there was one.
    fn skip_hash(&mut self) -> Result<bool, Fault> {
        if !self.lexer.take("#")? {
            return Ok(false);
        }
        if self.lexer.take("(")? {
            self.list(|parser| parser.lexer.skip_expression())?;
            self.lexer.expect(")")?;
        } else if self.lexer.token.kind == Kind::Decimal {
            self.lexer.advance()?;
        } else {
            self.lexer.name()?;
        }
        Ok(true)
    }

    fn instances(&mut self) -> Result<(), Fault> {
        let Token { text, span, .. } = self.lexer.advance()?;
        let master = self.symbols.intern(text.into());
        let overrides_parameters = self.skip_hash()?;
        self.list(|parser| {
            let name = parser.lexer.name()?.text.into();
            let array = parser.range()?;
            let start = parser.module.bindings.len() as u32;
            parser.lexer.expect("(")?;
            if !parser.lexer.is(")") {
                let is_by_name = parser.lexer.is(".");
                parser.list(|parser| parser.binding(is_by_name))?;
            }
            parser.lexer.expect(")")?;
            parser.module.cells.push(Cell {
                name,
                master,
                span,
                array,
                bindings: start..parser.module.bindings.len() as u32,
                overrides_parameters,
            });
            Ok(())
        })
    }

    fn binding(&mut self, is_by_name: bool) -> Result<(), Fault> {
        let (mut port, mut span) = (None, self.lexer.token.span);
        if is_by_name {
            self.lexer.expect(".")?;
            let name = self.lexer.name()?;
            (port, span) = (Some(self.symbols.intern(name.text.into())), name.span);
            self.lexer.expect("(")?;
        }
        let is_open = self.lexer.is(")") || self.lexer.is(",");
        let bits = if is_open { 0..0 } else { self.expression()? };
        if is_by_name {
            self.lexer.expect(")")?;
        }
        self.module.bindings.push(Binding { port, span, bits });
        Ok(())
    }
}

pub fn behavioural(span: Span, what: &str) -> Fault {
    let message = format!("{what} is behavioural code, and this must be a gate-level netlist");
    span.fault(message).help(SYNTHESISE_IT_FIRST)
}
