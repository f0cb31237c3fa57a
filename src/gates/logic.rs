//! Boolean functions of a cell's pins, as truth tables.

/// How an output follows an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Positive,
    Negative,
    NonUnate,
}

impl Sense {
    /// Whether the edge `input` can cause the edge `output`. A rise is 0, and a fall 1.
    pub fn passes(self, input: usize, output: usize) -> bool {
        match self {
            Self::Positive => input == output,
            Self::Negative => input != output,
            Self::NonUnate => true,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    /// The pin of each variable. An inner state has none.
    variables: Vec<Option<usize>>,
    /// Bit `i` of a row's index is the value of variable `i`.
    rows: Vec<bool>,
}

impl Function {
    /// A table doubles with each variable, and no standard cell has more.
    pub const MOST_VARIABLES: usize = 12;

    pub fn new(variables: Vec<Option<usize>>, value: impl FnMut(usize) -> bool) -> Self {
        let rows = (0..1 << variables.len()).map(value).collect();
        Self { variables, rows }
    }

    /// The share of all states in which it is true.
    pub fn share(&self) -> f64 {
        self.rows.iter().filter(|&&value| value).count() as f64 / self.rows.len() as f64
    }

    /// Its value, if the pins that are `tied` settle it.
    pub fn constant(&self, tied: impl Fn(usize) -> Option<bool>) -> Option<bool> {
        let mut values = self.open_rows(tied).map(|row| self.rows[row]);
        let first = values.next()?;
        values.all(|value| value == first).then_some(first)
    }

    /// Whether the pins that are `tied` keep `pin`, one of its variables, from changing it.
    pub fn masks(&self, pin: usize, tied: impl Fn(usize) -> Option<bool>) -> bool {
        self.bit(pin).is_some_and(|bit| {
            (self.open_rows(tied)).all(|row| self.rows[row] == self.rows[row ^ bit])
        })
    }

    pub fn sense(&self, pin: usize) -> Sense {
        let Some(bit) = self.bit(pin) else {
            return Sense::NonUnate;
        };
        let can_become = |value: bool| {
            (0..self.rows.len())
                .any(|row| self.rows[row & !bit] != value && self.rows[row | bit] == value)
        };
        match (can_become(true), can_become(false)) {
            (true, false) => Sense::Positive,
            (false, true) => Sense::Negative,
            _ => Sense::NonUnate,
        }
    }

    fn bit(&self, pin: usize) -> Option<usize> {
        let variable = self.variables.iter().position(|&own| own == Some(pin))?;
        Some(1 << variable)
    }

    fn open_rows(&self, tied: impl Fn(usize) -> Option<bool>) -> impl Iterator<Item = usize> {
        let (mut known, mut ones) = (0, 0);
        for (variable, pin) in self.variables.iter().enumerate() {
            if let Some(value) = pin.and_then(&tied) {
                known |= 1 << variable;
                ones |= usize::from(value) << variable;
            }
        }
        (0..self.rows.len()).filter(move |row| row & known == ones)
    }
}
