//! The spanning tree of the network simplex method.
//!
//! It is kept strongly feasible: every node can send more flow to the root. That rules out
//! cycling (Cunningham, 1976).

use super::{Arc, FlowError, Load, UNLIMITED};

/// No node; as an arc, the artificial one between a node and the root.
const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Tree {
    /// The root is the last.
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    pub potentials: Vec<i64>,
    /// Scratch space for walking a subtree.
    queue: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    parent: u32,
    /// The nodes in its subtree.
    size: u32,
    first_child: u32,
    next_sibling: u32,
    previous_sibling: u32,
}

/// The arc between a node and its parent. While an arc is in the tree, its flow is kept here.
#[derive(Clone, Copy, Debug)]
struct Edge {
    arc: u32,
    points_up: bool,
    load: Load,
}

impl Load {
    /// How much more can be sent along the arc, or else against it.
    fn room(&self, along: bool) -> i64 {
        match (along, self.capacity) {
            (false, _) => self.flow,
            (true, UNLIMITED) => UNLIMITED,
            (true, capacity) => capacity - self.flow,
        }
    }
}

impl Tree {
    /// Every supply goes to the root, and every demand is met from there.
    pub fn star(supplies: &[i64]) -> Self {
        let root = supplies.len();
        let lone = Node {
            parent: NONE,
            size: 1,
            first_child: NONE,
            next_sibling: NONE,
            previous_sibling: NONE,
        };
        let artificial = |supply: &i64| Edge {
            arc: NONE,
            points_up: *supply >= 0,
            load: Load {
                capacity: UNLIMITED,
                flow: supply.abs(),
            },
        };
        let mut tree = Self {
            nodes: vec![lone; root + 1],
            edges: supplies.iter().map(artificial).collect(),
            potentials: vec![0; root + 1],
            queue: Vec::with_capacity(root + 1),
        };
        (0..root).for_each(|node| tree.attach(node, root));
        tree.nodes[root].size += root as u32;
        tree
    }

    /// Sets the potentials so that the tree's arcs have no reduced cost.
    pub fn price(&mut self, arcs: &[Arc], artificial_cost: i64) {
        self.list_subtree(self.edges.len());
        for node in self.queue[1..].iter().map(|&node| node as usize) {
            let Edge { arc, points_up, .. } = self.edges[node];
            let rise = match (arc, points_up) {
                (NONE, true) => 0,
                (NONE, false) => artificial_cost,
                (_, true) => -arcs[arc as usize].cost,
                (_, false) => arcs[arc as usize].cost,
            };
            self.potentials[node] = self.potentials[self.parent(node)] + rise;
        }
    }

    /// Hands the tree's flows back to the arcs, and says whether the artificial ones are empty.
    pub fn store_flows(&self, arcs: &[Arc], loads: &mut [Load]) -> bool {
        for edge in self.edges.iter().filter(|edge| edge.arc != NONE) {
            debug_assert_eq!(arcs[edge.arc as usize].reduced_cost(&self.potentials), 0);
            loads[edge.arc as usize] = edge.load;
        }
        self.edges
            .iter()
            .all(|edge| edge.arc != NONE || edge.load.flow == 0)
    }

    /// Sends all that fits round the cycle that `entering` closes, and drops an arc that blocks it.
    pub fn pivot(
        &mut self,
        entering: usize,
        arcs: &mut [Arc],
        loads: &mut [Load],
    ) -> Result<(), FlowError> {
        let arc = arcs[entering];
        let (from, to) = (arc.from as usize, arc.to as usize);
        // The flow runs down from the apex to `tail`, across to `head`, and up again.
        let (tail, head) = if arc.direction > 0 {
            (from, to)
        } else {
            (to, from)
        };
        let (apex, [down, up]) = self.bottlenecks(tail, head);
        let across = loads[entering].capacity;
        let amount = down.room.min(across).min(up.room);
        if amount == UNLIMITED {
            return Err(FlowError::Unbounded);
        }
        if amount > 0 {
            loads[entering].flow += arc.direction * amount;
            self.send_up(tail, apex, -amount);
            self.send_up(head, apex, amount);
        }

        // The last blocking arc from the apex on leaves, which keeps the tree strongly feasible.
        let (cut, inner, outer) = if up.room == amount {
            (up.node, head, tail)
        } else if across == amount {
            arcs[entering].direction = -arc.direction;
            return Ok(());
        } else {
            (down.node, tail, head)
        };
        let leaving = self.edges[cut];
        if leaving.arc != NONE {
            loads[leaving.arc as usize] = leaving.load;
            arcs[leaving.arc as usize].direction = if leaving.load.flow == 0 { 1 } else { -1 };
        }
        arcs[entering].direction = 0;
        let edge = Edge {
            arc: entering as u32,
            points_up: inner == from,
            load: loads[entering],
        };
        self.regraft(cut, inner, outer, apex, edge);

        let reduced = arc.reduced_cost(&self.potentials);
        let shift = if edge.points_up { -reduced } else { reduced };
        self.list_subtree(inner);
        for &node in &self.queue {
            self.potentials[node as usize] += shift;
        }
        Ok(())
    }

