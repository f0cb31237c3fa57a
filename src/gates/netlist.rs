//! Leaf cells and the nets between them, flat, with the hierarchy that they came from.

use std::ops::Range;

use crate::error::Excerpt;
use crate::model::instance_path;

/// Every `u32` here is an index into one of these lists.
#[derive(Clone, Debug, Default)]
pub struct Netlist {
    /// The top module's name.
    pub name: String,
    /// The top comes first, and every scope comes after its parent.
    pub scopes: Vec<Scope>,
    pub masters: Vec<Master>,
    pub instances: Vec<Instance>,
    /// Each instance's connections lie together.
    pub connections: Vec<Connection>,
    pub nets: Vec<Net>,
    pub ports: Vec<Port>,
    /// The name and the text of its file, for messages.
    pub file: String,
    pub text: String,
}

/// An instance of a module.
#[derive(Clone, Debug)]
pub struct Scope {
    /// The instance path, with `/` between its levels. It is empty for the top.
    pub path: String,
    pub parent: Option<u32>,
}

/// A standard cell or a macro of the libraries.
#[derive(Clone, Debug)]
pub struct Master {
    pub name: String,
    /// The pins of its LEF macro, in that order. A bit of a bus is named like `A[3]`.
    pub pins: Vec<String>,
    /// Where the netlist first uses it, for messages.
    pub first_use: Excerpt,
}

#[derive(Clone, Debug)]
pub struct Instance {
    /// Its name inside its scope, without escapes.
    pub name: Box<str>,
    pub scope: u32,
    pub master: u32,
    pub connections: Range<u32>,
    /// The byte at which the file declares it.
    pub start: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Connection {
    /// An index into the master's pins.
    pub pin: u32,
    pub net: u32,
}

/// One bit of wire, through all the ports and assignments that it passes.
#[derive(Clone, Debug)]
pub struct Net {
    /// Its name in the highest scope that it reaches.
    pub name: Box<str>,
    pub scope: u32,
    /// The value to which it is tied, if any. Supplies are tied too.
    pub constant: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    Inout,
}

/// One bit of a port of the top module. Several ports may share a net.
#[derive(Clone, Debug)]
pub struct Port {
    /// A bit of a bus is named like `data[3]`.
    pub name: String,
    pub direction: Direction,
    pub net: u32,
}

impl Netlist {
    pub fn connections_of(&self, instance: &Instance) -> &[Connection] {
        let Range { start, end } = instance.connections;
        &self.connections[start as usize..end as usize]
    }

    /// The full path of what is called `name` in `scope`.
    pub fn path(&self, scope: u32, name: &str) -> String {
        instance_path(&self.scopes[scope as usize].path, name)
    }

    pub fn place(&self, instance: &Instance) -> Excerpt {
        let start = instance.start as usize;
        Excerpt::new(&self.file, &self.text, start..start + 1)
    }

    pub fn instance_path(&self, instance: &Instance) -> String {
        self.path(instance.scope, &instance.name)
    }
}
