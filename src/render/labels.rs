//! The names by which people know the metrics and the config's keys.

use super::text::capitalised;
use super::units::Dimension;

/// What "power" is a mean of.
pub(crate) const POWER_NOTE: &str = "Power is the mean over time: each block at its voltage, less \
    the share of time for which its island sleeps, plus the level shifters. The saving is against \
    every block awake at the chip voltage.";

/// The name and the dimension of one of [`Plan::figures`](crate::Plan).
pub(crate) fn figure(key: &str) -> (String, Dimension) {
    use Dimension::*;
    let (name, dimension) = match key {
        "hpwl" => ("Wirelength", Length),
        "area" => ("Area", Area),
        "dead_space" => ("Dead space", Share),
        "power" => ("Mean power", Power),
        "power_saving" => ("Power saving", Share),
        "power_saving_bound" => ("Saving bound", Share),
        "power_network_hpwl" => ("Power network", Length),
        "wirelength_overhead" => ("Extra wire", Share),
        "ir_drop_estimate" => ("Estimated drop", Volts),
        "decap_estimate" => ("Estimated decap", Area),
        "critical_delay" => ("Critical delay", Delay),
        "timing_yield" => ("Timing yield", Share),
        "routed_length" => ("Routed length", Length),
        "routed_delay" => ("Routed delay", Delay),
        "wire_power" | "buffer_power" => return (sentence(key), Watts),
        "max_wire_delay" => ("Longest wire delay, ps", Plain),
        "worst_current_density" => ("Worst wire current, mA/µm", Plain),
        "worst_drop" | "peak_drop" => return (sentence(key), Volts),
        "decap_area" | "missing_decap_area" => return (sentence(key), Area),
        "vias" | "tracks" | "overflow" | "max_overflow" | "buffers" | "converters"
        | "late_nets" => {
            return (sentence(key), Count);
        }
        "tsvs" => ("Through-silicon vias", Count),
        "peak_temperature" => return (sentence(key), Kelvin),
        "peak_temperature_deviation" => ("Deviation of the peak", Kelvin),
        "leakage_watts" => ("Leakage", Watts),
        "power_with_leakage" => ("Power when warm", Power),
        "saving_with_leakage" => ("Saving when warm", Share),
        "thermal_yield" => return (sentence(key), Share),
        "seconds" => ("Run time", Seconds),
        "shifter_detour" | "pin_distance" | "displacement" => return (sentence(key), Length),
        "level_shifters" | "fragmentation" | "regions" | "corners" | "broken_rules" | "moves" => {
            return (sentence(key), Count);
        }
        _ => return (sentence(key), Plain),
    };
    (name.to_owned(), dimension)
}

/// The name of a swept key.
pub(crate) fn setting(key: &str) -> String {
    match key.rsplit_once('.').unwrap_or(("", key)) {
        ("", "config" | "configs") | ("design", "path") => "Design".to_owned(),
        ("design", "power") => "Power file".to_owned(),
        ("voltage", "islands") => "K".to_owned(),
        ("weights", term) => sentence(term) + " weight",
        (_, last) => sentence(last),
    }
}

/// As [`setting`], where there is room to explain a symbol.
pub(crate) fn axis(key: &str) -> String {
    match key {
        "voltage.islands" => "Most islands, K".to_owned(),
        _ => setting(key),
    }
}

fn sentence(key: &str) -> String {
    capitalised(&key.replace('_', " "))
}
