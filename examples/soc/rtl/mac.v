// Multiplies and accumulates in one cycle, which is the chip's longest path.
//
//   0: the first factor   1: the second factor; a write adds the product to the sum
//   2: the sum's low half; a write clears the sum   3: the sum's high half
module mac (
    input         clk,
    input         reset_n,
    input  [ 1:0] address,
    input         write,
    input  [15:0] write_data,
    output [15:0] read_data
);
  reg [15:0] first, second;
  reg [31:0] sum;
  reg is_due;

  assign read_data = address[1] ? (address[0] ? sum[31:16] : sum[15:0]) : address[0] ? second : first;

  always @(posedge clk or negedge reset_n)
    if (!reset_n) {first, second, sum, is_due} <= 0;
    else begin
      is_due <= write && address == 1;
      if (write && address == 0) first <= write_data;
      if (write && address == 1) second <= write_data;
      if (write && address == 2) sum <= 0;
      else if (is_due) sum <= sum + first * second;
    end
endmodule
