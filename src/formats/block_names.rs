//! Finding blocks by the names that other files give them.

use std::collections::HashMap;

use super::toml_tree::{Span, Value};
use crate::error::Result;
use crate::model::{BlockId, Design};

pub(super) struct BlockNames<'a> {
    pub design: &'a Design,
    ids: HashMap<&'a str, BlockId>,
}

impl<'a> BlockNames<'a> {
    pub fn new(design: &'a Design) -> Self {
        let names = design.blocks.iter().map(|block| block.name.as_str());
        let ids = names.zip((0..).map(BlockId)).collect();
        Self { design, ids }
    }

    pub fn has(&self, name: &str) -> bool {
        self.ids.contains_key(name)
    }

    /// The blocks that `values` name.
    pub fn find_all(&self, values: &[Value]) -> Result<Vec<BlockId>> {
        let find = |value: &Value| self.find(value.text()?, &value.span);
        values.iter().map(find).collect()
    }

    /// The block called `name`, which is written at `span`.
    pub fn find(&self, name: &str, span: &Span) -> Result<BlockId> {
        self.ids.get(name).copied().ok_or_else(|| {
            let Design { blocks, pads, .. } = self.design;
            if pads.iter().any(|pad| pad.name == name) {
                return span.error(format!("`{name}` is a pad, not a block"));
            }
            span.error(format!("{} has no block named `{name}`", self.design.name))
                .suggest_nearest(name, blocks.iter().map(|block| block.name.as_str()))
        })
    }
}
