//! What a design shows of itself before anything is known of it.

use std::path::PathBuf;

use lm12xx_model::Part;

use crate::{Error, TopPort, build, outline::Module, source};

/// A design's top, with its ports and parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survey {
    /// The top's name.
    pub top: String,
    /// Other modules that nothing instantiates, if the top had to be guessed.
    pub other_tops: Vec<String>,
    /// The top's ports.
    pub ports: Vec<TopPort>,
    /// Its parameters, each with the first word of its default.
    pub parameters: Vec<(String, String)>,
}

impl Survey {
    /// Looks at `sources` with Verilator. Without a `top`, it takes `CHIP_core`, the one that the
    /// list names, or the largest module with ports that nothing instantiates.
    pub fn of(
        sources: &[PathBuf],
        chip: impl Into<Part>,
        top: Option<&str>,
    ) -> Result<Self, Error> {
        let chip = chip.into();
        let mut design = source::read_all(sources, chip)?;
        let modules = design.modules()?;
        // A test bench has no ports, and does not hide the design that it instantiates.
        let with_ports = modules.iter().filter(|it| it.words.contains("input"));
        let is_used = |module: &Module| {
            (with_ports.clone())
                .any(|other| other.name != module.name && other.words.contains(&module.name))
        };
        let mut roots: Vec<_> = with_ports
            .clone()
            .filter(|module| !is_used(module))
            .collect();
        roots.sort_by_key(|module| std::cmp::Reverse(module.words.len()));
        let mut roots = roots.iter().map(|module| module.name.clone());

        let usual = [chip.top().to_owned(), design.top.clone()];
        let named = top.map_or(usual.to_vec(), |top| vec![top.into()]);
        let mut other_tops = Vec::new();
        design.top = match (
            named.into_iter().find(|top| design.declares(&modules, top)),
            top,
        ) {
            (Some(top), _) => top,
            (None, Some(top)) => {
                let names = modules.iter().map(|module| module.name.as_str());
                return Err(Error::file(
                    &design.origin,
                    super::unknown_name("module", top, names),
                ));
            }
            (None, None) => {
                let top = roots.next();
                other_tops.extend(roots);
                top.ok_or_else(|| {
                    Error::file(&design.origin, "there is no module with ports in it")
                })?
            }
        };
        let module = modules.iter().find(|module| module.name == design.top);
        Ok(Self {
            ports: build::top_ports(chip, &design, None)?,
            parameters: module.map(|top| top.parameters.clone()).unwrap_or_default(),
            top: design.top,
            other_tops,
        })
    }
}
