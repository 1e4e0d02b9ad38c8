//! `check` on dumps with one oddity each. The command's tests have real simulators' dumps.

use lm12xx_capture::{CheckOptions, Divergence, Error, Judgement};
use lm12xx_model::{Chip, Part, Pin};

use crate::common::{CHIP, assert_has, open};
use crate::dump::{Dump, Timing, scope};
use crate::recording::{PACKINGS, fst};

fn check_with(
    bytes: impl AsRef<[u8]>,
    chip: impl Into<Part>,
    change: impl FnOnce(&mut CheckOptions),
) -> Result<Judgement, Error> {
    let mut options = CheckOptions::default();
    change(&mut options);
    lm12xx_capture::check(open(bytes)?, chip, &options)
}

fn check(bytes: impl AsRef<[u8]>) -> Result<Judgement, Error> {
    check_with(bytes, CHIP, |_| {})
}

#[track_caller]
fn passes(bytes: impl AsRef<[u8]>) -> Judgement {
    let judgement = check(bytes).unwrap();
    assert_eq!(judgement.divergence, None);
    judgement
}

#[track_caller]
fn fails(bytes: impl AsRef<[u8]>) -> Divergence {
    check(bytes).unwrap().divergence.unwrap()
}

fn usual() -> Dump {
    let mut dump = Dump::new(CHIP);
    dump.reset().write(0x03, 0x21);
    dump
}

#[test]
fn a_good_dump_passes_in_both_formats() {
    for chip in Chip::ALL {
        let mut dump = Dump::new(chip);
        let text = dump.reset().write(0x03, 0x21).text();
        let judgement = check_with(&text, chip, |_| {}).unwrap();
        assert_eq!(
            (&judgement.divergence, &*judgement.scope),
            (&None, "tb.dut")
        );
        // The first cycle starts the reset, and no edge ends the last.
        assert_eq!((judgement.cycles, judgement.reached), (dump.cycle - 2, 1));
        assert_eq!(
            (judgement.registers[&3], judgement.warnings.len()),
            (0x21, 0)
        );
        assert!(
            !judgement
                .constant
                .contains(&chip.output("contrast_o").unwrap())
        );
        assert_eq!(
            check_with(fst(&text, PACKINGS[0]), chip, |_| {}).unwrap(),
            judgement
        );
    }
}

#[test]
fn every_bit_of_every_output_is_compared_for_x_too() {
    for chip in Chip::ALL {
        for &port in chip.outputs() {
            for (bit, digit) in
                (0..port.width).flat_map(|bit| [(bit, "flip"), (bit, "x"), (bit, "z")])
            {
                let mut dump = Dump::new(chip);
                let good = &dump.reset().changes[&80][port.name];
                let mut digits = format!("{good:0>width$}", width = port.width);
                let flipped = if digits[bit..].starts_with('0') {
                    "1"
                } else {
                    "0"
                };
                digits.replace_range(bit..=bit, &digit.replace("flip", flipped));
                let text = dump.put(80, port.name, &digits).text();
                let found = check_with(text, chip, |_| {}).unwrap().divergence.unwrap();
                assert_eq!(
                    (found.cycle, found.time(), found.differences.len()),
                    (8, "90ns".into(), 1)
                );
                let shown = u8::from_str_radix(&digits, 2).map_err(|_| digits);
                assert_eq!(
                    (found.differences[0].port, &found.differences[0].dump),
                    (port, &shown)
                );
            }
        }
    }
}

#[test]
fn outputs_count_as_they_are_just_before_the_edge() {
    passes(
        usual()
            .put(1000, "blank_o", "x")
            .put(1009, "blank_o", "0")
            .text(),
    );
    assert_eq!(fails(usual().put(1009, "blank_o", "1").text()).cycle, 100);
}

