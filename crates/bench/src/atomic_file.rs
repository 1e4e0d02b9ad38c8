//! Output files that are replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// A buffered file that takes its name only when [`commit`](Self::commit) succeeds.
///
/// Missing folders are made. A device or a pipe is written in place. Errors name the file.
pub struct AtomicFile {
    file: BufWriter<File>,
    temporary: Option<TempPath>,
    path: PathBuf,
}

impl AtomicFile {
    /// Starts the file that will become `path`.
    pub fn create(path: &Path) -> io::Result<Self> {
        Self::open(path).map_err(|error| named(path, error))
    }

    /// Replaces `path` with `contents`.
    pub fn save(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
        let mut file = Self::create(path)?;
        file.write_all(contents.as_ref())?;
        file.commit()
    }

    /// Puts the finished file in its place.
    pub fn commit(&mut self) -> io::Result<()> {
        self.flush()?;
        let Some(temporary) = self.temporary.take() else {
            return Ok(());
        };
        let moved = temporary.persist(&self.path);
        moved.map_err(|failed| named(&self.path, failed.error))
    }

    fn open(path: &Path) -> io::Result<Self> {
        // Following a link first keeps the link and replaces what it points to.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let special = fs::metadata(&path).is_ok_and(|found| !found.is_file());
        let (file, temporary) = match path.parent() {
            Some(folder) if !special => {
                fs::create_dir_all(folder)?;
                let made = tempfile::Builder::new()
                    .prefix(".lm12xx-")
                    .make_in(folder, |name| File::create_new(name))?;
                let (file, name) = made.into_parts();
                (file, Some(name))
            }
            _ => (File::create(&path)?, None),
        };
        let file = BufWriter::with_capacity(1 << 16, file);
        Ok(Self {
            file,
            temporary,
            path,
        })
    }
}

fn named(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(
        error.kind(),
        format!("cannot write {}: {error}", path.display()),
    )
}

impl Write for AtomicFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file
            .write(bytes)
            .map_err(|error| named(&self.path, error))
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file
            .write_all(bytes)
            .map_err(|error| named(&self.path, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush().map_err(|error| named(&self.path, error))
    }
}
