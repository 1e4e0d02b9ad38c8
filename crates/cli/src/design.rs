//! The RTL that `--rtl` names, and the terms on which it is judged.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use lm12xx_bench::Terms;
use lm12xx_model::Part;
use lm12xx_project::Project;
use lm12xx_verilator::{Library, Source};

use crate::console::note;
use crate::embedded;

// The flags of the commands that judge a design as a whole.
#[derive(clap::Args)]
pub struct DesignArgs {
    /// Take only this chip; may be repeated
    #[arg(long, value_delimiter = ',')]
    pub chip: Vec<Part>,
    /// Your RTL: a Verilog file, a .f list, an lm12xx.toml, or a folder with that or CHIP.f in it
    #[arg(long, value_name = "PATH")]
    pub rtl: Option<PathBuf>,
}

impl DesignArgs {
    /// The RTL, and the chips to judge in it.
    pub fn open(&self) -> Result<(Rtl, Vec<Part>)> {
        let rtl = Rtl::open(self.rtl.as_deref())?;
        let chips = rtl.chips(&self.chip)?;
        Ok((rtl, chips))
    }
}

#[derive(Clone)]
pub struct Rtl {
    /// As the user gave it; none for the built-in RTL.
    pub path: Option<PathBuf>,
    pub source: Source,
    pub terms: Terms,
    /// Whether its `lm12xx.toml` says that it differs from the model.
    pub only_rtl: bool,
    /// The chip that its `lm12xx.toml` names.
    pub chip: Option<Part>,
}

impl Rtl {
    /// The RTL at `path`, or the built-in RTL.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        if let Some(file) = path.and_then(Project::file_at) {
            let project = Project::open(&file)?;
            return Ok(Self {
                path: path.map(Path::to_owned),
                source: project.source,
                terms: project.terms,
                only_rtl: project.only_rtl,
                chip: Some(project.chip),
            });
        }
        if let Some(path) = path {
            path.metadata()
                .with_context(|| path.display().to_string())?;
        }
        Ok(Self {
            path: path.map(Path::to_owned),
            source: path.map_or_else(embedded::rtl, |path| Source::Path(path.into())),
            terms: Terms::default(),
            only_rtl: false,
            chip: None,
        })
    }

    /// As [`open`](Self::open), for the RTL that this must be proved to equal.
    pub fn reference(&self, path: Option<&Path>) -> Result<Self> {
        let real = |path: Option<&Path>| path?.canonicalize().ok();
        if real(path).is_some() && real(path) == real(self.path.as_deref()) {
            note!("warning: --rtl and --against name the same RTL, so the proof shows nothing");
        }
        Self::open(path)
    }

    /// Whether it has a top for `chip`, or cannot be read.
    pub fn serves(&self, chip: Part) -> bool {
        self.chip.is_none_or(|own| own == chip) && Library::serves(chip, &self.source)
    }

    /// The chip of its `lm12xx.toml`, or a variant if that is all that it holds.
    pub fn own_chip(&self) -> Option<Part> {
        let mut served = Part::ALL.into_iter().filter(|&chip| self.serves(chip));
        self.chip
            .or_else(|| served.next().filter(|first| first.is_variant()))
    }

    /// Those of the chips `asked` for that it has a top for. With none asked for, that of its
    /// `lm12xx.toml`, or else every chip and the variants that it holds. A single file or list has
    /// one top, so the rest are left out, with a note. A folder may have lost a list, so it is refused.
    pub fn chips(&self, asked: &[Part]) -> Result<Vec<Part>> {
        let (mut chips, own) = (Part::ALL.to_vec(), self.own_chip());
        chips.retain(|&chip| match (asked, own) {
            ([], Some(own)) => own == chip,
            ([], None) => !chip.is_variant() || self.serves(chip),
            _ => asked.contains(&chip),
        });
        let Some(path) = &self.path else {
            return Ok(chips);
        };
        let (served, left): (Vec<Part>, Vec<Part>) = chips
            .iter()
            .partition(|&&chip| Library::serves(chip, &self.source));
        if let Some(missing) = left.first().filter(|_| path.is_dir()) {
            let names = Vec::from_iter(served.iter().map(|chip| chip.name())).join(",");
            let advice = match names.is_empty() {
                true => String::new(),
                false => format!("; to test only what it holds, give `--chip {names}`"),
            };
            bail!(
                "{}: this folder holds no {}.f to list the RTL's files{advice}",
                path.display(),
                missing.stem()
            );
        }
        if served.is_empty() {
            // The build says best what is missing.
            return Ok(left);
        }
        for chip in left {
            note!(
                "note: {} has no {}, so the {chip} is not tested",
                path.display(),
                chip.top()
            );
        }
        Ok(served)
    }

    /// Its path, or "built-in".
    pub fn name(&self) -> String {
        let path = self.path.as_ref();
        path.map_or("built-in".into(), |path| path.display().to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variant_is_judged_only_if_the_design_has_it_or_it_is_asked_for() {
        let folder = tempfile::tempdir().unwrap();
        let add = |part: Part| {
            let (stem, path) = (part.stem(), folder.path());
            let module = format!("module {}; endmodule\n", part.top());
            std::fs::write(path.join(format!("{stem}.v")), module).unwrap();
            std::fs::write(path.join(format!("{stem}.f")), format!("{stem}.v")).unwrap();
        };
        let chips = |name: &str, asked: &[Part]| {
            let rtl = Rtl::open(Some(&folder.path().join(name))).unwrap();
            rtl.chips(asked).unwrap()
        };
        let (plain, fine) = (Part::LM1229, Part::LM1229_FINE);
        let released = [Part::LM1262, Part::LM1269, plain];
        add(Part::LM1269);
        let refusal = Rtl::open(Some(folder.path())).unwrap().chips(&[]);
        let refusal = refusal.unwrap_err().to_string();
        assert!(refusal.contains("no lm1262.f") && refusal.ends_with("`--chip lm1269`"));
        assert!(Rtl::open(Some(&folder.path().join("absent"))).is_err());
        released.into_iter().for_each(add);
        assert_eq!(chips("", &[]), released);
        let rtl = Rtl::open(Some(folder.path())).unwrap();
        assert!(rtl.chips(&[fine]).is_err());
        add(fine);
        assert_eq!(chips("", &[]), Part::ALL);
        assert_eq!(chips("lm1229.f", &[]), [plain]);
        assert_eq!(chips("lm1229_fine.f", &[]), [fine]);
        assert_eq!(chips("lm1229_fine.v", &[]), [fine]);
        assert_eq!(Rtl::open(None).unwrap().chips(&[]).unwrap(), Part::ALL);
    }
}
