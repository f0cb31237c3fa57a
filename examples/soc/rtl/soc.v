// A 16-bit CPU with three devices on its bus. The program is in a memory outside the chip.
//
// Bits 3:2 of an address choose the device, and bits 1:0 its register.
//   0: multiply-accumulate unit   4: timer   8: UART   12: power control
module soc (
    input         clk,
    input         reset_n,
    output [ 9:0] program_address,
    input  [15:0] instruction,
    input         uart_rx,
    output        uart_tx,
    output        timer_expired,
    output        mac_sleep,
    output        mac_isolate
);
  wire [3:0] address, write;
  wire [15:0] write_data, read_data, mac_data, timer_data, uart_data;
  wire is_store;

  cpu cpu (
      .clk(clk), .reset_n(reset_n),
      .program_address(program_address), .instruction(instruction),
      .address(address), .is_store(is_store), .write_data(write_data), .read_data(read_data)
  );
  bus bus (
      .clk(clk), .reset_n(reset_n),
      .device(address[3:2]), .is_store(is_store), .control(write_data[1:0]), .write(write),
      .mac_data(mac_data), .timer_data(timer_data), .uart_data(uart_data), .read_data(read_data),
      .mac_sleep(mac_sleep), .mac_isolate(mac_isolate)
  );
  mac mac (
      .clk(clk), .reset_n(reset_n),
      .address(address[1:0]), .write(write[0]), .write_data(write_data), .read_data(mac_data)
  );
  timer timer (
      .clk(clk), .reset_n(reset_n), .expired(timer_expired),
      .address(address[1:0]), .write(write[1]), .write_data(write_data), .read_data(timer_data)
  );
  uart uart (
      .clk(clk), .reset_n(reset_n), .rx(uart_rx), .tx(uart_tx),
      .address(address[1:0]), .write(write[2]), .write_data(write_data), .read_data(uart_data)
  );
endmodule