#[test]
fn anything_may_come_before_the_first_reset() {
    let mut dump = Dump::new(CHIP);
    dump.idle(5).write(0x03, 0x11);
    let skipped = dump.cycle;
    dump.reset().write(0x03, 0x21);
    dump.put(0, "rst_ni", "x")
        .put(10, "sda_i", "x")
        .put(20, "contrast_o", "x");
    // Flops whose reset has had no falling edge wait for a clock.
    dump.put(skipped * 10, "dac1_o", "x");
    assert_has(
        &passes(dump.text()).warnings[0],
        &format!("runs for {skipped} cycles before its first reset"),
    );
    assert_eq!(
        fails(dump.put(skipped * 10 + 10, "dac1_o", "x").text()).cycle,
        skipped + 1
    );
}

#[test]
fn a_reset_between_two_edges_counts() {
    let mut dump = usual();
    let start = dump.cycle * 10;
    dump.set(Pin::ResetN, 0, 1).set(Pin::ResetN, 1, 20);
    // The model's cycle in reset becomes a pulse in the cycle after it.
    let calm = dump.changes[&(start - 10)].clone();
    dump.changes.insert(start, calm);
    dump.put(start + 5, "rst_ni", "1");
    assert_eq!(fails(dump.text()).differences[0].port.name, "contrast_o");
    passes(
        dump.put(start + 11, "rst_ni", "0")
            .put(start + 12, "rst_ni", "1")
            .text(),
    );
}

#[test]
fn a_dump_that_proves_nothing_is_an_error() {
    let refusal = |dump: &mut Dump| check(dump.text()).unwrap_err();
    assert_has(
        refusal(Dump::new(CHIP).idle(5).write(3, 1)),
        "rst_ni is never low",
    );
    assert_has(
        refusal(Dump::new(CHIP).set(Pin::ResetN, 0, 50)),
        "ends before the core is out of reset",
    );
    assert_has(refusal(&mut Dump::new(CHIP)), "clk_i never rises");
    assert_has(
        check(usual().text().replace("b0 <clk_i>\n", "")).unwrap_err(),
        "clk_i never rises",
    );
    assert_has(
        refusal(usual().put(1000, "clk_i", "x")),
        "clk_i of tb.dut is unknown from 1us",
    );
    assert_has(
        refusal(usual().put(1005, "rst_ni", "x")),
        "the input rst_ni of tb.dut is x or z",
    );
    assert_has(
        refusal(usual().put(1005, "clamp_i", "z")),
        "the input clamp_i of tb.dut is x or z at 1.01us",
    );
    assert_has(
        &passes(Dump::new(CHIP).reset().text()).warnings[0],
        "no input changes",
    );
}

#[test]
fn a_floating_bus_is_high_and_a_cut_dump_says_so() {
    let text = usual().text().replace("b1 <sda_i>", "bz <sda_i>");
    assert!(!passes(&text).is_truncated);
    let judgement = passes(&text[..text.len() - 3]);
    assert!(judgement.is_truncated);
    assert_has(&judgement.warnings[0], "truncated");
}

fn timed(timings: [Timing; 3]) -> String {
    let mut dump = Dump::new(CHIP);
    dump.reset();
    for (value, timing) in timings.into_iter().enumerate() {
        dump.timing = timing;
        dump.idle(2).write(0x03, value as u8);
    }
    dump.text()
}

#[test]
fn inputs_that_change_with_the_edge_come_after_it() {
    assert_eq!(passes(timed([Timing::AfterEdge; 3])).warnings, [""; 0]);
}

#[test]
fn a_bench_that_always_races_looks_like_a_missing_flop_so_it_must_be_declared() {
    let text = timed([Timing::BeforeEdge; 3]);
    assert_eq!(fails(&text).race, [Pin::Scl]);
    let declared = check_with(&text, CHIP, |options| options.before_edge = vec![Pin::Scl]);
    assert_eq!(declared.unwrap().divergence, None);
}

#[test]
fn a_bench_that_races_now_and_then_is_settled_by_its_other_edges() {
    let text = timed([Timing::Between, Timing::BeforeEdge, Timing::Between]);
    assert_has(
        &passes(&text).warnings[0],
        "scl_i sometimes changes with a clock edge",
    );
    // A real fault after the races is the one reported.
    let found = fails(text.replace("b10 <contrast_o>", "b11 <contrast_o>"));
    assert_eq!(
        (found.differences[0].port.name, found.race.len()),
        ("contrast_o", 0)
    );
}

