//! Writes the files in `testbench` that only list a core's ports: `make port-lists`.

use std::{fs, io, path::Path};

use lm12xx_model::Part;

const NOTICE: &str = "// Written by `make port-lists` from the model's table of ports.";

/// A port's name and width.
type Port = (&'static str, usize);

fn inputs(part: Part) -> Vec<Port> {
    Vec::from_iter(part.inputs().iter().map(|pin| (pin.name(), pin.width())))
}

fn outputs(part: Part) -> Vec<Port> {
    Vec::from_iter(part.outputs().iter().map(|port| (port.name, port.width)))
}

/// The items with a space between each two, in lines that leave room for an indent.
fn wrapped(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() < 80 => *line += &format!(" {item}"),
            _ => lines.push(item),
        }
    }
    lines
}

/// As [`wrapped`], with commas.
fn listed(items: impl Iterator<Item = String>, indent: usize) -> String {
    let lines = wrapped(items.map(|item| item + ","));
    let text = lines.join(&format!("\n{:indent$}", ""));
    text.trim_end_matches(',').into()
}

fn vector_bench(part: Part) -> String {
    let mut connections = vec![".clk_i(clk)".to_owned()];
    let [input_bits, output_bits] =
        [("inputs", inputs(part)), ("outputs", outputs(part))].map(|(vector, ports)| {
            ports.iter().fold(0, |lsb, &(name, width)| {
                connections.push(match width {
                    1 => format!(".{name}({vector}[{lsb}])"),
                    _ => format!(".{name}({vector}[{}:{lsb}])", lsb + width - 1),
                });
                lsb + width
            })
        });
    let (stem, top, connections) = (part.stem(), part.top(), listed(connections.into_iter(), 4));
    format!(
        r#"{NOTICE}
`timescale 1ns / 1ps
`default_nettype none

// Checks {top} against a file from `lm12xx vectors`, whose header gives this order of bits.
module {stem}_bench;
  wire clk;
  wire [{}:0] inputs;
  wire [{}:0] outputs;

  vector_player #(.Chip("{part}"), .InputBits({input_bits}), .OutputBits({output_bits})) u_player (
    .clk_o(clk), .inputs_o(inputs), .outputs_i(outputs)
  );

  {top} u_core (
    {connections}
  );
endmodule

`default_nettype wire
"#,
        input_bits - 1,
        output_bits - 1
    )
}

fn checker(part: Part) -> String {
    let (inputs, outputs) = (inputs(part), outputs(part));
    let ports = [&inputs[..], &outputs].concat();
    // The released order: by width, and within a register from its highest field down.
    let mut declared = part.outputs().to_vec();
    declared.sort_by_key(|port| if port.lsb < 8 { port.lsb } else { port.lsb ^ 7 });
    let declared = Vec::from_iter(declared.iter().map(|port| (port.name, port.width)));
    let groups = [[&[("clk_i", 1)], &inputs[..]].concat(), declared];
    let declarations = groups.iter().flat_map(|group| {
        (1..=8).filter_map(move |width| {
            let names = group.iter().filter(|port| port.1 == width);
            let names = listed(names.map(|port| port.0.into()), 20);
            let range = (width > 1).then(|| format!("[{}:0]", width - 1));
            let range = range.unwrap_or_default();
            (!names.is_empty()).then(|| format!("input logic {range:5} {names}"))
        })
    });
    let declarations = Vec::from_iter(declarations).join(",\n  ");
    let values = listed(ports.iter().map(|port| format!("8'({})", port.0)), 4);
    let names = wrapped(ports.iter().map(|port| port.0.into())).join(" \",\n      \"");
    let (stem, top, inputs, outputs) = (part.stem(), part.top(), inputs.len(), outputs.len());
    format!(
        r#"{NOTICE}
// Checks an {top} against the golden model. It has the core's ports, all as inputs:
//   bind {top} {stem}_checker u_checker (.*);
module {stem}_checker (
  {declarations}
);
  logic [7:0] ports[{inputs}+{outputs}];
  assign ports = '{{
    {values}
  }};

  lm12xx_checker #(
    .Chip("{part}"), .Inputs({inputs}), .Outputs({outputs}),
    .Names({{
      "{names}"
    }})
  ) u_checker (.clk_i, .rst_ni, .ports_i(ports));
endmodule
"#
    )
}

/// Each file's path within `testbench`, and its text.
fn files() -> Vec<(String, String)> {
    let mut list = "lm12xx_dpi_pkg.sv\nlm12xx_checker.sv\n".to_owned();
    let mut files = Vec::new();
    for part in Part::ALL {
        let stem = part.stem();
        list += &format!("{stem}_checker.sv\n");
        files.push((format!("verilog/{stem}_bench.v"), vector_bench(part)));
        files.push((format!("dpi/{stem}_checker.sv"), checker(part)));
    }
    files.push(("dpi/checkers.f".into(), list));
    files
}

fn testbench() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../testbench"))
}

fn main() -> io::Result<()> {
    (files().iter()).try_for_each(|(name, text)| fs::write(testbench().join(name), text))
}

#[test]
fn the_committed_files_are_current() {
    for (name, text) in files() {
        let found = fs::read_to_string(testbench().join(&name)).unwrap_or_default();
        assert!(found == text, "{name} is stale: run `make port-lists`");
    }
}
