//! The best disjoint candidates for every count: Wu, Wong, Liu and Wang's slicing programme.
//!
//! Their states are windows of a grid; these are the sets of candidates that windows hold, of which
//! there are far fewer. A set falls into clusters that do not touch each other. A cluster is either
//! one island, or is cut by a line that removes the candidates which it crosses. With every cut
//! tried, no choice that straight cuts can separate is better.

use std::collections::HashMap;
use std::rc::Rc;

use super::block_map::Candidate;
use crate::supplies::work::Work;

/// How many of a cluster's cuts are tried, in one attempt after another while the work lasts.
const WIDTHS: [usize; 5] = [1, 2, 3, 6, usize::MAX];
const STEPS: u64 = 100_000_000;

/// Some candidates, shared among all the choices that hold them.
enum Choice {
    One(u32),
    Both(Rc<Choice>, Rc<Choice>),
}

/// The best value with 1, 2, ... islands, for as long as it rises.
type Curve = Vec<(f64, Rc<Choice>)>;

pub struct Packings {
    /// The candidates of the best choice with at most 1, 2, ... islands.
    pub by_count: Vec<Vec<usize>>,
    /// Whether every cut was tried.
    pub is_exact: bool,
}

/// Candidates closer than `clearance` exclude each other. Large ones should come first.
pub fn pack(candidates: &[Candidate], values: &[f64], clearance: f64, most: usize) -> Packings {
    let useful: Vec<u32> = (0..)
        .zip(values)
        .filter(|(_, v)| **v > 0.0)
        .map(|(i, _)| i)
        .collect();
    let mut programme = Programme {
        candidates,
        values,
        clearance,
        most,
        width: 0,
        has_skipped_cuts: true,
        known: HashMap::new(),
        work: Work(STEPS),
    };
    let mut best = Curve::new();
    for width in WIDTHS {
        if programme.has_skipped_cuts && !programme.work.is_spent() {
            (programme.width, programme.has_skipped_cuts) = (width, false);
            programme.known.clear();
            keep_better(&mut best, programme.solve(useful.clone()));
        }
    }
    Packings {
        by_count: best.iter().map(|(_, choice)| unfold(choice)).collect(),
        is_exact: !programme.has_skipped_cuts,
    }
}

fn unfold(choice: &Choice) -> Vec<usize> {
    let (mut chosen, mut pending) = (Vec::new(), vec![choice]);
    while let Some(choice) = pending.pop() {
        match choice {
            Choice::One(candidate) => chosen.push(*candidate as usize),
            Choice::Both(a, b) => pending.extend([&**a, &**b]),
        }
    }
    chosen
}

fn keep_better(best: &mut Curve, other: Curve) {
    for (index, entry) in other.into_iter().enumerate() {
        match best.get_mut(index) {
            Some(known) if known.0 >= entry.0 => {}
            Some(known) => *known = entry,
            None => best.push(entry),
        }
    }
    // An entry that one with fewer islands beats gives way to it.
    for index in 1..best.len() {
        if best[index].0 <= best[index - 1].0 {
            best[index] = best[index - 1].clone();
        }
    }
    while matches!(&best[..], [.., before, last] if last.0 <= before.0) {
        best.pop();
    }
}

/// A line across one axis.
#[derive(Clone, Copy)]
struct Cut {
    axis: usize,
    at: f64,
    /// The value that it crosses, against the value on its poorer side.
    harm: f64,
}

struct Programme<'a> {
    candidates: &'a [Candidate],
    values: &'a [f64],
    clearance: f64,
    most: usize,
    width: usize,
    has_skipped_cuts: bool,
    known: HashMap<Vec<u32>, Rc<Curve>>,
    work: Work,
}

