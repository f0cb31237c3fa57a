// A CPU of two stages, fetch and execute. The instruction after a branch is always executed.
//
//   15:12   11:9   8:6   5:3
//   0 - 7   d      a     b      d = a (operation) b; see `alu`
//   8       d      8:0          d = a constant, with its sign extended
//   9       d      3:0          d = the bus register at an address
//   10      d      3:0          the bus register at an address = d
//   11      d      8:0          branch by a distance if d is not zero
module cpu (
    input             clk,
    input             reset_n,
    output reg [ 9:0] program_address,
    input      [15:0] instruction,
    output     [ 3:0] address,
    output            is_store,
    output     [15:0] write_data,
    input      [15:0] read_data
);
  localparam CONSTANT = 4'd8, LOAD = 4'd9, STORE = 4'd10, BRANCH = 4'd11, NOTHING = 4'd15;

  reg  [15:0] current;
  wire [ 3:0] opcode = current[15:12];
  wire [15:0] constant = {{7{current[8]}}, current[8:0]};
  wire [15:0] a, b, computed;
  wire        is_taken = opcode == BRANCH && a != 0;

  assign address = current[3:0];
  assign is_store = opcode == STORE;
  assign write_data = a;

  registers registers (
      .clk(clk), .reset_n(reset_n),
      .select_a(opcode[3] ? current[11:9] : current[8:6]), .a(a),
      .select_b(current[5:3]), .b(b),
      .write(opcode <= LOAD), .target(current[11:9]),
      .value(opcode == LOAD ? read_data : opcode == CONSTANT ? constant : computed)
  );
  alu alu (.operation(opcode[2:0]), .a(a), .b(b), .result(computed));

  always @(posedge clk or negedge reset_n)
    if (!reset_n) begin
      program_address <= 0;
      current <= {NOTHING, 12'b0};
    end else begin
      program_address <= program_address + (is_taken ? constant[9:0] : 10'd1);
      current <= instruction;
    end
endmodule

module registers (
    input         clk,
    input         reset_n,
    input  [ 2:0] select_a,
    output [15:0] a,
    input  [ 2:0] select_b,
    output [15:0] b,
    input         write,
    input  [ 2:0] target,
    input  [15:0] value
);
  (* mem2reg *) reg [15:0] words[0:7];
  integer i;

  assign a = words[select_a];
  assign b = words[select_b];

  always @(posedge clk or negedge reset_n)
    if (!reset_n) for (i = 0; i < 8; i = i + 1) words[i] <= 0;
    else if (write) words[target] <= value;
endmodule

module alu (
    input      [ 2:0] operation,
    input      [15:0] a,
    input      [15:0] b,
    output reg [15:0] result
);
  always @*
    case (operation)
      3'd0: result = a + b;
      3'd1: result = a - b;
      3'd2: result = a & b;
      3'd3: result = a | b;
      3'd4: result = a ^ b;
      3'd5: result = a << b[3:0];
      3'd6: result = a >> b[3:0];
      3'd7: result = {15'b0, a < b};
    endcase
endmodule
