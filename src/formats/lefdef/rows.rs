//! The core of a DEF: the part of the die that has rows.

use super::def::{Def, Row};
use super::figures::Scale;
use super::lef::{Class, Library};
use crate::error::Warning;
use crate::floorplan::{bounding_box, corners};
use crate::formats::physical::Rows;
use crate::model::{Rect, Size, uncovered};

/// `macros` are where the DEF places its macros, around which rows may have been cut.
pub fn read(
    def: &Def,
    library: &Library,
    scale: Scale,
    outline: Size,
    macros: &[Rect],
    warnings: &mut Vec<Warning>,
) -> Option<Rows> {
    let is_unknown = |row: &&Row| !library.sites.contains_key(row.site.text);
    let spacing = least_spacing(def).map(|units| scale.length(units));
    if let Some(Row { site, .. }) = def.rows.iter().find(is_unknown) {
        let result = match spacing {
            Some(_) => "its size is taken from the rows' spacing",
            None => "its rows are not kept",
        };
        let error = site.error(format!(
            "no LEF file has the site `{}`, so {result}",
            site.text
        ));
        warnings.push(
            error
                .help("list the technology's LEF in `design.lef`")
                .into_warning(),
        );
    }
    let cover = |row: &Row| {
        let site = match library.sites.get(row.site.text) {
            Some(site) if site.class == Class::Pad => return None,
            Some(site) => site.size,
            None => Size {
                width: scale.length(row.steps[0]),
                height: spacing?,
            },
        };
        let mut rect = scale.pose(row.place, site).rect;
        for (axis, side) in [&mut rect.width, &mut rect.height].into_iter().enumerate() {
            let step = Some(scale.length(row.steps[axis])).filter(|&step| step > 0.0);
            *side += (row.counts[axis] - 1.0).max(0.0) * step.unwrap_or(*side);
        }
        rect.intersection(&Rect::of_size(outline))
    };
    let rows = Vec::from_iter(def.rows.iter().filter_map(cover));
    let core = bounding_box(rows.iter().flat_map(corners))?;

    // A notch is no part of the core. A channel or a hole is, and so is what was cut for a macro.
    let slack = scale.length(0.5);
    let mut gaps = uncovered(&core, &rows, slack);
    let is_cut = (gaps.iter()).any(|gap| macros.iter().any(|own| own.shared_area(gap) > 0.0));
    gaps.retain(|gap| {
        let ends = [0, 1].map(|axis| {
            let (own, all) = (gap.span(axis), core.span(axis));
            [0, 1].map(|end| (own[end] - all[end]).abs() <= slack)
        });
        !is_cut && ends.as_flattened().contains(&true) && !ends.contains(&[true; 2])
    });
    Some(Rows {
        place: def.rows.first()?.site.excerpt(),
        outline,
        core,
        gaps,
    })
}

fn least_spacing(def: &Def) -> Option<f64> {
    let mut levels = Vec::from_iter(def.rows.iter().map(|row| row.place.corner[1]));
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    (levels.array_windows().map(|[below, above]| above - below)).reduce(f64::min)
}
