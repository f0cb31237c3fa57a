# Times are in nanoseconds. The multiplier meets this clock at 1.5 V, but not at 1.2 V.
set period 5.5
create_clock -name clk -period $period [get_ports clk]
set_input_delay [expr {0.2 * $period}] -clock clk [get_ports {instruction* uart_rx}]
set_output_delay [expr {0.2 * $period}] -clock clk [all_outputs]
