//! Colours. Voltages differ in lightness, so their order survives greyscale and colour blindness.

use std::fmt;

use plotters::style::RGBColor;
use serde::{Deserialize, Serialize};
use svg::node::Value;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Colour(u8, u8, u8);

pub(crate) const PAPER: Colour = Colour(0xff, 0xff, 0xff);
pub(crate) const INK: Colour = Colour(0x1b, 0x23, 0x30);
pub(crate) const MUTED: Colour = Colour(0x5d, 0x67, 0x75);
pub(crate) const RULE: Colour = Colour(0xdd, 0xe1, 0xe6);
pub(crate) const ALARM: Colour = Colour(0xc4, 0x1e, 0x24);
pub(crate) const WIRE: Colour = Colour(0x8c, 0x1d, 0x4b);
pub(crate) const DECAP: Colour = Colour(0x4b, 0x2e, 0x83);
pub(crate) const CURVE: Colour = Colour(0x35, 0x5c, 0xa0);
/// A block without a voltage.
pub(crate) const PLAIN: Colour = Colour(0xc9, 0xdb, 0xec);

/// From the lowest voltage to the highest, in about equal steps of lightness.
const RAMP: [Colour; 5] = [
    Colour(0x47, 0x69, 0xb0),
    Colour(0x66, 0xa6, 0xd6),
    Colour(0x88, 0xcb, 0xc8),
    Colour(0xc0, 0xe0, 0xae),
    Colour(0xfd, 0xee, 0xb8),
];

/// The same hues in wider steps of grey, the last of which is still far from the paper's.
const PRINT_RAMP: [Colour; 5] = [
    Colour(0x22, 0x38, 0x78),
    Colour(0x30, 0x6c, 0xa8),
    Colour(0x48, 0x9e, 0x9c),
    Colour(0x8e, 0xbe, 0x76),
    Colour(0xf0, 0xd2, 0x70),
];

/// From cold to hot, ever darker, but light enough for a block's name.
const HEAT: [Colour; 5] = [
    Colour(0xff, 0xf8, 0xe1),
    Colour(0xfd, 0xdd, 0x94),
    Colour(0xf9, 0xb1, 0x5f),
    Colour(0xee, 0x7e, 0x50),
    Colour(0xd8, 0x4a, 0x5c),
];

const PRINT_HEAT: [Colour; 5] = [
    Colour(0xfa, 0xdc, 0x8c),
    Colour(0xf3, 0xa5, 0x4e),
    Colour(0xdd, 0x68, 0x3c),
    Colour(0xaa, 0x32, 0x46),
    Colour(0x5e, 0x16, 0x40),
];

/// For a chart's series and for overlays, from Okabe and Ito's colour-blind-safe set.
pub(crate) const ACCENTS: [Colour; 6] = [
    Colour(0x00, 0x72, 0xb2),
    Colour(0xd5, 0x5e, 0x00),
    Colour(0x00, 0x9e, 0x73),
    Colour(0xcc, 0x79, 0xa7),
    Colour(0xe6, 0x9f, 0x00),
    Colour(0x56, 0xb4, 0xe9),
];

/// The colour of the series at `index` among `count`.
pub(crate) fn series_colour(index: usize, count: usize) -> Colour {
    match count <= ACCENTS.len() {
        true => ACCENTS[index],
        false => Colour::of_ramp(index as f64 / (count - 1) as f64, true),
    }
}

impl Colour {
    /// The colour at `share` of the way from the lowest voltage to the highest.
    pub fn of_ramp(share: f64, is_print: bool) -> Self {
        Self::along(if is_print { &PRINT_RAMP } else { &RAMP }, share)
    }

    /// The colour at `share` of the way from a heat map's least value to its greatest.
    pub fn of_heat(share: f64, is_print: bool) -> Self {
        Self::along(if is_print { &PRINT_HEAT } else { &HEAT }, share)
    }

    fn along(stops: &[Self], share: f64) -> Self {
        let place = share * (stops.len() - 1) as f64;
        let stop = (place as usize).min(stops.len() - 2);
        stops[stop].mixed(stops[stop + 1], place - stop as f64)
    }

    pub fn mixed(self, other: Self, share: f64) -> Self {
        let mix = |a, b| (f64::from(a) * (1.0 - share) + f64::from(b) * share).round() as u8;
        Self(
            mix(self.0, other.0),
            mix(self.1, other.1),
            mix(self.2, other.2),
        )
    }

    /// The light that the colour gives off, from 0 to 1.
    pub fn luminance(self) -> f64 {
        let linear = |channel| libm::pow(f64::from(channel) / 255.0, 2.2);
        0.2126 * linear(self.0) + 0.7152 * linear(self.1) + 0.0722 * linear(self.2)
    }

    /// A thin line in a light colour fades away in greyscale.
    pub fn dark_enough_for_lines(self) -> Self {
        self.mixed(INK, (self.luminance() - 0.15).clamp(0.0, 0.5))
    }

    /// The colour in which text on this one reads best.
    pub fn lettering(self) -> Self {
        if self.luminance() < 0.22 { PAPER } else { INK }
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
    }
}

impl From<Colour> for Value {
    fn from(colour: Colour) -> Self {
        colour.to_string().into()
    }
}

impl From<Colour> for RGBColor {
    fn from(Colour(red, green, blue): Colour) -> Self {
        Self(red, green, blue)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn higher_voltages_are_lighter_and_all_carry_text() {
        let colours: Vec<_> = (0..=12)
            .map(|step| Colour::of_ramp(f64::from(step) / 12.0, false))
            .collect();
        assert!(colours.is_sorted_by(|a, b| a.luminance() + 0.02 < b.luminance()));
        for colour in colours {
            let ratio = (colour.luminance() + 0.05) / (colour.lettering().luminance() + 0.05);
            assert!(ratio.max(1.0 / ratio) > 4.0, "{colour}");
        }
    }

    #[test]
    fn in_print_five_voltages_and_the_paper_are_well_apart_in_grey() {
        let grey = |Colour(red, green, blue)| {
            0.3 * f64::from(red) + 0.59 * f64::from(green) + 0.11 * f64::from(blue)
        };
        let colours = (0..5).map(|step| Colour::of_ramp(f64::from(step) / 4.0, true));
        let greys = Vec::from_iter(colours.chain([PAPER]).map(grey));
        assert!(greys.is_sorted_by(|a, b| a + 33.0 < *b), "{greys:?}");
        assert!(grey(Colour::of_heat(0.0, true)) + 33.0 < grey(PAPER));
    }
}
