//! The sites with which each site may swap its block: those that are near and alike in size.

use rayon::prelude::*;
use wide::f32x4;

use super::site::Site;
use crate::anneal::Random;
use crate::search::gradient::{Rectangle, task_length};

const PARTNERS: usize = 14;
/// A difference in half sides counts as much as this many times that distance.
const MISFIT_WEIGHT: f32 = 8.0;

#[derive(Clone, Default)]
pub struct Partners {
    /// A row per site. Unused entries name the site itself.
    rows: Vec<u32>,
}

impl Partners {
    pub fn new(sites: &[Site], rectangles: &[Rectangle]) -> Self {
        let mut by_x: Vec<(f32x4, u32)> = (sites.iter().zip(rectangles).zip(0..))
            .filter(|((site, _), _)| !site.occupant.is_still)
            .map(|((site, &at), index)| (features(site, at), index))
            .collect();
        by_x.sort_by(|a, b| a.0.to_array()[0].total_cmp(&b.0.to_array()[0]));
        let mut rows = vec![0; sites.len() * PARTNERS];
        let each = rows.par_chunks_mut(PARTNERS).enumerate();
        each.with_min_len(task_length(sites.len()))
            .for_each(|(site, row)| {
                row.fill(site as u32);
                nearest(features(&sites[site], rectangles[site]), &by_x, row);
            });
        Self { rows }
    }

    #[inline]
    pub fn any(&self, site: usize, random: &mut Random) -> usize {
        self.rows[site * PARTNERS + random.below(PARTNERS)] as usize
    }
}

/// The block's place and size, in which a partner should be near it.
fn features(site: &Site, at: Rectangle) -> f32x4 {
    let ([x, y, across, up], shape) = (at.to_array(), site.occupant.shape);
    let size = match (shape.is_soft(), shape.may_turn) {
        (true, _) => [shape.quarter.sqrt(); 2],
        (false, true) => [across.max(up), across.min(up)],
        (false, false) => [across, up],
    };
    f32x4::from_array([x, y, MISFIT_WEIGHT * size[0], MISFIT_WEIGHT * size[1]])
}

/// Fills `row`, which names the own site, with the nearest others. The search goes outwards along x
/// until that distance alone rules the rest out.
fn nearest(own: f32x4, by_x: &[(f32x4, u32)], row: &mut [u32]) {
    let (site, last) = (row[0], row.len() - 1);
    let mut distances = vec![f32::MAX; row.len()];
    let (below, above) =
        by_x.split_at(by_x.partition_point(|it| it.0.to_array()[0] < own.to_array()[0]));
    for step in 0..below.len().max(above.len()) {
        let mut is_in_reach = false;
        let both = [below.iter().nth_back(step), above.get(step)];
        for &(features, other) in both.into_iter().flatten() {
            let squares = (features - own) * (features - own);
            let distance = squares.reduce_add();
            is_in_reach |= squares.to_array()[0] < distances[last];
            if distance < distances[last] && other != site {
                let mut rank = last;
                while rank > 0 && distances[rank - 1] > distance {
                    (distances[rank], row[rank]) = (distances[rank - 1], row[rank - 1]);
                    rank -= 1;
                }
                (distances[rank], row[rank]) = (distance, other);
            }
        }
        if !is_in_reach {
            return;
        }
    }
}
