//! The RTL's inner signals in waveforms, their layout, and FST.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;

use fst_reader::{FstFilter, FstHierarchyEntry, FstReader, FstSignalValue};
use lm12xx_bench::{Failure, Fault, Lockstep, WaveOptions, Waves};
use lm12xx_model::Chip;
use lm12xx_regress::Checkers;

use crate::common::Folder;

/// Each variable's changes, by its dotted name.
type Changes = BTreeMap<String, Vec<(u64, String)>>;

fn read_vcd(text: &str) -> Changes {
    let (mut scopes, mut names) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    let (mut now, mut changes) = (None, Changes::new());
    for line in text.lines() {
        let (value, code) = match line.split(' ').collect::<Vec<_>>()[..] {
            ["$scope", _, name, _] => {
                scopes.push(name);
                continue;
            }
            ["$var", _, _, code, name, ..] => {
                let path = [&scopes[..], &[name]].concat().join(".");
                names.entry(code).or_default().push(path);
                continue;
            }
            [word, ..] if word.starts_with('$') => {
                scopes.pop_if(|_| word == "$upscope");
                continue;
            }
            [word] if word.starts_with('#') => {
                let stamp = word[1..].parse().ok();
                assert!(std::mem::replace(&mut now, stamp) < stamp, "{line}");
                continue;
            }
            [value, code] => (value.strip_prefix('b').unwrap_or(value), code),
            _ => line.split_at(1),
        };
        for name in &names[code] {
            let list = changes.entry(name.clone()).or_default();
            list.push((now.unwrap(), value.into()));
        }
    }
    changes
}

fn read_fst(file: File) -> Changes {
    let mut reader = FstReader::open(BufReader::new(file)).unwrap();
    assert_eq!(reader.get_header().timescale_exponent, -9);
    let (mut scopes, mut names) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    let declare = |entry| match entry {
        FstHierarchyEntry::Scope { name, .. } => scopes.push(name),
        FstHierarchyEntry::Var { name, handle, .. } => {
            let name = name.split(' ').next().unwrap().to_owned();
            let path = [&scopes[..], &[name]].concat().join(".");
            names.entry(handle.get_index()).or_default().push(path);
        }
        _ => drop(scopes.pop()),
    };
    reader.read_hierarchy(declare).unwrap();
    let mut changes = Changes::new();
    let read = reader.read_signals(&FstFilter::all(), |time, handle, value| {
        let value = match value {
            FstSignalValue::String(bits) => String::from_utf8_lossy(bits).into_owned(),
            FstSignalValue::Real(real) => format!("r{real}"),
        };
        for name in &names[&handle.get_index()] {
            let list = changes.entry(name.clone()).or_default();
            list.push((time, value.clone()));
        }
        Ok::<_, ()>(())
    });
    read.unwrap();
    changes
}

/// The labels in the layout's group of inner signals.
fn fan_in(layout: &str) -> Vec<&str> {
    let lines = layout.split("-fan-in").nth(1).unwrap_or_default().lines();
    let labels = lines.filter_map(|line| line.strip_prefix("+{")?.split('}').next());
    labels.collect()
}

/// A design of its own shape round our LM1269, whose `contrast_o` a flop without reset spoils once
/// it has been written. `ahead` is there only in a traced build, and is declared before that flop.
const DESIGN: &str = r#"
package kinds;
  typedef enum logic [1:0] {Calm, Stirred, Shaken} mood_t;
  typedef struct packed {logic [3:0] count; mood_t mood;} pair_t;
endpackage
module late #(parameter Width = 1) (input clk, input [Width-1:0] d, output logic [Width-1:0] q);
  always_ff @(negedge clk) q <= d;
