//! The regression on what synthesis makes of the RTL.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use lm12xx_bench::AtomicFile;
use lm12xx_model::Part;
use tempfile::TempDir;

use super::Args;
use super::part::{Found, Status};
use crate::design::Rtl;
use crate::regress;
use crate::sides::{SideArgs, Sides};

const SYNTHESIS_LIMIT: Duration = Duration::from_secs(600);

pub struct Netlist<'a> {
    chip: Part,
    rtl: &'a Rtl,
    verilog: String,
    sides: Sides,
}

impl<'a> Netlist<'a> {
    /// Synthesises `rtl`, and compiles the result.
    pub fn build(chip: Part, rtl: &'a Rtl) -> Result<Self> {
        let keep_initial = rtl.terms.waivers.is_waived("flop-reset");
        let deadline = Instant::now() + SYNTHESIS_LIMIT;
        let verilog = lm12xx_synth::verilog(chip, &rtl.source, keep_initial, deadline)?;
        let folder = TempDir::new()?;
        let (_, sides) = save(chip, rtl, &verilog, folder.path())?;
        Ok(Self {
            chip,
            rtl,
            verilog,
            sides,
        })
    }

    /// The endurance tests are left out: they would be slow, and would show nothing of synthesis.
    pub fn regress(&self, args: &Args) -> Result<Found> {
        let run = |flags: SideArgs, sides: &Sides, out: Option<PathBuf>| {
            let mut regression = args.regression(flags);
            (regression.short, regression.fail_fast) = (true, true);
            (regression.no_shrink, regression.out) = (out.is_none(), out);
            Found::by_regression(regress::run(&regression, &[self.chip], sides)?, sides)
        };
        let found = run(SideArgs::default(), &self.sides, None)?;
        if found.status != Status::Fail {
            return Ok(found);
        }
        // The failure is found again where it can be rerun. The cache spares a second compile.
        let folder = args.folder().join("netlist");
        let explained = save(self.chip, self.rtl, &self.verilog, &folder)
            .and_then(|(flags, sides)| run(flags, &sides, Some(folder)));
        let mut found = explained
            .ok()
            .filter(|it| it.status == Status::Fail)
            .unwrap_or(found);
        found.details = format!(
            "The synthesised netlist fails where the RTL did not:\n{}",
            found.details
        );
        Ok(found)
    }
}

/// Writes the netlist into `folder`, with a project file that gives it the RTL's terms.
fn save(chip: Part, rtl: &Rtl, verilog: &str, folder: &Path) -> Result<(SideArgs, Sides)> {
    let name = format!("{chip}-netlist.v");
    let (file, project) = (
        folder.join(&name),
        folder.join(format!("{chip}-netlist.toml")),
    );
    AtomicFile::save(&file, verilog)?;
    let has_terms = rtl.only_rtl || rtl.chip.is_some();
    if has_terms {
        AtomicFile::save(
            &project,
            lm12xx_project::text_of(chip, &name, &rtl.terms, rtl.only_rtl),
        )?;
    }
    // A traced build of a netlist is slow, and its nets have lost their names.
    let flags = SideArgs {
        no_inner_signals: true,
        rtl: Some(if has_terms { project } else { file }),
        ..SideArgs::default()
    };
    let sides = flags.build_from(flags.design()?, &[chip])?;
    Ok((flags, sides))
}