impl Programme<'_> {
    fn solve(&mut self, set: Vec<u32>) -> Curve {
        let mut curve = Curve::new();
        for cluster in self.clusters(set) {
            let own = self.solve_cluster(cluster);
            curve = self.side_by_side(&curve, &own);
        }
        curve
    }

    fn solve_cluster(&mut self, cluster: Vec<u32>) -> Rc<Curve> {
        if let Some(curve) = self.known.get(&cluster) {
            return Rc::clone(curve);
        }
        let value = |candidate: u32| self.values[candidate as usize];
        let best = (cluster.iter().copied()).max_by(|&a, &b| value(a).total_cmp(&value(b)));
        let mut curve = Curve::from_iter(best.map(|one| (value(one), Rc::new(Choice::One(one)))));
        let cuts = self.cuts(&cluster);
        for (tried, cut) in cuts.into_iter().enumerate() {
            // One cut is always made, so that an attempt whose work has run out still ends well.
            if tried >= self.width || (tried > 0 && self.work.is_spent()) {
                self.has_skipped_cuts = true;
                break;
            }
            let mut parts = Curve::new();
            for part in self.parts(&cluster, cut) {
                let own = self.solve(part);
                parts = self.side_by_side(&parts, &own);
            }
            keep_better(&mut curve, parts);
        }
        let curve = Rc::new(curve);
        self.known.insert(cluster, Rc::clone(&curve));
        curve
    }

    /// The stretch of `axis` that a candidate denies to others.
    fn span(&self, candidate: u32, axis: usize) -> [f64; 2] {
        let bounds = &self.candidates[candidate as usize].bounds;
        let (low, high) = (bounds.low[axis], bounds.high[axis] + self.clearance);
        [low, high.max(low.next_up())]
    }

    /// The lines at which one candidate ends and the next begins, the least harmful first.
    fn cuts(&mut self, cluster: &[u32]) -> Vec<Cut> {
        self.work.spend(60 * cluster.len());
        let total: f64 = cluster.iter().map(|&c| self.values[c as usize]).sum();
        let mut cuts = Vec::new();
        for axis in 0..2 {
            let mut events = Vec::with_capacity(2 * cluster.len());
            for &candidate in cluster {
                let ([low, high], value) =
                    (self.span(candidate, axis), self.values[candidate as usize]);
                events.extend([(low, true, value), (high, false, value)]);
            }
            events.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let (mut begun, mut ended) = (0.0, 0.0);
            for (&(at, begins, value), next) in events.iter().zip(&events[1..]) {
                *(if begins { &mut begun } else { &mut ended }) += value;
                if !begins && next.1 {
                    let harm = (begun - ended) / f64::min(ended, total - begun);
                    cuts.push(Cut { axis, at, harm });
                }
            }
        }
        cuts.sort_by(|a, b| a.harm.total_cmp(&b.harm));
        cuts
    }

    /// The candidates before the cut and after it, and the single blocks that it crosses. Those
    /// can stay, since whatever holds them is crossed too.
    fn parts(&self, cluster: &[u32], cut: Cut) -> [Vec<u32>; 3] {
        let mut parts = [const { Vec::new() }; 3];
        for &candidate in cluster {
            match self.span(candidate, cut.axis) {
                [_, high] if high <= cut.at => parts[0].push(candidate),
                [low, _] if low >= cut.at => parts[1].push(candidate),
                _ if self.candidates[candidate as usize].members.len() == 1 => {
                    parts[2].push(candidate);
                }
                _ => {}
            }
        }
        parts
    }

    /// Splits `set` into sorted clusters, none of which touches another.
    fn clusters(&mut self, mut set: Vec<u32>) -> Vec<Vec<u32>> {
        let bounds = |candidate: u32| &self.candidates[candidate as usize].bounds;
        let mut clusters = Vec::new();
        while !set.is_empty() {
            let mut cluster = vec![set.remove(0)];
            // What lies inside a candidate that has been followed touches nothing new.
            let (mut followed, mut next) = (Vec::new(), 0);
            while let Some(own) = cluster.get(next).map(|&candidate| *bounds(candidate)) {
                next += 1;
                if !(followed.iter().take(4)).any(|&outer| own.union(outer) == outer) {
                    self.work.spend(set.len() + 1);
                    cluster
                        .extend(set.extract_if(.., |c| bounds(*c).is_near(&own, self.clearance)));
                    followed.push(own);
                }
            }
            cluster.sort_unstable();
            clusters.push(cluster);
        }
        clusters
    }

    /// The curve of two sets that do not touch.
    fn side_by_side(&mut self, a: &Curve, b: &Curve) -> Curve {
        self.work.spend((a.len() + 8) * (b.len() + 8));
        let value = |curve: &Curve, count: usize| count.checked_sub(1).map_or(0.0, |i| curve[i].0);
        let best_split = |count: usize| {
            let (total, in_a) = (count.saturating_sub(b.len())..=count.min(a.len()))
                .map(|in_a| (value(a, in_a) + value(b, count - in_a), in_a))
                .max_by(|x, y| x.0.total_cmp(&y.0))?;
            let choice = match (in_a, count - in_a) {
                (0, in_b) => Rc::clone(&b[in_b - 1].1),
                (in_a, 0) => Rc::clone(&a[in_a - 1].1),
                (in_a, in_b) => Rc::new(Choice::Both(
                    Rc::clone(&a[in_a - 1].1),
                    Rc::clone(&b[in_b - 1].1),
                )),
            };
            Some((total, choice))
        };
        (1..=self.most).map_while(best_split).collect()
    }
}
