//! The kinds of file that a picture can be saved as.

use super::Sheet;
use crate::error::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PictureFormat {
    Svg,
    #[cfg(feature = "raster")]
    Png,
    #[cfg(feature = "pdf")]
    Pdf,
}

impl PictureFormat {
    pub const ALL: &[Self] = &[
        Self::Svg,
        #[cfg(feature = "raster")]
        Self::Png,
        #[cfg(feature = "pdf")]
        Self::Pdf,
    ];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            #[cfg(feature = "raster")]
            Self::Png => "png",
            #[cfg(feature = "pdf")]
            Self::Pdf => "pdf",
        }
    }

    /// The file of a picture that was drawn for `sheet`.
    #[cfg_attr(not(feature = "raster"), expect(unused_variables))]
    pub fn encode(self, svg: &str, sheet: &Sheet) -> Result<Vec<u8>> {
        match self {
            Self::Svg => Ok(svg.as_bytes().to_vec()),
            #[cfg(feature = "raster")]
            Self::Png => match sheet.width {
                Some(_) => super::raster::printed_png(svg),
                None => super::raster::png(svg),
            }
            .map_err(crate::error::Error::new),
            #[cfg(feature = "pdf")]
            Self::Pdf => super::pdf::pdf(svg).map_err(crate::error::Error::new),
        }
    }
}