endmodule
module board (input clk, input reset, input scl, inout SDA, PORTS);
  logic [31:0] ahead;
  logic [6:0] luck, inner_contrast;
  logic [7:0] memory [100];
  logic [299:0] wide;
  logic pull, unrelated;
  real level;
  kinds::pair_t pair;
  wire \is.written[0] = inner_contrast != 7'h60;
  wire inverted = !clk;
  initial begin $dumpfile("own.vcd"); $dumpvars; end
  always_ff @(posedge clk) begin
    {ahead, luck, unrelated} <= {ahead, luck, scl};
    memory[99] <= 8'(inner_contrast);
    wide <= {inner_contrast, 293'd5};
    level <= inner_contrast / 64.0;
    pair <= '{4'd9, \is.written[0] ? kinds::Shaken : kinds::Calm};
  end
  for (genvar i = 0; i < 2; i++) begin : stage
    late #(7) u_late (.clk, .d(inner_contrast), .q());
  end
  assign SDA = pull ? 1'b0 : 1'bz;
  assign contrast_o = inner_contrast ^ (pair.mood == kinds::Shaken ? luck : 7'd0);
  lm1269_core u_core (.clk_i(clk), .rst_ni(!reset), .scl_i(scl), .sda_i(SDA), .sda_oe_o(pull),
                      .contrast_o(inner_contrast), .*);
endmodule
"#;

fn board() -> Folder {
    let chip = Chip::Lm1269;
    let inputs = chip
        .inputs()
        .iter()
        .map(|it| ("input", it.width(), it.name()));
    let outputs = chip
        .outputs()
        .iter()
        .map(|it| ("output", it.width, it.name));
    let ports = inputs.chain(outputs);
    let ports = ports.filter(|port| !["rst", "scl", "sda"].contains(&&port.2[..3]));
    let ports = ports.map(|(way, width, name)| format!("{way} [{}:0] {name}", width - 1));
    let design = DESIGN.replace("PORTS", &Vec::from_iter(ports).join(", "));
    let settings = format!(
        "chip = 'lm1269'\nsources = [{:?}, 'board.sv']\ntop = 'board'\nonly = 'rtl'\n\
         clock = '12.5MHz'\n[ports]\nclk_i = 'clk'\nrst_ni = '!reset'\nscl_i = 'scl'\nsda = 'SDA'\n",
        crate::common::project("rtl")
    );
    let folder = Folder::new();
    folder
        .write("board.sv", design)
        .write("lm12xx.toml", settings);
    folder
}

#[test]
#[ignore = "a campaign of the sign-off"]
fn a_design_of_any_shape_is_shown_whole_as_vcd_and_as_fst() {
    let folder = board();
    folder.write(
        "a.scn",
        "chip lm1269\ni2c 400kHz\nwrite CONTRAST 0x20\nwait 1us",
    );
    let run = |waves| folder.lm12xx(["run", "a.scn", "--rtl", ".", "--waves", waves]);
    let plain = "run a.scn --rtl . --waves b.vcd --no-inner-signals";
    let plain = folder.lm12xx(plain.split(' ')).says("register-outputs");
    assert!(!plain.stderr.contains("inner") && !folder.read("b.vcd").contains("board"));
    let ran = run("a.vcd").exits(1);
    assert_eq!(ran.stderr.matches("$dumpvar ignored").count(), 1);
    assert_eq!(ran.stdout.lines().next(), plain.stdout.lines().next());
    assert!(!ran.stderr.contains("leaves out"), "{}", ran.stderr);
    assert!(!folder.path("own.vcd").exists());

    let vcd = read_vcd(&folder.read("a.vcd"));
    let last = |name: &str| vcd[&format!("rtl.{name}")].last().unwrap().clone();
    let number = |name| u8::from_str_radix(&last(name).1, 2).unwrap();
    assert_eq!(vcd["rtl.board.contrast_o"], vcd["rtl.contrast_o"]);
    assert_eq!(vcd["rtl.board.scl_"], vcd["inputs.scl_i"]);
    assert_eq!(vcd["rtl.board.SDA_"], vcd["inputs.sda_i"]);
    assert_eq!(vcd["rtl.board.u_core.clk_i"], vcd["inputs.clk_i"]);
    assert_eq!(
        vcd["rtl.board.inverted"][..3],
        [(0, "0"), (40, "1"), (80, "0")].map(|(ns, level)| (ns, level.into()))
    );
    assert_eq!(number("contrast_o"), 0x20 ^ number("board.luck"));
    assert_eq!(number("board.memory[99]"), 0x20);
    assert_eq!(number("board.pair.mood"), 2);
    assert_eq!(number("board.is.written[0]"), 1);
    assert_eq!(number("board.stage[1].u_late.Width"), 7);
    assert_eq!(last("board.level").1, "r0.5");
    assert_eq!(last("board.wide").1, format!("01{}101", "0".repeat(295)));
    let written = last("board.inner_contrast").0;
    assert_eq!(last("board.stage[0].u_late.q").0, written + 40);
    assert_eq!(last("board.wide").0, written + 80);
    let is_bare = |name: &&String| name.ends_with(".scl") || name.ends_with(".sda");
    assert_eq!(
        Vec::from_iter(vcd.keys().filter(is_bare)),
        ["bus.scl", "bus.sda"]
    );
    assert!(!vcd.keys().any(|name| name.contains("lm12xx")));

    let layout = folder.read("a.gtkw");
    let mut nearest = fan_in(&layout)[..4].to_vec();
    nearest.sort_unstable();
    assert_eq!(
        nearest,
        ["inner_contrast", "luck", "pair/count", "pair/mood"]
    );
    assert!(fan_in(&layout).len() == 16 && !layout.contains("unrelated"));

    run("a.fst").exits(1);
    assert!(folder.read("a.gtkw").contains("a.fst"));
    let fst = read_fst(File::open(folder.path("a.fst")).unwrap());
    assert!(fst.keys().eq(vcd.keys()));
    for (name, changes) in vcd
        .iter()
        .filter(|(_, it)| !it[0].1.starts_with(['s', 'r']))
    {
        let settled = |changes: &[(u64, String)]| BTreeMap::from_iter(changes.to_vec());
        assert_eq!(settled(&fst[name]), settled(changes), "{name}");
    }
    assert_eq!(fst["rtl.board.level"].last(), Some(&last("board.level")));
    let start = String::from_iter(b"START".map(|byte| format!("{byte:08b}")));
    assert_eq!(fst["bus.transfer"][1].1, format!("{start:0>512}"));

    // A saved failure has them too.
    let regress = "regress --rtl . --tests 5 --no-scenarios -j1 --out out --json";
    let saved = folder.lm12xx(regress.split(' ')).exits(1).json();
    let saved = read_vcd(&folder.read(saved["findings"][0]["waves"].as_str().unwrap()));
    assert_eq!(saved["rtl.board.contrast_o"], saved["rtl.contrast_o"]);
}

#[test]
fn a_long_wait_is_skipped_and_the_waveform_still_replays_and_checks() {
    let folder = Folder::new();
    let steps = "chip lm1269\nwrite CONTRAST 0x20\nwait 2s\nwrite CONTRAST 0x21\n";
    folder.write("long.scn", steps);
    folder.write("short.scn", steps.replace("2s", "1ms"));
    let lm12xx = |words: &str| folder.lm12xx(words.split(' ')).exits(0);
    lm12xx("run long.scn short.scn --waves w.vcd").says("leaves out clk_i");
    let long = folder.read("w-long-lm1269.vcd");
    assert!(long.len() < 200_000);
    let long = read_vcd(&long);
    assert_eq!(long["rtl.lm1269_core.contrast_o"], long["rtl.contrast_o"]);
    assert!(long["rtl.contrast_o"][2].0 > 2_000_000_000);

    lm12xx("check w-short-lm1269.vcd --chip lm1269");
    lm12xx("replay w-short-lm1269.vcd --chip lm1269 --waves again.fst");
    assert_eq!(
        lm12xx("replay again.fst --chip lm1269 --json").json()["registers"]["0x03"],
        0x21
    );
    lm12xx("replay again.fst --list").says("rtl.lm1269_core.contrast_o");
}

#[test]
fn the_layout_knows_a_port_for_every_pin_checker() {
    for chip in Chip::ALL {
        for check in Checkers::names(chip) {
            let (folder, pair) = (Folder::new(), Lockstep::model_only(chip));
            let waves = Waves::create(&folder.path("a.vcd"), &pair, WaveOptions::default());
            let message = String::new();
            let failure = Failure::new(0, Fault::Violation { check, message });
            waves.unwrap().close(Some(&failure)).unwrap();
            let layout = folder.read("a.gtkw");
            let verdict = layout.split("-verdict").nth(1).unwrap();
            assert!(verdict.contains(" model."), "{chip} {check}");
        }
    }
}
