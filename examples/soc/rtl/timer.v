// Counts down from a period, again and again.
//
//   0: the period, in ticks less one   1: the cycles in a tick, less one
//   2: the count   3: whether it has expired; a write clears that
module timer (
    input             clk,
    input             reset_n,
    input      [ 1:0] address,
    input             write,
    input      [15:0] write_data,
    output     [15:0] read_data,
    output reg        expired
);
  reg [15:0] period, tick_cycles, count, cycles_left;
  wire is_tick = cycles_left == 0;

  assign read_data = address[1] ? (address[0] ? {15'b0, expired} : count) : address[0] ? tick_cycles : period;

  always @(posedge clk or negedge reset_n)
    if (!reset_n) {period, tick_cycles, count, cycles_left, expired} <= 0;
    else begin
      if (write && address == 0) period <= write_data;
      if (write && address == 1) tick_cycles <= write_data;
      if (write && address == 3) expired <= 0;
      cycles_left <= is_tick ? tick_cycles : cycles_left - 1;
      if (is_tick) count <= count == 0 ? period : count - 1;
      if (is_tick && count == 1) expired <= 1;
    end
endmodule
