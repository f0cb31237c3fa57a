// A serial port with eight data bits, no parity and one stop bit.
//
//   0: a write sends a byte, and a read gives the last one received
//   1: the cycles in a bit, less one
//   2: bit 0 is set while it sends, and bit 1 once a byte has come; a write clears bit 1
module uart (
    input         clk,
    input         reset_n,
    input  [ 1:0] address,
    input         write,
    input  [15:0] write_data,
    output [15:0] read_data,
    input         rx,
    output        tx
);
  reg [15:0] bit_cycles, tx_cycles, rx_cycles;
  reg [8:0] sending;
  reg [7:0] receiving, received;
  reg [3:0] tx_bits, rx_bits;
  reg [1:0] rx_synchroniser;
  reg has_received;

  assign tx = sending[0];
  assign read_data = address[1] ? {14'b0, has_received, tx_bits != 0} : address[0] ? bit_cycles : {8'b0, received};

  always @(posedge clk or negedge reset_n)
    if (!reset_n) bit_cycles <= 0;
    else if (write && address == 1) bit_cycles <= write_data;

  always @(posedge clk or negedge reset_n)
    if (!reset_n) {sending, tx_bits, tx_cycles} <= {9'h1ff, 20'b0};
    else if (write && address == 0) {sending, tx_bits, tx_cycles} <= {write_data[7:0], 1'b0, 4'd10, bit_cycles};
    else if (tx_cycles != 0) tx_cycles <= tx_cycles - 1;
    else if (tx_bits != 0) {sending, tx_bits, tx_cycles} <= {1'b1, sending[8:1], tx_bits - 4'd1, bit_cycles};

  always @(posedge clk or negedge reset_n)
    if (!reset_n) {rx_synchroniser, receiving, received, rx_bits, rx_cycles, has_received} <= {2'b11, 37'b0};
    else begin
      rx_synchroniser <= {rx_synchroniser[0], rx};
      if (write && address == 2) has_received <= 0;
      if (rx_bits == 0) begin
        // Half a bit's wait puts every sample in the middle of its bit.
        if (!rx_synchroniser[1]) {rx_bits, rx_cycles} <= {4'd10, bit_cycles >> 1};
      end else if (rx_cycles != 0) rx_cycles <= rx_cycles - 1;
      else begin
        {rx_bits, rx_cycles} <= {rx_bits - 4'd1, bit_cycles};
        receiving <= {rx_synchroniser[1], receiving[7:1]};
        if (rx_bits == 1) {received, has_received} <= {receiving, 1'b1};
      end
    end
endmodule
