//! A lower bound on a linear programme, by the primal-dual hybrid gradient method.
//!
//! Every variable has bounds, so any non-negative prices on the rows prove a bound by weak duality.
//! The iteration (Pock and Chambolle, 2011, restarted from its averages) only looks for good ones.

/// The iterations between restarts.
const PERIOD: usize = 200;

/// A constant plus a weighted sum of variables.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub constant: f64,
    pub terms: Vec<(usize, f64)>,
}

impl Sum {
    pub fn constant(constant: f64) -> Self {
        Self {
            constant,
            terms: Vec::new(),
        }
    }

    pub fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.constant += factor * other.constant;
        self.terms.extend(
            other
                .terms
                .iter()
                .map(|&(variable, weight)| (variable, factor * weight)),
        );
        self
    }
}

/// Minimise a sum of variables that lie within bounds, so that no row is negative.
#[derive(Default)]
pub struct Programme {
    bounds: Vec<[f64; 2]>,
    rows: Vec<Sum>,
}

impl Programme {
    pub fn variable(&mut self, low: f64, high: f64) -> Sum {
        self.bounds.push([low, high.max(low)]);
        Sum {
            constant: 0.0,
            terms: vec![(self.bounds.len() - 1, 1.0)],
        }
    }

    /// Requires that `row` be at least 0.
    pub fn require(&mut self, mut row: Sum) {
        row.terms.retain(|&(_, weight)| weight != 0.0);
        if !row.terms.is_empty() {
            self.rows.push(row);
        }
    }

    /// A value below which `objective` cannot fall, after about `work` multiplications.
    pub fn lower_bound(&self, objective: &Sum, work: usize, most_iterations: usize) -> f64 {
        let mut costs = vec![0.0; self.bounds.len()];
        for &(variable, weight) in &objective.terms {
            costs[variable] += weight;
        }
        let mut steps = vec![f64::MIN_POSITIVE; costs.len()];
        let mut entries = costs.len() + 1;
        for &(variable, weight) in self.rows.iter().flat_map(|row| &row.terms) {
            steps[variable] += weight.abs();
            entries += 1;
        }
        steps.iter_mut().for_each(|step| *step = step.recip());
        let row_steps: Vec<f64> = (self.rows.iter())
            .map(|row| {
                row.terms
                    .iter()
                    .map(|term| term.1.abs())
                    .sum::<f64>()
                    .recip()
            })
            .collect();

        let mut values: Vec<f64> = self.bounds.iter().map(|bounds| bounds[0]).collect();
        let mut prices = vec![0.0; self.rows.len()];
        let mut best = self.proof(&costs, &prices);
        for _ in 0..(work / entries).min(most_iterations).div_ceil(PERIOD) {
            let (mut mean_values, mut mean_prices) =
                (vec![0.0; values.len()], vec![0.0; prices.len()]);
            let (mut reduced, mut ahead) = (self.reduced_costs(&costs, &prices), values.clone());
            for _ in 0..PERIOD {
                for (i, value) in values.iter_mut().enumerate() {
                    let next = (*value - steps[i] * reduced[i])
                        .clamp(self.bounds[i][0], self.bounds[i][1]);
                    (ahead[i], *value) = (2.0 * next - *value, next);
                    mean_values[i] += next / PERIOD as f64;
                }
                for (i, (row, price)) in self.rows.iter().zip(&mut prices).enumerate() {
                    let surplus = row
                        .terms
                        .iter()
                        .fold(row.constant, |sum, &(v, weight)| sum + weight * ahead[v]);
                    let next = (*price - row_steps[i] * surplus).max(0.0);
                    if next != *price {
                        row.terms
                            .iter()
                            .for_each(|&(v, weight)| reduced[v] -= weight * (next - *price));
                    }
                    *price = next;
                    mean_prices[i] += next / PERIOD as f64;
                }
            }
            (values, prices) = (mean_values, mean_prices);
            best = best.max(self.proof(&costs, &prices));
        }
        objective.constant + best
    }

    fn reduced_costs(&self, costs: &[f64], prices: &[f64]) -> Vec<f64> {
        let mut reduced = costs.to_vec();
        for (row, price) in self.rows.iter().zip(prices) {
            for &(variable, weight) in &row.terms {
                reduced[variable] -= price * weight;
            }
        }
        reduced
    }

    /// The least value of the Lagrangian within the variables' bounds.
    fn proof(&self, costs: &[f64], prices: &[f64]) -> f64 {
        let variables = (self
            .reduced_costs(costs, prices)
            .into_iter()
            .zip(&self.bounds))
        .map(|(cost, [low, high])| (cost * low).min(cost * high));
        let rows = self
            .rows
            .iter()
            .zip(prices)
            .map(|(row, price)| -price * row.constant);
        variables.chain(rows).sum()
    }
}
