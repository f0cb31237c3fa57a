//! The most power that any floorplan could save.
//!
//! Were geometry and timing no object, K islands would be K *modes*, each a voltage and perhaps a
//! sleep group, and every block would take the cheapest mode that it can bear. Choosing the modes is
//! a facility location problem. What a set of them saves is submodular, so the K greatest gains of
//! single modes bound any K together, and branch and bound closes the gap.

use crate::model::{Background, Method, PowerModel, Problem};

/// Looks at a block in a mode: a few hundredths of a second. A looser bound is given after that.
const MOST_STEPS: usize = 10_000_000;

impl Problem {
    /// No floorplan saves more than this share, by the problem's method. It needs a power model.
    pub(crate) fn saving_bound(&self) -> Option<f64> {
        let settings = self.settings.voltage;
        let menu = Menu::new(self.power.as_ref()?, settings.method == Method::Islands);
        Some(match settings.method {
            Method::Single => menu.bound(0, Background::Chip, MOST_STEPS),
            Method::Islands => menu.bound(settings.islands, settings.background, MOST_STEPS),
            Method::PerBlock => menu.bound(usize::MAX, Background::Chip, MOST_STEPS),
        })
    }
}

/// The blocks that can run in one way, each with its share of the power at the chip voltage.
type Mode = Vec<(usize, f64)>;

struct Menu {
    blocks: usize,
    /// First those that never sleep, one for each voltage.
    modes: Vec<Mode>,
    voltages: usize,
    chip: usize,
}

impl Menu {
    fn new(model: &PowerModel, may_sleep: bool) -> Self {
        let mut voltages = Vec::from_iter(model.levels.iter().flatten().map(|l| l.voltage));
        voltages.sort_by(f64::total_cmp);
        voltages.dedup();
        let place = |voltage| voltages.partition_point(|&lower| lower < voltage);
        let unsaved = model.baseline();

        let mut modes = Vec::new();
        let mut add = |blocks: &mut dyn Iterator<Item = usize>, awake: f64| {
            let mut by_voltage = vec![Mode::new(); voltages.len()];
            for block in blocks {
                for level in &model.levels[block] {
                    by_voltage[place(level.voltage)].push((block, awake * level.power / unsaved));
                }
            }
            modes.append(&mut by_voltage);
        };
        add(&mut (0..model.levels.len()), 1.0);
        for group in model.sleep_groups.iter().filter(|_| may_sleep) {
            let mut blocks = group.blocks.iter().map(|block| block.index());
            add(&mut blocks, 1.0 - group.idle);
        }
        Self {
            blocks: model.levels.len(),
            modes,
            voltages: voltages.len(),
            chip: place(model.chip_voltage),
        }
    }

    fn bound(&self, islands: usize, background: Background, steps: usize) -> f64 {
        let mut search = Search {
            least_found: 1.0,
            least_open: 1.0,
            steps,
        };
        let modes = Vec::from_iter(&self.modes);
        let backgrounds = (0..self.voltages).rev();
        for supply in backgrounds.filter(|&s| s == self.chip || background == Background::Free) {
            // A block that is left without a supply draws as much as the chip, which never pays.
            let draws = with(&vec![1.0; self.blocks], &self.modes[supply]);
            search.descend(&draws, &modes, islands);
        }
        // Shares that add up to 1 may miss it by a little.
        let saving = 1.0 - search.least_found.min(search.least_open);
        if saving > 1e-12 { saving } else { 0.0 }
    }
}

struct Search {
    /// The power of the best choice so far.
    least_found: f64,
    /// The least that the choices might draw for which no steps were left.
    least_open: f64,
    steps: usize,
}

impl Search {
    /// Tries adding up to `count` of `modes` to a choice under which the blocks draw `draws`.
    fn descend(&mut self, draws: &[f64], modes: &[&Mode], count: usize) {
        let power: f64 = draws.iter().sum();
        self.least_found = self.least_found.min(power);
        if count == 0 {
            return;
        }
        let mut floors = draws.to_vec();
        let mut gainful = Vec::new();
        for &mode in modes {
            let mut gain = 0.0;
            for &(block, draw) in mode {
                gain += (draws[block] - draw).max(0.0);
                floors[block] = floors[block].min(draw);
            }
            gainful.extend((gain > 0.0).then_some((gain, mode)));
        }
        let looks: usize = modes.iter().map(|mode| mode.len()).sum();
        self.steps = self.steps.saturating_sub(looks + 3 * draws.len());
        let floor: f64 = floors.iter().sum();
        if gainful.len() <= count {
            self.least_found = self.least_found.min(floor);
            return;
        }

        gainful.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (gains, modes): (Vec<f64>, Vec<&Mode>) = gainful.into_iter().unzip();
        for (rank, mode) in modes.iter().enumerate() {
            let least = floor.max(power - gains[rank..].iter().take(count).sum::<f64>());
            if least >= self.least_found {
                return;
            }
            if self.steps == 0 {
                self.least_open = self.least_open.min(least);
                return;
            }
            self.descend(&with(draws, mode), &modes[rank + 1..], count - 1);
        }
    }
}

