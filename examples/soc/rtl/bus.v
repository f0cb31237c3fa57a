// Decodes addresses, and holds the register that switches the multiply-accumulate unit off.
module bus (
    input             clk,
    input             reset_n,
    input      [ 1:0] device,
    input             is_store,
    input      [ 1:0] control,
    output     [ 3:0] write,
    input      [15:0] mac_data,
    input      [15:0] timer_data,
    input      [15:0] uart_data,
    output reg [15:0] read_data,
    output reg        mac_sleep,
    output reg        mac_isolate
);
  assign write = {3'b0, is_store} << device;

  always @*
    case (device)
      2'd0: read_data = mac_data;
      2'd1: read_data = timer_data;
      2'd2: read_data = uart_data;
      2'd3: read_data = {14'b0, mac_sleep, mac_isolate};
    endcase

  always @(posedge clk or negedge reset_n)
    if (!reset_n) {mac_sleep, mac_isolate} <= 2'b00;
    else if (write[3]) {mac_sleep, mac_isolate} <= control;
endmodule
