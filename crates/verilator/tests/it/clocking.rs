//! The order of events within a cycle, and the state in which a core starts.

use std::{collections::BTreeSet, fs, thread};

use lm12xx_model::{Core, Inputs, Pin};
use lm12xx_verilator::{Library, Rtl};

use crate::fixture::{CHIP, Folder, assert_has, build_with, in_memory, options, port};

/// Each way of passing `hflyback_i` on, and each kind of reset.
const STYLES: &str = "
timeunit 1ns; timeprecision 1ps;
assign #3 blank_o = hflyback_i;
always @(posedge clk_i) clamp_o <= #1 hflyback_i;
always @(negedge clk_i) sda_oe_o <= hflyback_i;
always_latch if (clk_i) dac_mix_o = hflyback_i;
always_latch if (!clk_i) dac_half_o = hflyback_i;

always @(posedge clk_i or negedge rst_ni) dac1_o <= rst_ni ? 8'h11 : 8'hA1;
always @(posedge clk_i) dac2_o <= rst_ni ? 8'h22 : 8'hA2;

// Only the level of a derived reset can set this flop, since its clock is stopped.
reg inner_n;
always @(posedge clk_i or negedge rst_ni) if (!rst_ni) inner_n <= 0; else inner_n <= 1;
wire gated = clk_i & clamp_i;
always @(posedge gated or negedge inner_n) if (!inner_n) dac3_o <= 8'hA3; else dac3_o <= 8'h33;

reg [3:0] count;
always @(posedge clk_i or negedge rst_ni) if (!rst_ni) count <= 0; else count <= count + 1;
assign power_save_o = count[3];
";

const RANDOM: &str = "
always @(posedge clk_i) if (clamp_i) {dac1_o, dac2_o} <= {dac2_o, dac1_o};
always @(posedge clk_i) dac3_o <= $urandom;
always @(posedge clk_i) dac4_o <= $urandom_range(200, 100);
";

fn styles() -> Library {
    build_with(STYLES, &[])
}

/// The values of `name` while `pin` takes `levels`, one a cycle.
fn response(name: &str, pin: Pin, levels: [u8; 5]) -> [u8; 5] {
    let mut rtl = styles().instantiate(1);
    for _ in 0..3 {
        rtl.run(Inputs::IDLE, 1);
    }
    levels.map(|level| {
        assert_eq!(rtl.run(Inputs::IDLE.with(pin, level), 1), 1);
        port(&rtl, name)
    })
}

#[test]
fn inputs_change_after_the_rising_edge_and_before_the_falling_one() {
    let pulse = [0, 1, 0, 0, 0];
    for name in ["blank_o", "sda_oe_o", "dac_mix_o", "dac_half_o"] {
        assert_eq!(response(name, Pin::HFlyback, pulse), pulse, "{name}");
    }
    assert_eq!(response("clamp_o", Pin::HFlyback, pulse), [0, 0, 1, 0, 0]);
}

#[test]
fn a_synchronous_reset_shows_one_cycle_after_an_asynchronous_one() {
    let pulse = [1, 0, 1, 1, 1];
    assert_eq!(
        response("dac1_o", Pin::ResetN, pulse),
        [0x11, 0xA1, 0xA1, 0x11, 0x11]
    );
    assert_eq!(
        response("dac2_o", Pin::ResetN, pulse),
        [0x22, 0x22, 0xA2, 0x22, 0x22]
    );
}

#[test]
fn an_asynchronous_reset_acts_from_any_initial_state() {
    let library = styles();
    for seed in 0..200 {
        let rtl = library.instantiate(seed);
        assert_eq!(
            [port(&rtl, "dac1_o"), port(&rtl, "dac3_o")],
            [0xA1, 0xA3],
            "seed {seed}"
        );
    }
}

/// Only `clk_i`'s rising edge, with clocks and a reset that are made from it.
const RIPPLE: &str = "
reg half, quarter, clear; reg [7:0] count;
always @(posedge clk_i or negedge rst_ni) half <= rst_ni && !half;
always @(negedge half or negedge rst_ni) quarter <= rst_ni && !quarter;
always @(posedge clk_i) clear <= clamp_i || !rst_ni;
always @(posedge quarter or posedge clear) if (clear) count <= 0; else count <= count + 1;
assign dac1_o = count ^ {8{hflyback_i}};
always @(posedge clk_i) dac2_o <= dac1_o;
";

