//! The netlist's instances as a tree, in which `/` and Yosys's `.` in flat names part levels too.

use std::collections::HashMap;

use crate::error::Result;
use crate::formats::tcl::Session;
use crate::gates::Netlist;

pub const TOP: usize = 0;
const SEPARATORS: [char; 2] = ['/', '.'];

pub struct InstanceTree<'a> {
    /// Each comes after its parent.
    pub nodes: Vec<Node<'a>>,
    /// The node of each of the netlist's instances.
    pub leaves: Vec<usize>,
    by_name: HashMap<(usize, &'a str), usize>,
    top_name: &'a str,
}

pub struct Node<'a> {
    name: &'a str,
    /// The top is its own.
    pub parent: usize,
    children: Vec<usize>,
}

impl<'a> InstanceTree<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let mut tree = Self {
            nodes: vec![Node {
                name: "",
                parent: TOP,
                children: Vec::new(),
            }],
            leaves: Vec::new(),
            by_name: HashMap::new(),
            top_name: &netlist.name,
        };
        let scopes = netlist
            .scopes
            .iter()
            .map(|scope| tree.insert(TOP, &scope.path));
        let scopes: Vec<usize> = scopes.collect();
        for instance in &netlist.instances {
            let leaf = tree.insert(scopes[instance.scope as usize], &instance.name);
            tree.leaves.push(leaf);
        }
        tree
    }

    fn insert(&mut self, from: usize, path: &'a str) -> usize {
        levels(path).fold(from, |parent, name| {
            *self.by_name.entry((parent, name)).or_insert_with(|| {
                let (node, children) = (self.nodes.len(), Vec::new());
                self.nodes[parent].children.push(node);
                self.nodes.push(Node {
                    name,
                    parent,
                    children,
                });
                node
            })
        })
    }

    pub fn path(&self, mut node: usize) -> String {
        let mut names = Vec::new();
        while node != TOP {
            names.push(self.nodes[node].name);
            node = self.nodes[node].parent;
        }
        names.reverse();
        names.join("/")
    }

    /// The nodes, at least one, that `path` names from `scope`. Each level may have wildcards.
    pub fn find(&self, session: &mut Session, scope: usize, path: &str) -> Result<Vec<usize>> {
        let mut found = vec![if path.starts_with('/') { TOP } else { scope }];
        let steps = path.split('/').flat_map(|step| {
            let is_up = step == "..";
            is_up.then_some(step).into_iter().chain(levels(step))
        });
        for (depth, step) in steps.enumerate() {
            let mut next = Vec::new();
            for &node in &found {
                session.spend(step.len())?;
                if step == ".." {
                    next.extend((node != TOP).then_some(self.nodes[node].parent));
                } else if let Some(&child) = self.by_name.get(&(node, step)) {
                    next.push(child);
                } else if (depth, node, step) == (0, TOP, self.top_name) {
                    next.push(TOP);
                } else if step.contains(['*', '?']) {
                    for &child in &self.nodes[node].children {
                        if session.matches(step, self.nodes[child].name)? {
                            next.push(child);
                        }
                    }
                }
            }
            if next.is_empty() {
                let siblings = self.nodes[found[0]].children.iter();
                let error = session.error(format!("the netlist has no instance `{path}`"));
                return Err(error.suggest_nearest(step, siblings.map(|&own| self.nodes[own].name)));
            }
            next.dedup();
            found = next;
        }
        Ok(found)
    }
}

fn levels(path: &str) -> impl Iterator<Item = &str> {
    path.split(SEPARATORS).filter(|level| !level.is_empty())
}
