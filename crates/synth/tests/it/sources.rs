//! Files as users have them, and what the front end refuses.

use std::fs;

use lm12xx_synth::{Gate, Net};
use lm12xx_verilator::Source;

use crate::core::{CHIP, deadline, line_of, read, source, text};

#[test]
fn lists_includes_libraries_and_parameters_are_followed_whatever_the_paths() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join("my rtl; 'v2' $x");
    let core = text(&[
        (
            "nets",
            "parameter P = 0; wire rst_n, scl, data, supply; reg pull; reg [7:0] shift; reg [6:0] gain;",
        ),
        ("clamp_o", "`include \"the value.vh\""),
        ("dac1_o", "from_library #(P + `FROM_LIST) u(dac1_o);"),
    ]);
    let include = "`ifdef SYNTHESIS\nassign clamp_o = !clamp_i;\n`endif\n\
        // synthesis translate_off\nnot Verilog at all\n// synthesis translate_on\n";
    let library =
        "module from_library #(parameter V = 0) (output [7:0] o); assign o = V; endmodule";
    let list = "+incdir+inc -y lib +libext+.vlib +define+FROM_LIST=4 -GP=1 \"the; core.v\"";
    for (name, text) in [
        ("the; core.v", core.as_str()),
        ("inc/the value.vh", include),
        ("lib/from_library.vlib", library),
        (
            "lib/gain.v",
            "a file that nothing needs, and that no tool can read",
        ),
        ("lm1269.f", list),
    ] {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, format!("\u{feff}{}", text.replace('\n', "\r\n"))).unwrap();
    }
    let netlist = lm12xx_synth::read(CHIP, &Source::Path(folder.clone()), deadline()).unwrap();
    assert_eq!(netlist.output("clamp_o"), [!netlist.input("clamp_i")[0]]);
    assert_eq!(
        netlist.output("dac1_o")[..4],
        [Net::HIGH, Net::LOW, Net::HIGH, Net::LOW]
    );
    let pull = netlist.output("sda_oe_o")[0];
    assert_eq!(netlist.name(pull), "pull");
    let place = netlist.place(pull).unwrap();
    assert_eq!(
        (&*place.file, place.line),
        (&*folder.join("the; core.v"), line_of("pull"))
    );
}

#[test]
fn a_neighbour_named_after_the_top_is_not_read() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("own.v"), text(&[])).unwrap();
    fs::write(folder.path().join("lm1269_core.v"), "module lm1269_core;;(").unwrap();
    lm12xx_synth::read(CHIP, &Source::Path(folder.path().join("own.v")), deadline()).unwrap();
}

#[test]
fn a_flop_keeps_its_edge_its_reset_value_and_its_initial_value() {
    let gain = "initial gain = 1; always @(negedge clk_i or negedge rst_n) \
        if (!rst_n) gain <= 2; else gain <= shift;";
    let netlist = read(&[("gain", gain)]).unwrap();
    let bits = netlist.output("red_gain_o");
    let [Gate::Flop(first), Gate::Flop(second)] = [0, 1].map(|at| netlist.gates[bits[at].index()])
    else {
        panic!("gain is not made of flops");
    };
    assert_eq!(first.clock, !netlist.input("clk_i")[0]);
    assert_eq!((first.initial, second.initial), (Some(true), Some(false)));
    assert_eq!(
        (first.set, second.clear, first.clear),
        (Net::LOW, Net::LOW, second.set)
    );
    assert_eq!(
        (netlist.name(first.clear), first.clear.is_inverted()),
        ("r[1]", true)
    );
    assert_eq!(netlist.name(second.data), "shift[1]");
}

#[test]
fn what_only_a_simulator_runs_is_passed_over() {
    let checks = "event wrote; integer writes = 0; always @(wrote) writes = writes + 1; \
        always @(posedge clk_i) if (write) -> wrote; else if (pull) $fatal(1, \"a ) \\\" ;\"); \
        else $finish; assign dac1_o = 0;";
    assert_eq!(
        read(&[("dac1_o", checks)]).unwrap().gates,
        read(&[]).unwrap().gates
    );
}

#[test]
#[rustfmt::skip]
fn what_cannot_be_synthesised_is_refused_by_name_and_line() {
    let stub = ("end", "endmodule module stub(output [7:0] q); endmodule");
    for (edits, word) in [
        (&[("dac1_o", "SB_DFF u(.C(clk_i), .D(scl), .Q(dac1_o[0]));")][..], "SB_DFF"),
        (&[("dac1_o", "stub u(dac1_o);"), stub], "stub"),
        (&[("dac1_o", "assign dac1_o = = 1;")], "dac1_o = = 1"),
        (&[("dac1_o", "event e; reg [7:0] n; always @(e) n = n + 1; assign dac1_o = n;")], "event e"),
    ] {
        let error = read(edits).unwrap_err().to_string();
        assert!(error.contains(word), "{error}");
        assert!(error.contains(&format!("core.v:{}", line_of("dac1_o"))), "{error}");
    }
    let ports = read(&[("sda pins", "input sda_i, output [1:0] sda_oe_o, input scan);")]);
    let error = ports.unwrap_err().to_string();
    assert!(error.contains("sda_oe_o must be 1") && error.contains("scan is not"), "{error}");
}

#[test]
fn only_an_fpga_netlist_keeps_initial_values() {
    let gain = "initial gain = 7'h55; always @(posedge clk_i) if (write) gain <= shift;";
    for keep in [false, true] {
        let text = lm12xx_synth::verilog(CHIP, &source(&[("gain", gain)]), keep, deadline());
        assert_eq!(text.unwrap().contains("7'h55"), keep);
    }
}

#[test]
fn a_name_in_another_module_never_becomes_an_undriven_wire() {
    let edits = [
        ("clamp_o", "inner u(clamp_i); assign clamp_o = u.seen;"),
        (
            "end",
            "endmodule module inner(input pin); wire seen = pin; endmodule",
        ),
    ];
    match read(&edits) {
        Ok(netlist) => assert_eq!(netlist.output("clamp_o"), netlist.input("clamp_i")),
        Err(error) => assert!(error.to_string().contains("the name u.seen"), "{error}"),
    }
}
