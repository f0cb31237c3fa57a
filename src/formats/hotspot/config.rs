//! `hotspot.config`: a `-name value` on each line.

use std::collections::BTreeSet;

use crate::error::{Error, Result, Warning};
use crate::formats::source::Source;
use crate::formats::words::{Word, lines};
use crate::model::ThermalSettings;
use crate::model::limits::Domain;

const MOST_CELLS_ACROSS: usize = 512;
/// What HotSpot takes for `-k_chip` if a config is silent. Its other defaults are ours.
const BUILT_IN_CONDUCTIVITY: f64 = 100.0;
const MICROMETRES: f64 = 1e6;
const MILLIMETRES: f64 = 1e3;

/// Steady temperatures on the main path do not depend on these. Among them are HotFloorplan's.
const IDLE_KEYS: &str = "p_chip p_sink p_spreader p_interface c_convec thermal_threshold r_convec_sec \
    c_convec_sec n_metal t_metal t_c4 s_c4 n_c4 s_sub t_sub s_solder t_solder s_pcb t_pcb init_file \
    init_temp steady_file sampling_intvl base_proc_freq dtm_used leakage_mode package_config_file \
    block_omit_lateral grid_steady_file grid_transient_file grid_map_mode wrap_l2 l2_label model_rim \
    rim_thickness compact_ratio n_orients P0 Davg Kmoves Rcool Rreject Nmax lambdaA lambdaT lambdaW";

/// Changes the `settings` and the columns and rows of `grid` that the file gives.
pub fn read(
    source: &Source,
    settings: &mut ThermalSettings,
    grid: &mut [usize; 2],
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    settings.silicon_conductivity = Some(BUILT_IN_CONDUCTIVITY);
    let mut seen = BTreeSet::new();
    for mut line in lines(source) {
        let name = line.expect("", "a name")?;
        let Some(key) = name.text.strip_prefix('-') else {
            return Err(name.error("expected `-name value`, as in a `hotspot.config`"));
        };
        let value = line.expect("", "a value")?;
        let mut warn = |word: Word, cause: &str| warnings.push(word.error(cause).into_warning());
        if !seen.insert(key) {
            warn(name, "as in HotSpot, only the first value counts");
            continue;
        }
        let what = format!("`{}`", name.text);
        let times = |factor: f64| {
            value
                .number(&what, Domain::Positive)
                .map(|own| factor * own)
        };
        match key {
            "ambient" => settings.ambient = times(1.0)?,
            "r_convec" => settings.convection_resistance = value.number(&what, Domain::Weight)?,
            "t_chip" => settings.silicon_thickness = Some(times(MICROMETRES)?),
            "k_chip" => settings.silicon_conductivity = Some(times(1.0)?),
            "t_interface" => settings.interface_thickness = times(MICROMETRES)?,
            "k_interface" => settings.interface_conductivity = times(1.0)?,
            "s_spreader" => settings.spreader_side = Some(times(MILLIMETRES)?),
            "t_spreader" => settings.spreader_thickness = times(MICROMETRES)?,
            "k_spreader" => settings.spreader_conductivity = times(1.0)?,
            "s_sink" => settings.sink_side = Some(times(MILLIMETRES)?),
            "t_sink" => settings.sink_thickness = times(MICROMETRES)?,
            "k_sink" => settings.sink_conductivity = times(1.0)?,
            "grid_cols" | "grid_rows" => match value.count(&what)? {
                cells @ 1..=MOST_CELLS_ACROSS => grid[usize::from(key == "grid_rows")] = cells,
                _ => {
                    return Err(
                        value.error(format!("{what} must be from 1 to {MOST_CELLS_ACROSS}"))
                    );
                }
            },
            "model_type" if value.is("grid") => {}
            "model_type" => warn(value, "the grid model is solved instead"),
            "grid_layer_file" if value.text == "(null)" => {}
            "grid_layer_file" => warn(value, "the layers are those of the input file instead"),
            "model_secondary"
            | "leakage_used"
            | "package_model_used"
            | "use_microfluidic_cooling" => {
                if value.count(&what)? != 0 {
                    let error = value.error(format!("HotSpot's {what} is not modelled"));
                    return Err(
                        error.help("set it to 0; for leakage, give `thermal.leakage_share`")
                    );
                }
            }
            _ if key.starts_with("material_") => {
                let error = name.error("materials cannot be given by name");
                return Err(error.help("give the conductivity, as in `-k_chip 130`"));
            }
            _ if IDLE_KEYS.split_whitespace().any(|idle| idle == key) => {}
            _ => warn(name, "this key is unknown, and has no effect"),
        }
        if let Some((_, cause)) = settings.fault() {
            return Err(value.error(cause));
        }
    }
    match seen.is_empty() {
        true => Err(Error::new(format!("{} has no settings", source.name))),
        false => Ok(()),
    }
}
