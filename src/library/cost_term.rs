//! Adding a cost term of one's own to a problem.

use std::collections::HashMap;

use super::argument;
use crate::error::Error;
use crate::floorplan::Floorplan;
use crate::model::limits::Domain;
use crate::model::{BlockView, Callback, CustomTerm, Problem, Pull};
use crate::objective::custom_metric;

/// A cost term of one's own, which adds weight × ln(1 + metric / scale) to the cost.
///
/// Annealing measures the metric after each move that changes one of the term's blocks, on any
/// thread. The metric must depend on those blocks alone, or the search will not be repeatable.
///
/// ```
/// use voltplan::{BlockView, Control, CostTerm, Point, Pull};
///
/// // The modem belongs in the lower left corner.
/// let distance = |blocks: &[BlockView]| blocks[0].rect.x + blocks[0].rect.y;
/// let pull = Pull::Towards { block: 0, point: Point::default(), strength: 1.0 };
/// let term = CostTerm::new("modem_distance", distance)
///     .blocks(["modem"])
///     .scale(1000.0)
///     .weight(2.0)
///     .pulls(move |_| vec![pull]);
///
/// let problem = voltplan::load_demo(&["search.effort=0.01"])?.problem.with_term(term)?;
/// let plan = voltplan::plan(&problem, Control::default());
/// assert!(plan.check().is_empty());
/// let (_, distance) = problem.term_metrics(&plan.floorplan)[0];
/// assert!(distance < 0.1 * plan.floorplan.outline.width);
/// # Ok::<(), voltplan::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct CostTerm {
    name: String,
    weight: f64,
    scale: f64,
    blocks: Option<Vec<String>>,
    measure: Callback<f64>,
    pulls: Option<Callback<Vec<Pull>>>,
}

impl CostTerm {
    /// A term with a weight and a scale of 1, which sees all blocks in the design's order.
    ///
    /// `measure` gives the metric. A negative one counts as 0, and NaN as very large.
    pub fn new(
        name: impl Into<String>,
        measure: impl Fn(&[BlockView]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            weight: 1.0,
            scale: 1.0,
            blocks: None,
            measure: Callback::new(measure),
            pulls: None,
        }
    }

    /// Sets the weight. Well above the scale, 1% of the metric is worth `weight`% of wirelength.
    pub fn weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Sets the size of metric below which further gains matter less and less.
    pub fn scale(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    /// Shows the term only these blocks, in this order. Moves of the others then need no call.
    pub fn blocks(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let blocks = Some(names.into_iter().map(Into::into).collect());
        Self { blocks, ..self }
    }

    /// Tells how the metric changes near a floorplan, so that refinement can lower it. Without
    /// that, refinement only refuses what would raise the whole cost.
    pub fn pulls(self, pulls: impl Fn(&[BlockView]) -> Vec<Pull> + Send + Sync + 'static) -> Self {
        let pulls = Some(Callback::new(pulls));
        Self { pulls, ..self }
    }
}

impl Problem {
    /// The problem with `term` in its cost, in place of any earlier term of that name.
    ///
    /// # Errors
    ///
    /// If the weight or the scale is out of range, or the term names a block that does not exist.
    pub fn with_term(mut self, term: CostTerm) -> Result<Self, Error> {
        let name = term.name;
        let number =
            |what, domain, value| argument(&format!("the {what} of `{name}`"), domain, value);
        let term = CustomTerm {
            weight: number("weight", Domain::Weight, term.weight)?,
            scale: number("scale", Domain::Positive, term.scale)?,
            blocks: match &term.blocks {
                Some(blocks) => self.find_blocks(&name, blocks)?,
                None => (0..self.design.blocks.len()).collect(),
            },
            measure: term.measure,
            pulls: term.pulls,
            padding: None,
            name,
        };
        let terms = &mut self.settings.custom_terms;
        match terms.iter_mut().find(|own| own.name == term.name) {
            Some(own) => *own = term,
            None => terms.push(term),
        }
        Ok(self)
    }

    /// The name and the metric of each [`CostTerm`]. It is NaN if the floorplan has no metrics.
    pub fn term_metrics(&self, floorplan: &Floorplan) -> Vec<(&str, f64)> {
        let terms = &self.settings.custom_terms;
        let has_metrics = !terms.is_empty() && self.has_metrics(floorplan);
        let metric = |term| {
            has_metrics
                .then(|| custom_metric(term, floorplan))
                .flatten()
        };
        (terms
            .iter()
            .map(|term| (term.name.as_str(), metric(term).unwrap_or(f64::NAN))))
        .collect()
    }

    fn find_blocks(&self, term: &str, wanted: &[String]) -> Result<Vec<usize>, Error> {
        if wanted.is_empty() {
            return Err(Error::new(format!("`{term}` sees no block")));
        }
        let names = || self.design.blocks.iter().map(|block| block.name.as_str());
        let places: HashMap<&str, usize> = names().zip(0..).collect();
        let find = |name: &String| {
            places.get(name.as_str()).copied().ok_or_else(|| {
                Error::new(format!("`{term}` names `{name}`, which is no block"))
                    .suggest_nearest(name, names())
            })
        };
        wanted.iter().map(find).collect()
    }
}
