//! `lm12xx check`: another simulator's dump against the model.

use std::path::PathBuf;

use anyhow::Result;
use lm12xx_bench::{Pattern, Signal};
use lm12xx_capture::{CheckOptions, Difference, Divergence, Judgement, Trace};
use lm12xx_model::Part;
use serde_json::{Value, json};

use crate::console::{note, say};
use crate::replay;
use crate::report::{self, Verdict};

const EXAMPLES: &str = "\
Examples:
  lm12xx check dump.vcd --chip lm1262
  lm12xx check soc.fst --chip lm1229 --scope tb.soc.u_video --json

The dump needs every port of the core, clk_i included, from before a reset:
  initial begin $dumpfile(\"dump.vcd\"); $dumpvars(1, dut); end";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A VCD or FST file
    dump: PathBuf,
    /// The chip
    #[arg(long)]
    chip: Part,
    /// The core's instance, such as tb.dut, if several scopes have its ports
    #[arg(long, value_name = "PATH")]
    scope: Option<String>,
    /// Inputs that a clock edge already samples when they change in its time stamp, or `all`
    #[arg(long, value_name = "PORT,...", value_delimiter = ',')]
    before_edge: Vec<String>,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> Result<Verdict> {
    report::with_json_errors(args.json, || {
        let mut options = CheckOptions::default();
        options.scope.clone_from(&args.scope);
        for name in &args.before_edge {
            match name.eq_ignore_ascii_case("all") {
                true => options.before_edge.extend(args.chip.inputs()),
                false => options.before_edge.push(replay::input(args.chip, name)?),
            }
        }
        let judgement = lm12xx_capture::check(Trace::open(&args.dump)?, args.chip, &options)?;
        for warning in &judgement.warnings {
            note!("warning: {}: {warning}", args.dump.display());
        }
        let verdict = match judgement.divergence {
            None => Verdict::Pass,
            Some(_) => Verdict::Fail,
        };
        match args.json {
            true => say!("{:#}", to_json(args, &judgement, verdict))?,
            false => say!("{}", text(args, &judgement))?,
        }
        Ok(verdict)
    })
}

fn text(args: &Args, judgement: &Judgement) -> String {
    let title = format!(
        "{} {} ({})",
        args.chip,
        args.dump.display(),
        judgement.scope
    );
    let Some(divergence) = &judgement.divergence else {
        let outputs = args.chip.outputs().len();
        return format!(
            "PASS {title}: {} cycles compared, {} of the transfers reached the core, {} of {outputs} outputs changed",
            judgement.cycles,
            judgement.reached,
            outputs - judgement.constant.len()
        );
    };
    let mut lines = vec![format!("FAIL {title}: {}", headline(divergence))];
    lines.extend(divergence.differences.iter().map(|difference| {
        let Difference { port, model, .. } = *difference;
        let show = |value| {
            Signal::Output(port)
                .show(Pattern::exactly(value))
                .to_string()
        };
        let dump = match &difference.dump {
            Ok(value) => show(*value),
            Err(digits) if port.width == 1 => digits.clone(),
            Err(digits) => format!("0b{digits}"),
        };
        format!("  model {}   dump {dump}   {}", show(model), port.name)
    }));
    lines.extend(
        divergence
            .transfer
            .iter()
            .map(|it| format!("  bus:    {it}")),
    );
    if !divergence.race.is_empty() {
        let pins = Vec::from_iter(divergence.race.iter().map(|pin| pin.name())).join(",");
        lines.push(format!(
            "  note:   the dump agrees if each clock edge samples what changes with it on {pins}.\n\
             \x20         Either the core lacks a flop there, or the bench races the clock: if so, add --before-edge {pins}"
        ));
    }
    lines.join("\n")
}

fn headline(divergence: &Divergence) -> String {
    let names = Vec::from_iter(divergence.differences.iter().map(|it| it.port.name));
    let verb = if names.len() == 1 {
        "differs"
    } else {
        "differ"
    };
    format!(
        "{} {verb} at cycle {}, just before the clock edge at {}",
        names.join(", "),
        divergence.cycle,
        divergence.time()
    )
}

fn to_json(args: &Args, judgement: &Judgement, verdict: Verdict) -> Value {
    let mut object = json!({
        "verdict": verdict.word(),
        "cycles": judgement.cycles,
        "file": args.dump.to_string_lossy(),
        "chip": args.chip.name(),
        "scope": judgement.scope,
        "reached": judgement.reached,
        "constant_outputs": Value::from_iter(judgement.constant.iter().map(|port| port.name)),
        "registers": report::registers_json(&judgement.registers),
        "truncated": judgement.is_truncated,
        "warnings": judgement.warnings,
    });
    if let Some(divergence) = &judgement.divergence {
        let differences = || divergence.differences.iter();
        let dump = |it: &Difference| it.dump.clone().map_or_else(Value::from, Value::from);
        object["mismatch"] = json!({
            "cycle": divergence.cycle,
            "time_s": divergence.time_fs as f64 / 1e15,
            "signals": Value::from_iter(differences().map(|it| it.port.name)),
            "model": Value::from_iter(differences().map(|it| (it.port.name, it.model))),
            "dump": Value::from_iter(differences().map(|it| (it.port.name, dump(it)))),
            "race": Value::from_iter(divergence.race.iter().map(|pin| pin.name())),
        });
        let message = headline(divergence);
        object["failure"] =
            json!({"kind": "mismatch", "cycle": divergence.cycle, "message": message});
    }
    object
}