/// What the blocks draw once `mode` is open to them.
fn with(draws: &[f64], mode: &Mode) -> Vec<f64> {
    let mut draws = draws.to_vec();
    for &(block, draw) in mode {
        draws[block] = draws[block].min(draw);
    }
    draws
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::model::{BlockId, Level, SleepGroup};
    use crate::result::testing::{assert_close, example};

    const VOLTAGES: [f64; 3] = [1.0, 1.2, 1.5];
    const BLOCKS: u32 = 7;

    fn random_model(random: &mut ChaCha8Rng) -> PowerModel {
        let mut levels = vec![Vec::new(); BLOCKS as usize];
        for (own, voltage) in (0..levels.len()).flat_map(|own| VOLTAGES.map(|v| (own, v))) {
            if voltage == 1.5 || random.random_bool(0.6) {
                levels[own].push(Level::by_area(random.random_range(1.0..3.0), voltage));
            }
        }
        let mut model = PowerModel::new(1.5, levels);
        for name in ["a", "b"] {
            model.sleep_groups.push(SleepGroup {
                required: false,
                name: name.into(),
                idle: random.random(),
                blocks: (0..BLOCKS)
                    .filter(|_| random.random())
                    .map(BlockId)
                    .collect(),
            });
        }
        model
    }

    /// Tries every set of modes with every background.
    fn by_brute_force(model: &PowerModel, islands: usize, backgrounds: &[f64]) -> f64 {
        let draw = |block, voltage| model.level(block, voltage).map_or(f64::MAX, |l| l.power);
        let in_mode = |block, mode: usize| match model.sleep_groups.get(mode / 3) {
            None => draw(block, VOLTAGES[mode % 3]),
            Some(group) if group.blocks.contains(&block) => {
                draw(block, VOLTAGES[mode % 3]) * (1.0 - group.idle)
            }
            Some(_) => f64::MAX,
        };
        let power = |set: u32, background: f64| -> f64 {
            let least = |block| {
                let modes = (0..9).filter(|mode| set >> mode & 1 == 1);
                modes.fold(draw(block, background), |p, m| p.min(in_mode(block, m)))
            };
            (0..BLOCKS).map(BlockId).map(least).sum()
        };
        let sets = (0..512_u32).filter(|set| set.count_ones() as usize <= islands);
        let powers = sets.flat_map(|set| backgrounds.iter().map(move |&b| power(set, b)));
        1.0 - powers.fold(f64::MAX, f64::min) / power(0, 1.5)
    }

    #[test]
    fn the_bound_is_that_of_brute_force_and_never_below_it_when_cut_short() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut loose = 0;
        for case in 0..200 {
            let (model, islands) = (random_model(&mut random), case % 5);
            let (background, voltages) = match case % 2 {
                0 => (Background::Chip, &VOLTAGES[2..]),
                _ => (Background::Free, &VOLTAGES[..]),
            };
            let expected = by_brute_force(&model, islands, voltages);
            let menu = Menu::new(&model, true);
            let exact = menu.bound(islands, background, MOST_STEPS);
            assert!((exact - expected).abs() < 1e-12);
            let hasty = menu.bound(islands, background, case);
            assert!(hasty > expected - 1e-12);
            loose += usize::from(hasty > expected + 1e-12);
        }
        assert!(loose > 10);
    }

    #[test]
    fn each_method_has_its_own_bound() {
        let (mut problem, _) = example();
        let mut saving = |method, islands| {
            problem.settings.voltage.method = method;
            problem.settings.voltage.islands = islands;
            problem.saving_bound().unwrap()
        };
        // Three blocks draw 18 each, or 8 at the low voltage, where two can sleep and draw 6.
        assert_close(saving(Method::Islands, 1), 1.0 - 24.0 / 54.0);
        assert_close(saving(Method::Islands, 2), 1.0 - 20.0 / 54.0);
        assert_close(saving(Method::PerBlock, 2), 1.0 - 24.0 / 54.0);
        assert_eq!(saving(Method::Single, 2), 0.0);
    }
}
