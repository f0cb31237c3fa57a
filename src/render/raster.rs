//! From SVG to PNG, with the embedded font, so that it is the same on every machine.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{
    Font, FontData, FontKey, FontResolver, ImageHrefResolver, Options, Resolvers, Tree,
};

use super::text::font_data;

/// Pixels to a CSS pixel: a floorplan is then about 300 dpi across a page.
const SCALE: f32 = 2.0;
/// Those of 600 dpi, for a picture with a size on paper.
const PRINTED_SCALE: f32 = 6.25;
/// Far more than any of our pictures needs, and little enough to allocate.
const LONGEST_SIDE: f32 = 8192.0;

/// Why an SVG could not be turned into pixels.
#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot make the picture: {0}")]
pub struct RenderError(String);

impl RenderError {
    pub(super) fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}

/// The PNG file of an SVG from [`floorplan_svg`](super::floorplan_svg) or
/// [`convergence_svg`](super::convergence_svg), at twice its size.
///
/// # Errors
///
/// If `svg` is not a well-formed SVG document.
pub fn png(svg: &str) -> Result<Vec<u8>, RenderError> {
    pixels(svg, SCALE)?.encode_png().map_err(RenderError::new)
}

pub(super) fn printed_png(svg: &str) -> Result<Vec<u8>, RenderError> {
    (pixels(svg, PRINTED_SCALE)?.encode_png()).map_err(RenderError::new)
}

pub(super) fn parse(svg: &str) -> Result<Tree, RenderError> {
    let resolvers = Resolvers {
        font: &EmbeddedFont,
        image_href: ImageHrefResolver {
            resolve_string: Box::new(|_, _, _| None),
            ..Default::default()
        },
    };
    Tree::from_str(svg, &Options::default(), &resolvers).map_err(RenderError::new)
}

pub(super) fn pixels(svg: &str, scale: f32) -> Result<Pixmap, RenderError> {
    let tree = parse(svg)?;
    let (width, height) = (tree.size().width(), tree.size().height());
    let scale = scale.min(LONGEST_SIDE / width.max(height));
    let mut pixmap = Pixmap::new(
        (width * scale).ceil() as u32,
        (height * scale).ceil() as u32,
    )
    .ok_or_else(|| RenderError("the picture is empty".to_owned()))?;
    resvg::render(
        &tree,
        Transform::from_scale(scale, scale),
        &mut pixmap.as_mut(),
    );
    Ok(pixmap)
}

struct EmbeddedFont;

const REGULAR: FontKey = FontKey(0);
pub(super) const BOLD: FontKey = FontKey(1);

impl FontResolver for EmbeddedFont {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        Some(if font.weight() >= 600 { BOLD } else { REGULAR })
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        Some(FontData::new(font_data(key == BOLD), 0))
    }
}
