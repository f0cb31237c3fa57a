//! Tables of two variables, interpolated bilinearly and extended straight beyond their ends.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// Both axes and then the values. All bits of a bus share them.
    numbers: Arc<[f64]>,
    rows: usize,
    columns: usize,
}

/// The least and the greatest that a quantity can be.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    pub least: f64,
    pub most: f64,
}

impl Bounds {
    /// What leaves other bounds unchanged by [`Self::hull`].
    pub const EMPTY: Self = Self {
        least: f64::INFINITY,
        most: f64::NEG_INFINITY,
    };

    pub fn exactly(value: f64) -> Self {
        Self {
            least: value,
            most: value,
        }
    }

    /// `factor` is positive.
    pub fn times(self, factor: f64) -> Self {
        Self {
            least: factor * self.least,
            most: factor * self.most,
        }
    }

    /// The bounds of a quantity that is either of two.
    pub fn hull(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            most: self.most.max(other.most),
        }
    }

    /// The bounds of the greater of two quantities.
    pub fn max(self, other: Self) -> Self {
        Self {
            least: self.least.max(other.least),
            most: self.most.max(other.most),
        }
    }
}

impl std::ops::AddAssign for Bounds {
    fn add_assign(&mut self, other: Self) {
        self.least += other.least;
        self.most += other.most;
    }
}

/// A place on an axis, as two neighbouring indices and the share of the way between them.
#[derive(Clone, Copy)]
struct Place {
    before: usize,
    after: usize,
    share: f64,
}

impl Place {
    fn of(value: f64, axis: &[f64]) -> Self {
        let [_, inner @ .., _] = axis else {
            return Self::at(0);
        };
        let before = inner.iter().filter(|&&point| point <= value).count();
        let after = before + 1;
        Self {
            before,
            after,
            share: (value - axis[before]) / (axis[after] - axis[before]),
        }
    }

    fn at(index: usize) -> Self {
        Self {
            before: index,
            after: index,
            share: 0.0,
        }
    }

    /// The ends of `bounds` and the points between them: where an interpolation can be extreme.
    fn within(bounds: Bounds, axis: &[f64]) -> impl Iterator<Item = Self> + Clone {
        let (first, last) = (Self::of(bounds.least, axis), Self::of(bounds.most, axis));
        let between = first.before + 1..last.before + 1;
        [first, last].into_iter().chain(between.map(Self::at))
    }
}

impl Table {
    /// Both axes rise strictly and have a point at least. `values` goes row by row.
    pub fn new(rows: &[f64], columns: &[f64], values: &[f64]) -> Self {
        debug_assert_eq!(rows.len() * columns.len(), values.len());
        Self {
            numbers: [rows, columns, values].concat().into(),
            rows: rows.len(),
            columns: columns.len(),
        }
    }

    pub fn at(&self, row: f64, column: f64) -> f64 {
        let (rows, columns) = self.axes();
        self.interpolate(Place::of(row, rows), Place::of(column, columns))
    }

    /// The exact bounds of the table over a box. Real tables are not monotonic.
    pub fn over(&self, row: Bounds, column: Bounds) -> Bounds {
        if row.least == row.most && column.least == column.most {
            return Bounds::exactly(self.at(row.most, column.most));
        }
        let (rows, columns) = self.axes();
        let columns = Place::within(column, columns);
        Place::within(row, rows).fold(Bounds::EMPTY, |bounds, row| {
            let values = columns.clone().map(|column| self.interpolate(row, column));
            values.map(Bounds::exactly).fold(bounds, Bounds::hull)
        })
    }

    fn axes(&self) -> (&[f64], &[f64]) {
        self.numbers[..self.rows + self.columns].split_at(self.rows)
    }

    fn interpolate(&self, row: Place, column: Place) -> f64 {
        let along = |row: usize| {
            let values = &self.numbers[self.rows + (row + 1) * self.columns..];
            values[column.before] + column.share * (values[column.after] - values[column.before])
        };
        let (before, after) = (along(row.before), along(row.after));
        before + row.share * (after - before)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ridge() -> Table {
        let values = &[1.0, 2.0, 5.0, 8.0, 3.0, 4.0];
        Table::new(&[0.0, 1.0, 3.0], &[10.0, 20.0], values)
    }

    #[test]
    fn a_table_is_interpolated_inside_and_extended_outside() {
        assert_eq!(ridge().at(0.5, 15.0), 4.0);
        assert_eq!(ridge().at(-1.0, 10.0), -3.0);
        assert_eq!(ridge().at(3.0, 40.0), 6.0);
        assert_eq!(Table::new(&[0.0], &[0.0], &[7.0]).at(3.0, 4.0), 7.0);
    }

    #[test]
    fn bounds_include_a_peak_between_the_ends() {
        let between = |least, most| Bounds { least, most };
        let bounds = ridge().over(between(0.5, 2.0), between(10.0, 15.0));
        assert_eq!(bounds, between(3.0, 6.5));
    }
}
