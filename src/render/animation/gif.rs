//! An animation as a GIF file.

use super::{Animation, HOLD, PLAY};
use crate::render::raster::{RenderError, pixels};

/// Trades the quality of a GIF's palette for time, from 1 to 30.
const QUANTISER_SPEED: i32 = 20;

impl Animation<'_> {
    pub fn gif(&self) -> Result<Vec<u8>, RenderError> {
        let count = self.0.frames();
        let frame = |index: usize| {
            let mut picture = pixels(&self.0.draw(index..index + 1), 1.0)?;
            let (width, height) = (picture.width() as u16, picture.height() as u16);
            let mut frame =
                gif::Frame::from_rgba_speed(width, height, picture.data_mut(), QUANTISER_SPEED);
            let seconds = if index + 1 == count {
                HOLD
            } else {
                PLAY / count as f64
            };
            // Players slow down anything faster than two hundredths of a second.
            frame.delay = ((100.0 * seconds) as u16).max(2);
            Ok::<_, RenderError>(frame)
        };
        let first = frame(0)?;
        let mut encoder = gif::Encoder::new(Vec::new(), first.width, first.height, &[])
            .map_err(RenderError::new)?;
        encoder
            .set_repeat(gif::Repeat::Infinite)
            .map_err(RenderError::new)?;
        for frame in std::iter::once(Ok(first)).chain((1..count).map(frame)) {
            encoder.write_frame(&frame?).map_err(RenderError::new)?;
        }
        encoder.into_inner().map_err(RenderError::new)
    }
}

#[cfg(test)]
mod tests {
    use crate::render::Recording;
    use crate::result::testing::example_plan;

    #[test]
    fn a_gif_shows_each_frame_and_holds_the_last() {
        let plan = example_plan();
        let recording = Recording::default();
        let mut earlier = plan.floorplan.clone();
        earlier.blocks[0].rect.x = 5.0;
        recording.add(&plan.history[0], &earlier);

        let gif = recording.finish(&plan).gif().unwrap();
        let frames: Vec<_> = (gif::Decoder::new(&gif[..]).unwrap().into_iter())
            .map(Result::unwrap)
            .collect();
        assert_eq!(
            frames.iter().map(|frame| frame.delay).collect::<Vec<_>>(),
            [600, 300]
        );
        assert_ne!(frames[0].buffer, frames[1].buffer);
    }
}
