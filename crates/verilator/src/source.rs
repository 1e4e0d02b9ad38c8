//! Where RTL comes from.

use std::{
    borrow::Cow,
    fs,
    path::{self, Component, Path, PathBuf},
};

use lm12xx_model::Part;

use crate::{Adapter, Error, design::Design, file_list};

/// The folder for files that exist only in memory.
pub(crate) const UNPACKED: &str = "rtl";

/// The RTL to build. Unless it is adapted, its top is `CHIP_core`, with exactly the chip's ports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// A Verilog file, a `.f` list, or a folder with `CHIP.f` in it.
    Path(PathBuf),
    /// Files by relative name, `CHIP.f` among them.
    Memory(Vec<(String, Vec<u8>)>),
    /// RTL with a top, parameters or ports of its own.
    Adapted(Box<Adapter>),
}

/// A source, read as far as it can be without a folder to write into.
pub(crate) struct Resolved<'a> {
    /// The files on disk. Without any, those in memory hold `CHIP.f`.
    pub design: Option<Design>,
    pub in_memory: Cow<'a, [(String, Vec<u8>)]>,
}

pub(crate) fn resolve<'a>(
    chip: Part,
    source: &'a Source,
    cache: Option<&Path>,
) -> Result<Resolved<'a>, Error> {
    let (design, in_memory) = match source {
        Source::Path(path) => (Some(read(path, chip)?), Cow::default()),
        Source::Memory(files) => (None, files.into()),
        Source::Adapted(adapter) => {
            let (design, wrapper) = adapter.fit(chip, cache)?;
            let name = format!("{}.v", design.top);
            (Some(design), vec![(name, wrapper.into_bytes())].into())
        }
    };
    Ok(Resolved { design, in_memory })
}

impl Resolved<'_> {
    /// Writes the files that are in memory into `scratch`, and gives the whole design.
    pub fn lay_out(&self, chip: Part, scratch: &Path) -> Result<Design, Error> {
        let folder = scratch.join(UNPACKED);
        unpack(&self.in_memory, &folder)?;
        let mut design = self
            .design
            .clone()
            .map_or_else(|| file_list::read(&[file_at(&folder, chip)?], true), Ok)?;
        match (&self.design, &*self.in_memory) {
            (Some(_), [(wrapper, _)]) => design.files.push(folder.join(wrapper)),
            _ => design.choose_top(chip)?,
        }
        Ok(design)
    }
}

impl Source {
    /// Whether there is a top for `chip`, or an error that a build would report.
    pub(crate) fn serves(&self, chip: Part) -> bool {
        match self {
            Self::Memory(files) => files.iter().any(|(name, _)| is_list_of(chip, name)),
            Self::Adapted(_) => true,
            Self::Path(path) if path.is_dir() => !matches!(list_in(path, chip), Ok(None)),
            Self::Path(path) => {
                let checked = read(path, chip).and_then(|mut design| design.choose_top(chip));
                !matches!(checked, Err(Error::NoTop { .. } | Error::NoVariantTop(..)))
            }
        }
    }
}

pub(crate) fn is_list_of(chip: Part, name: &str) -> bool {
    [chip.stem(), chip.name()]
        .iter()
        .any(|stem| name.eq_ignore_ascii_case(&format!("{stem}.f")))
}

/// `CHIP.f` in `folder`, in another letter case if need be.
fn list_in(folder: &Path, chip: Part) -> Result<Option<PathBuf>, Error> {
    let entries = fs::read_dir(folder).map_err(|error| Error::file(folder, error))?;
    let names = entries.flatten().map(|entry| entry.file_name());
    // Lower case sorts last.
    let name = names
        .filter(|name| is_list_of(chip, &name.to_string_lossy()))
        .max();
    Ok(name.map(|name| folder.join(name)))
}

/// As [`read`], for several paths together.
pub(crate) fn read_all(paths: &[PathBuf], chip: Part) -> Result<Design, Error> {
    let files = paths.iter().map(|path| file_at(path, chip));
    file_list::read(&files.collect::<Result<Vec<_>, _>>()?, false)
}

/// Finds the files and options that `path` stands for.
pub(crate) fn read(path: &Path, chip: Part) -> Result<Design, Error> {
    read_all(&[path.into()], chip)
}

/// The list or Verilog file that `path` stands for.
fn file_at(path: &Path, chip: Part) -> Result<PathBuf, Error> {
    let metadata = fs::metadata(path).map_err(|error| Error::file(path, error))?;
    let path = path::absolute(path).map_err(|error| Error::file(path, error))?;
    if metadata.is_dir() {
        let missing = format!(
            "this folder holds no {}.f to list the RTL's files",
            chip.stem()
        );
        list_in(&path, chip)?.ok_or_else(|| Error::file(&path, missing))
    } else if !metadata.is_file() {
        Err(Error::file(&path, "not a folder or a regular file"))
    } else {
        Ok(path)
    }
}

fn unpack(files: &[(String, Vec<u8>)], folder: &Path) -> Result<(), Error> {
    fs::create_dir(folder).map_err(Error::cache(folder))?;
    for (name, bytes) in files {
        let name = Path::new(name);
        if !name.components().all(|c| matches!(c, Component::Normal(_))) {
            return Err(Error::file(name, "the name must be relative, with no `..`"));
        }
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, bytes))
            .map_err(Error::cache(&path))?;
    }
    Ok(())
}
