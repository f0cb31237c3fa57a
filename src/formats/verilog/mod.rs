//! Structural Verilog, as synthesis writes it. See `docs/netlist-formats.md`.

mod expression;
mod lexer;
mod literal;
mod module;
#[cfg(test)]
pub(super) mod tests;

use super::hierarchy::{BitBudget, Fault, Hierarchy};
use super::source::Source;
use crate::error::{Result, Warning};
use crate::gates::Netlist;
use lexer::{Kind, Lexer};

/// Flattens the module `top`, or else the one that nothing instantiates.
///
/// `leaf_pins` gives the pin names of a LEF macro, with a bit of a bus like `A[3]`.
pub fn read(
    source: &Source,
    top: Option<&str>,
    leaf_pins: &dyn Fn(&str) -> Option<Vec<String>>,
    warnings: &mut Vec<Warning>,
) -> Result<Netlist> {
    let hierarchy = parse(&source.text).map_err(|fault| fault.locate(source))?;
    hierarchy.elaborate(source, top, leaf_pins, warnings)
}

fn parse(text: &str) -> Result<Hierarchy<'_>, Fault> {
    let mut hierarchy = Hierarchy::default();
    let mut budget = BitBudget::default();
    let mut lexer = Lexer::new(text)?;
    while lexer.token.kind != Kind::End {
        if lexer.take("module")? || lexer.take("macromodule")? {
            let module = module::parse(&mut lexer, &mut hierarchy.symbols, &mut budget)?;
            hierarchy.modules.push(module);
        } else if lexer.take("primitive")? {
            lexer.skip_past("endprimitive")?;
        } else if !lexer.take(";")? {
            return Err(lexer.unexpected("`module`"));
        }
    }
    Ok(hierarchy)
}
