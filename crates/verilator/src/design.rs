//! A design as Verilator is told of it: files, search folders and options.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

use lm12xx_model::Part;

use crate::{
    Error, Source,
    outline::{self, Module},
    source,
};

/// The files and options that a [`Source`] stands for. Every path is absolute.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Design {
    /// The top module, which has the chip's ports.
    pub top: String,
    /// The designer's own top, if `top` is a wrapper round it.
    pub wrapped_top: Option<String>,
    /// Whether the top has `inout sda`, in place of `sda_i` and `sda_oe_o`, when `LM12XX_SYNTHESIS`
    /// is defined.
    pub has_inout_sda: bool,
    /// The list or Verilog file that the user named.
    pub origin: PathBuf,
    /// The Verilog files, in order.
    pub files: Vec<PathBuf>,
    /// From `-v`: only the modules that are used count.
    pub libraries: Vec<PathBuf>,
    /// From `+incdir+`, `-I` and `-y`, which Verilator treats alike.
    pub folders: Vec<PathBuf>,
    /// Verilator's options from the lists: `+define+`, `+libext+`, `-D`, `-U`, `-G` and others.
    pub options: Vec<String>,
}

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

impl Design {
    /// The design that `source` stands for. Files that have to be written go into `scratch`, an
    /// empty folder.
    pub fn open(chip: impl Into<Part>, source: &Source, scratch: &Path) -> Result<Self, Error> {
        let chip = chip.into();
        source::resolve(chip, source, None)?.lay_out(chip, scratch)
    }

    pub(crate) fn new(origin: &Path) -> Self {
        Self {
            origin: origin.to_owned(),
            ..Self::default()
        }
    }

    /// The files that are named outright.
    pub fn listed(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().chain(&self.libraries)
    }

    /// Where includes and missing modules are looked for, in order. The origin's folder stands in
    /// for the one that Verilator would have been started in.
    pub fn search_path(&self) -> impl Iterator<Item = &Path> {
        let folders = self.folders.iter().map(PathBuf::as_path);
        folders.chain([folder_of(&self.origin)])
    }

    /// The endings that Verilator tries on a name that it looks for.
    pub fn extensions(&self) -> impl Iterator<Item = &str> {
        let added = self.options.iter();
        let added = added.filter_map(|option| option.strip_prefix("+libext+"));
        let usual = ["", ".v", ".sv"].into_iter();
        usual.chain(added.flat_map(|list| list.split('+')))
    }

    /// The modules of the listed files and of what they include. It is an error if one of those is
    /// not text that Verilator can read.
    pub(crate) fn modules(&self) -> Result<Vec<Module>, Error> {
        let mut pending: Vec<PathBuf> = self.listed().cloned().collect();
        let (mut seen, mut modules) = (BTreeSet::new(), Vec::new());
        while let Some(file) = pending.pop() {
            if seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())) {
                let text = read_verilog(&file)?;
                let includes = outline::scan(&text, &mut modules);
                pending.extend(includes.iter().filter_map(|name| self.find(name, &file)));
            }
        }
        Ok(modules)
    }

    /// Whether `name` is one of `modules`, or has a file of its own in a search folder.
    ///
    /// Left to itself, Verilator may take the top from a neighbouring file that nobody named.
    pub(crate) fn declares(&self, modules: &[Module], name: &str) -> bool {
        modules.iter().any(|module| module.name == name)
            || self.folders.iter().any(|folder| {
                let mut endings = self.extensions();
                endings.any(|ending| folder.join(format!("{name}{ending}")).is_file())
            })
    }

    /// Makes the top `CHIP_core`, or failing that the one which the chip's own list names.
    pub(crate) fn choose_top(&mut self, chip: Part) -> Result<(), Error> {
        let modules = self.modules()?;
        let name = self
            .origin
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let listed = source::is_list_of(chip, &name).then(|| self.top.clone());
        let mut tops = [chip.top().to_owned()].into_iter().chain(listed);
        let top = tops.find(|top| self.declares(&modules, top));
        let path = self.origin.clone();
        self.top = top.ok_or(Error::no_top(path, chip))?;
        Ok(())
    }

    /// The file that `from` means by `include`.
    pub fn find(&self, include: &str, from: &Path) -> Option<PathBuf> {
        let folders = self.search_path().chain([folder_of(from)]);
        let mut paths = folders.map(|folder| folder.join(include));
        paths.find(|path| path.is_file())
    }
}

pub(crate) fn read_verilog(file: &Path) -> Result<String, Error> {
    let bytes = fs::read(file).map_err(|error| Error::file(file, error))?;
    if bytes.iter().take(64).any(|&byte| byte == 0) {
        let problem = "this is UTF-16 or not text, and Verilator reads only ASCII and UTF-8";
        return Err(Error::file(file, problem));
    }
    if bytes.contains(&b'\r') && !bytes.contains(&b'\n') {
        let problem = "its lines end in CR alone, and Verilator needs LF or CRLF";
        return Err(Error::file(file, problem));
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
