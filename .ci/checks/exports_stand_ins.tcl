# Usage: tclsh exports_stand_ins.tcl DIALECT SCRIPT
#
# Runs SCRIPT in an interpreter that has no commands but the dialect's, each of which takes only its
# documented options. Prints a line for each command: its words in hexadecimal UTF-8, with the
# items of a list parted by commas.

# For each command: its number of plain arguments, its options with a value, and its flags.
set dialects {
    upf {
        upf_version {1 {} {}}
        create_supply_port {1 {-domain -direction} {}}
        create_supply_net {1 {-domain -resolve} {-reuse}}
        connect_supply_net {1 {-ports -pg_type -vct -cells -domain} {}}
        create_supply_set {1 {-function} {-update}}
        create_power_domain {1 {-elements -exclude_elements -supply -available_supplies} {-update}}
        create_logic_port {1 {-direction} {}}
        create_logic_net {1 {} {}}
        connect_logic_net {1 {-ports} {-reconnect}}
        create_power_switch {1 {-domain -input_supply_port -output_supply_port -control_port
            -on_state -off_state -ack_port -supply_set} {-update}}
        set_isolation {1 {-domain -elements -applies_to -clamp_value -location -isolation_signal
            -isolation_sense -isolation_supply_set} {-update}}
        set_level_shifter {1 {-domain -elements -source -sink -applies_to -rule -location
            -threshold} {-update}}
        add_power_state {1 {-state} {-update}}
    }
    upf-openroad {
        create_power_domain {1 {-elements} {}}
        create_logic_port {1 {-direction} {}}
        create_power_switch {1 {-domain -output_supply_port -input_supply_port -control_port
            -ack_port -on_state} {}}
        set_isolation {1 {-domain -applies_to -clamp_value -isolation_signal -isolation_sense
            -location} {-update}}
        set_level_shifter {1 {-domain -elements -source -sink -applies_to -rule -location
            -threshold} {-update}}
        set_level_shifter_cell {0 {-level_shifter -cell_name -input_port -output_port} {}}
        set_domain_area {1 {-area} {}}
        set_domain_voltage {0 {-domain -voltage} {}}
    }
    tcl {
        place_macro {0 {-macro_name -location -orientation} {-exact -allow_overlap}}
    }
}
set lists {-elements -area -location -supply -function -state -ports}

proc hex {text} {
    binary encode hex [encoding convertto utf-8 $text]
}

proc stand_in {command arguments options flags args} {
    set plain [lrange $args 0 $arguments-1]
    if {[llength $plain] < $arguments || [lsearch -glob $plain -*] >= 0} {
        error "$command lacks its name"
    }
    set words [lmap word [list $command {*}$plain] {hex $word}]
    set rest [lrange $args $arguments end]
    while {[llength $rest] > 0} {
        set rest [lassign $rest option]
        if {$option in $flags} {
            continue
        }
        if {$option ni $options || [llength $rest] == 0} {
            error "$command has no option $option, or it lacks its value"
        }
        set rest [lassign $rest value]
        set items [expr {$option in $::lists ? $value : [list $value]}]
        lappend words [hex $option] [join [lmap item $items {hex $item}] ,]
    }
    puts [join $words]
}

lassign $argv dialect path
set tool [interp create -safe]
foreach command [interp eval $tool {info commands}] {
    interp hide $tool $command
}
dict for {command syntax} [dict get $dialects $dialect] {
    interp alias $tool $command {} stand_in $command {*}$syntax
}
set file [open $path]
fconfigure $file -encoding utf-8
interp eval $tool [read $file]
