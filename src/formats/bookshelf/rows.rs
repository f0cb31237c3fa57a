//! The `.scl` file, whose rows of cell sites make up the core.

use super::header::{self, Count};
use crate::error::{Error, Result};
use crate::formats::draft;
use crate::formats::physical::{Rows, noise};
use crate::formats::source::Source;
use crate::formats::words::Word;
use crate::model::limits::{Domain, MAX_PINS};
use crate::model::{Point, Rect, uncovered};

/// The rows' lower left corner, and the rows as measured from it.
pub fn read(source: &Source) -> Result<(Point, Rows)> {
    let mut stretches = Vec::new();
    let (mut left, mut bottom, mut right, mut top) = (f64::MAX, f64::MAX, f64::MIN, f64::MIN);
    let (mut count, mut rows, mut last) = (None, 0, None);
    let mut row = Row::default();
    for mut line in header::records(source) {
        if let Some(claim) = Count::header(line, &["NumRows"], MAX_PINS)? {
            count = Some(claim);
            continue;
        }
        while let Some(key) = line.next(":") {
            if key.is("End") {
                rows += 1;
                row = Row::default();
                continue;
            }
            let value = line.expect(":", "the value")?;
            if let Some(sites) = row.take(key, value)? {
                (left, right) = (left.min(sites.x), right.max(sites.right()));
                (bottom, top) = (bottom.min(sites.y), top.max(sites.top()));
                stretches.push(sites);
                last = Some(key);
            }
        }
    }
    if let Some(count) = count {
        count.compare(rows, "rows", true, &mut Vec::new())?;
    }
    let last = last.ok_or_else(|| Error::new(format!("{} has no rows", source.name)))?;
    let corners = [(left, bottom), (left, top), (right, bottom), (right, top)];
    let core = draft::rectangle(corners, last)?;
    let gaps = uncovered(&core, &stretches, noise(&core)).into_iter();
    let gaps = gaps.map(|gap| Rect {
        x: gap.x - left,
        y: gap.y - bottom,
        ..gap
    });
    let rows = Rows {
        place: last.excerpt(),
        outline: core.size(),
        core: Rect::of_size(core.size()),
        gaps: gaps.collect(),
    };
    Ok((Point { x: left, y: bottom }, rows))
}

#[derive(Default)]
struct Row {
    x: Option<f64>,
    y: Option<f64>,
    height: Option<f64>,
    pitch: Option<f64>,
}

impl Row {
    /// Notes one property. The number of sites completes a stretch of the row.
    fn take(&mut self, key: Word, value: Word) -> Result<Option<Rect>> {
        let number = |domain| value.number(key.text, domain).map(Some);
        match key.text.to_ascii_lowercase().as_str() {
            "subroworigin" => self.x = number(Domain::Signed)?,
            "coordinate" => self.y = number(Domain::Signed)?,
            "height" => self.height = number(Domain::Positive)?,
            "sitespacing" => self.pitch = number(Domain::Positive)?,
            "sitewidth" => self.pitch = self.pitch.or(number(Domain::Positive)?),
            "corerow" if value.is("Horizontal") => {}
            "corerow" => return Err(value.error("only horizontal rows are read")),
            "siteorient" | "sitesymmetry" => {}
            "numsites" => {
                let (Some(x), Some(y), Some(height), Some(pitch)) =
                    (self.x, self.y, self.height, self.pitch)
                else {
                    return Err(key.error("the row lacks its origin, height or site spacing"));
                };
                let width = pitch * value.count(key.text)? as f64;
                return Ok(Some(Rect {
                    x,
                    y,
                    width,
                    height,
                }));
            }
            _ => return Err(key.error(format!("unexpected `{}`", key.text))),
        }
        Ok(None)
    }
}
