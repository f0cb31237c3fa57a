//! What carries the heat away, how leakage follows temperature, and how hot the chip may get.

use serde::{Deserialize, Serialize};

use super::limits::Domain;

/// The materials' figures do not hold below this, and a smaller number was likely meant in °C.
const COLDEST: f64 = 200.0;
pub const ZERO_CELSIUS: f64 = 273.15;

/// The `[thermal]` table. Temperatures are in K, thicknesses in µm, sides in mm and conductivities
/// in W/(m K). The package is that of HotSpot's first example, and a stack's layers are Corblivar's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ThermalSettings {
    pub limit: Option<f64>,
    pub ambient: f64,
    /// In K/W, from the sink to the air.
    pub convection_resistance: f64,

    /// The sides' defaults grow with a large die.
    pub sink_side: Option<f64>,
    pub sink_thickness: f64,
    pub sink_conductivity: f64,
    pub spreader_side: Option<f64>,
    pub spreader_thickness: f64,
    pub spreader_conductivity: f64,
    pub interface_thickness: f64,
    pub interface_conductivity: f64,

    /// The silicon's defaults differ between a single die and a stack.
    pub silicon_thickness: Option<f64>,
    pub silicon_conductivity: Option<f64>,
    pub metal_thickness: f64,
    pub metal_conductivity: f64,
    pub bond_thickness: f64,
    pub bond_conductivity: f64,

    /// Of the power of a block that states no leakage of its own.
    pub leakage_share: f64,
    /// The temperature at which powers are stated.
    pub leakage_temperature: f64,
    /// The rise that multiplies leakage by e.
    pub leakage_scale: f64,
}

impl Default for ThermalSettings {
    fn default() -> Self {
        Self {
            limit: None,
            ambient: 318.15,
            convection_resistance: 0.1,
            sink_side: None,
            sink_thickness: 6900.0,
            sink_conductivity: 400.0,
            spreader_side: None,
            spreader_thickness: 1000.0,
            spreader_conductivity: 400.0,
            interface_thickness: 20.0,
            interface_conductivity: 4.0,
            silicon_thickness: None,
            silicon_conductivity: None,
            metal_thickness: 12.0,
            metal_conductivity: 2.25,
            bond_thickness: 20.0,
            bond_conductivity: 0.2,
            leakage_share: 0.0,
            leakage_temperature: 298.15,
            leakage_scale: 50.0,
        }
    }
}

impl ThermalSettings {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// The leakage at `kelvin`, as a multiple of the stated one.
    pub fn leakage_factor(&self, kelvin: f64) -> f64 {
        libm::exp((kelvin - self.leakage_temperature) / self.leakage_scale)
    }

    /// The first key whose value makes no sense, with a sentence that says why.
    pub fn fault(&self) -> Option<(&'static str, String)> {
        let fault = |key, rule: String| Some((key, format!("`thermal.{key}` {rule}")));
        macro_rules! within {
            ($domain:ident: $($key:ident)*) => {$(
                if let Some(value) = Option::<f64>::from(self.$key)
                    && let Err(rule) = Domain::$domain.check(value)
                {
                    return fault(stringify!($key), format!("{rule}, but is {value:?}"));
                }
            )*};
        }
        within!(Factor: limit ambient leakage_temperature leakage_scale);
        within!(Factor: sink_side sink_thickness sink_conductivity);
        within!(Factor: spreader_side spreader_thickness spreader_conductivity);
        within!(Factor: interface_thickness interface_conductivity);
        within!(Factor: silicon_thickness silicon_conductivity);
        within!(Factor: metal_thickness metal_conductivity bond_thickness bond_conductivity);
        within!(Weight: convection_resistance);
        within!(Share: leakage_share);
        let temperatures = [
            ("ambient", Some(self.ambient)),
            ("leakage_temperature", Some(self.leakage_temperature)),
            ("limit", self.limit),
        ];
        for (key, kelvin) in temperatures {
            if let Some(kelvin) = kelvin.filter(|&kelvin| kelvin < COLDEST) {
                let rule =
                    format!("must be at least {COLDEST} K; for Celsius, write \"{kelvin} C\"");
                return fault(key, rule);
            }
        }
        let limit = self.limit.filter(|&limit| limit <= self.ambient)?;
        let ambient = self.ambient;
        fault(
            "limit",
            format!("must be above the ambient of {ambient} K, but is {limit} K"),
        )
    }
}