#[test]
#[ignore = "a campaign of the sign-off"]
fn the_short_cycle_gives_what_both_edges_give() {
    let trace = |body: &str| {
        let mut rtl = build_with(body, &[]).instantiate(1);
        rtl.run(Inputs::IDLE.with(Pin::ResetN, 0), 1);
        let steps = (0..400_u32).map(|step| {
            let inputs = Inputs::IDLE
                .with(Pin::Clamp, (step % 61 == 60).into())
                .with(Pin::HFlyback, (step / 7) as u8)
                .with(Pin::ResetN, (step % 150 != 0).into());
            let cycles = rtl.run(inputs, 1 + u64::from(step % 3));
            (cycles, port(&rtl, "dac1_o"), port(&rtl, "dac2_o"))
        });
        steps.skip(2).collect::<Vec<_>>()
    };
    let short = trace(RIPPLE);
    assert!(BTreeSet::from_iter(&short).len() > 50);
    let falling = "always @(negedge clk_i) if (!scl_i) $stop;";
    assert_eq!(short, trace(&format!("{RIPPLE}{falling}")));
}

#[test]
fn a_run_ends_at_its_limit_or_at_the_first_change() {
    let mut rtl = styles().instantiate(1);
    // The first edge still sees reset, the second changes the DACs, and the ninth counts to 8.
    rtl.run(Inputs::IDLE, 1);
    let runs = [100, 100, 100, 3, 0, 100].map(|limit| rtl.run(Inputs::IDLE, limit));
    assert_eq!(runs, [1, 7, 8, 3, 1, 4]);
}

#[test]
fn random_values_depend_on_the_seed_alone() {
    let library = build_with(RANDOM, &[]);
    let step = |rtl: &mut Rtl| {
        rtl.run(Inputs::IDLE, 1);
        assert!((100..=200).contains(&port(rtl, "dac4_o")));
        ["dac1_o", "dac2_o", "dac3_o", "dac4_o"].map(|name| port(rtl, name))
    };
    let seeds = || (0..300).chain([1 << 32, u64::MAX]);
    let alone: Vec<_> = seeds()
        .map(|seed| step(&mut library.instantiate(seed)))
        .collect();
    let initial: BTreeSet<_> = alone.iter().map(|values| &values[..2]).collect();
    assert!(
        initial.len() > 290,
        "{} distinct initial values",
        initial.len()
    );

    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                let mut cores: Vec<_> = seeds().map(|seed| library.instantiate(seed)).collect();
                let moved = thread::spawn(move || cores.iter_mut().map(step).collect::<Vec<_>>());
                assert_eq!(moved.join().unwrap(), alone);
            });
        }
    });
}

#[test]
#[ignore = "a campaign of the sign-off"]
fn each_instance_writes_its_own_coverage() {
    let folder = Folder::new();
    let mut options = options();
    options.coverage = Some(folder.path().join("counts"));
    let source = in_memory("always @(posedge clk_i) clamp_o <= clamp_i;");
    let library = Library::build(CHIP, &source, &options).unwrap();
    for cycles in [30, 50] {
        assert_eq!(library.instantiate(1).run(Inputs::IDLE, cycles), cycles);
    }
    library.instantiate_silently(1).run(Inputs::IDLE, 70);
    let mut counts = BTreeSet::new();
    for file in fs::read_dir(folder.path().join("counts")).unwrap() {
        let path = file.unwrap().path();
        assert_eq!(path.extension().unwrap(), "dat");
        let text = fs::read_to_string(path).unwrap();
        assert_has(&text, &["\u{2}top.v\u{1}", "v_toggle"]);
        let block = text.lines().find(|line| line.contains("v_line")).unwrap();
        counts.insert(block.rsplit(' ').next().unwrap().to_owned());
    }
    assert_eq!(counts, ["30".to_owned(), "50".to_owned()].into());
}