    /// The apex of two nodes, and the last tightest edges on the ways down to `tail` and up from
    /// `head`.
    fn bottlenecks(&self, mut tail: usize, mut head: usize) -> (usize, [Bottleneck; 2]) {
        let mut down = Bottleneck {
            node: tail,
            room: UNLIMITED,
        };
        let mut up = down;
        while tail != head {
            if self.nodes[tail].size < self.nodes[head].size {
                let edge = &self.edges[tail];
                let room = edge.load.room(!edge.points_up);
                if room < down.room {
                    down = Bottleneck { node: tail, room };
                }
                tail = self.parent(tail);
            } else {
                let edge = &self.edges[head];
                let room = edge.load.room(edge.points_up);
                if room <= up.room {
                    up = Bottleneck { node: head, room };
                }
                head = self.parent(head);
            }
        }
        (tail, [down, up])
    }

    fn send_up(&mut self, mut node: usize, apex: usize, amount: i64) {
        while node != apex {
            let edge = &mut self.edges[node];
            edge.load.flow += if edge.points_up { amount } else { -amount };
            node = self.parent(node);
        }
    }

    /// Cuts off the subtree at `cut`, and hangs it by its node `inner` under `outer`.
    fn regraft(&mut self, cut: usize, inner: usize, outer: usize, apex: usize, mut edge: Edge) {
        let moved = self.nodes[cut].size;
        self.resize(self.parent(cut), apex, -(moved as i32));
        self.resize(outer, apex, moved as i32);
        // The path from `inner` to `cut` turns over.
        let (mut node, mut parent, mut above) = (inner, outer, 0);
        loop {
            let old = self.nodes[node];
            self.detach(node);
            self.attach(node, parent);
            self.nodes[node].size = moved - above;
            edge = std::mem::replace(&mut self.edges[node], edge);
            if node == cut {
                break;
            }
            edge.points_up = !edge.points_up;
            (node, parent, above) = (old.parent as usize, node, old.size);
        }
    }

    fn resize(&mut self, mut node: usize, apex: usize, change: i32) {
        while node != apex {
            self.nodes[node].size = self.nodes[node].size.wrapping_add_signed(change);
            node = self.parent(node);
        }
    }

    /// Fills the queue with the subtree's nodes, parents before their children.
    fn list_subtree(&mut self, top: usize) {
        self.queue.clear();
        self.queue.push(top as u32);
        let mut next = 0;
        while self.queue.len() < self.nodes[top].size as usize {
            let mut child = self.nodes[self.queue[next] as usize].first_child;
            while child != NONE {
                self.queue.push(child);
                child = self.nodes[child as usize].next_sibling;
            }
            next += 1;
        }
    }

    fn parent(&self, node: usize) -> usize {
        self.nodes[node].parent as usize
    }

    fn attach(&mut self, node: usize, parent: usize) {
        let sibling = std::mem::replace(&mut self.nodes[parent].first_child, node as u32);
        if sibling != NONE {
            self.nodes[sibling as usize].previous_sibling = node as u32;
        }
        let node = &mut self.nodes[node];
        (node.parent, node.previous_sibling, node.next_sibling) = (parent as u32, NONE, sibling);
    }

    fn detach(&mut self, node: usize) {
        let Node {
            parent,
            next_sibling,
            previous_sibling,
            ..
        } = self.nodes[node];
        match previous_sibling {
            NONE => self.nodes[parent as usize].first_child = next_sibling,
            previous => self.nodes[previous as usize].next_sibling = next_sibling,
        }
        if next_sibling != NONE {
            self.nodes[next_sibling as usize].previous_sibling = previous_sibling;
        }
    }
}

/// The edge above `node`, and how much more it can carry round the cycle.
#[derive(Clone, Copy)]
struct Bottleneck {
    node: usize,
    room: i64,
}
