//! The search as a moving picture.

#[cfg(feature = "raster")]
mod gif;
mod stage;

use std::sync::Mutex;

use self::stage::Stage;
use crate::floorplan::Floorplan;
use crate::model::{Rect, Size};
use crate::objective::Sample;
use crate::result::Plan;

/// A recording keeps about this many block positions at most, by dropping every other frame.
const MOST_POSITIONS: usize = 100_000;
const LEAST_FRAMES: usize = 16;

/// How long the search plays, and how long the result then stays, in seconds.
const PLAY: f64 = 12.0;
const HOLD: f64 = 3.0;

/// The floorplan at one moment.
#[derive(Clone)]
struct Frame {
    sample: Sample,
    outline: Size,
    /// Each rectangle comes with its die, and a block with its voltage.
    blocks: Vec<((Rect, usize), Option<f64>)>,
    islands: Vec<(Rect, usize)>,
}

impl Frame {
    fn new(sample: &Sample, floorplan: &Floorplan) -> Self {
        Self {
            sample: *sample,
            outline: floorplan.outline,
            blocks: (floorplan.blocks.iter())
                .map(|block| ((block.rect, block.die), block.voltage))
                .collect(),
            islands: floorplan
                .islands
                .iter()
                .map(|island| (island.rect, island.die))
                .collect(),
        }
    }
}

/// Collects the floorplans of a running search.
#[derive(Default)]
pub(crate) struct Recording(Mutex<Reel>);

#[derive(Default)]
struct Reel {
    frames: Vec<Frame>,
    offered: usize,
    /// One frame in 2 to this power is kept.
    halvings: u32,
}

impl Recording {
    pub fn add(&self, sample: &Sample, floorplan: &Floorplan) {
        let mut reel = self.0.lock().expect("recording does not panic");
        if reel.offered.trailing_zeros() >= reel.halvings {
            reel.frames.push(Frame::new(sample, floorplan));
        }
        reel.offered += 1;
        if reel.frames.len() > LEAST_FRAMES.max(MOST_POSITIONS / floorplan.blocks.len().max(1)) {
            reel.frames = reel.frames.drain(..).step_by(2).collect();
            reel.halvings += 1;
        }
    }

    /// The animation that ends in `plan`.
    pub fn finish(self, plan: &Plan) -> Animation<'_> {
        let mut frames = self
            .0
            .into_inner()
            .expect("recording does not panic")
            .frames;
        let result = Sample {
            moves: plan.run.moves,
            cost: plan.metrics.cost,
            hpwl: plan.metrics.hpwl,
            power: plan.metrics.power,
            ..Sample::default()
        };
        frames.push(Frame::new(&result, &plan.floorplan));
        Animation(Stage::new(plan, frames))
    }
}

pub(crate) struct Animation<'a>(Stage<'a>);

impl Animation<'_> {
    /// An SVG in which the blocks glide from frame to frame. Where it cannot play, it is the result.
    pub fn svg(&self) -> String {
        self.0.draw(0..self.0.frames())
    }
}

#[cfg(test)]
mod tests {
    use roxmltree::Document;

    use super::*;
    use crate::result::testing::example_plan;

    #[test]
    fn an_animation_passes_through_its_frames_and_ends_in_the_result() {
        let plan = example_plan();
        let recording = Recording::default();
        let mut earlier = plan.floorplan.clone();
        earlier.blocks[0].rect.x = 5.0;
        earlier.islands.clear();
        recording.add(&plan.history[0], &earlier);
        let animation = recording.finish(&plan);

        let svg = animation.svg();
        let document = Document::parse(&svg).unwrap();
        let glide = (document.descendants())
            .find(|node| node.attribute("attributeName") == Some("x"))
            .unwrap();
        assert_eq!(glide.attribute("values"), Some("380;20;20"));
        assert_eq!(glide.parent().unwrap().attribute("x"), Some("20"));
    }

    #[test]
    fn a_long_recording_is_thinned_evenly() {
        let mut floorplan = example_plan().floorplan;
        floorplan.blocks = vec![floorplan.blocks[0].clone(); MOST_POSITIONS / LEAST_FRAMES];
        let recording = Recording::default();
        for moves in 0..40 {
            recording.add(
                &Sample {
                    moves,
                    ..Sample::default()
                },
                &floorplan,
            );
        }
        let frames = recording.0.into_inner().unwrap().frames;
        assert!(
            frames
                .iter()
                .map(|frame| frame.sample.moves)
                .eq((0..40).step_by(4))
        );
    }
}