#[test]
fn the_scope_is_found_or_asked_for() {
    let dump = usual();
    let (ports, body) = (dump.ports(), dump.body());
    let core = |name| scope(name, &ports);
    let wrong_blank = ports.replace("<blank_o>", "<scl_i>");

    let nested = scope("tb", &(ports.clone() + &core("dut"))) + &body;
    assert_eq!(passes(nested).scope, "tb.dut");
    let apart = ports.replace("<vblank_i>", "<clamp_i>");
    assert_eq!(
        passes(scope("$rootio", &apart) + &core("top") + &body).scope,
        "top"
    );
    // The wrapper round a good core may be what is under test.
    let wrapped = scope("top", &(wrong_blank.clone() + &core("inner"))) + &body;
    let judgement = check(wrapped).unwrap();
    assert_eq!(
        (&*judgement.scope, judgement.divergence.is_some()),
        ("top", true)
    );

    let two = scope("tb", &(core("a") + &scope("b", &wrong_blank))) + &body;
    assert_has(
        check(&two).unwrap_err(),
        "choose one with --scope.\n  tb.a\n  tb.b",
    );
    let chosen = |name: &str| check_with(&two, CHIP, |options| options.scope = Some(name.into()));
    assert_eq!(chosen("tb.a").unwrap().divergence, None);
    assert!(chosen("b").unwrap().divergence.is_some());
    assert_has(chosen("tb.c").unwrap_err(), "no scope `tb.c`");
}

#[test]
fn a_missing_port_or_another_chip_is_an_error() {
    let text = usual().text();
    assert_has(
        check(text.replace("> dac2_o", "> dac2")).unwrap_err(),
        "nearest is tb.dut:\n  dac2_o is missing",
    );
    assert_has(
        check(text.replace("8 <dac2_o>", "7 <dac2_o>")).unwrap_err(),
        "dac2_o has 7 bits",
    );
    for chip in [Chip::Lm1269, Chip::Lm1229] {
        assert_has(
            check_with(&text, chip, |_| {}).unwrap_err(),
            "has the ports of the lm1262",
        );
    }
}

#[test]
fn a_port_may_be_split_into_bits() {
    let split = |order: [u8; 2]| {
        let bits = order.map(|bit| {
            format!(
                "$var wire 1 bit{bit} OSD_CONTRAST_O [{}] $end\n",
                u8::from(bit != order[0])
            )
        });
        let text = usual().text().replace(
            "$var wire 2 <osd_contrast_o> osd_contrast_o $end\n",
            &bits.concat(),
        );
        text.replace("b10 <osd_contrast_o>", "1bit1 0bit0")
    };
    passes(split([0, 1]));
    assert_eq!(fails(split([1, 0])).differences[0].dump, Ok(0b01));
}

#[test]
fn each_lm1229_is_told_by_its_ports() {
    let (plain, fine) = (Part::LM1229, Part::LM1229_FINE);
    let text = |part| Dump::new(part).reset().text();
    let judge = |text: String, part| check_with(text, part, |_| {});
    assert_eq!(judge(text(fine), fine).unwrap().divergence, None);
    for (dumped, asked) in [(fine, plain), (plain, fine)] {
        let error = judge(text(dumped), asked).unwrap_err().to_string();
        let expected = format!("has the ports of the {dumped}, not the {asked}");
        assert!(error.contains(&expected), "{error}");
    }
}

#[test]
fn a_fine_input_may_be_unknown_but_with_an_edge() {
    let judge = |level| {
        let mut dump = Dump::new(Part::LM1229_FINE);
        let time = dump.reset().cycle * 10 + 5;
        dump.set(Pin::HSync, level, 9)
            .put(time, "hsync_fine_i", "x");
        check_with(dump.text(), Part::LM1229_FINE, |_| {})
    };
    assert_eq!(judge(0).unwrap().divergence, None);
    let error = judge(1).unwrap_err().to_string();
    assert!(error.contains("hsync_fine_i of tb.dut is x"), "{error}");
}
