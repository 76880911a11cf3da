//! The file of `-o`, which keeps its old content until the run has something to replace it with.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// An open output file. It is emptied late, so that a run that is refused leaves it as it was.
///
/// It does no locking: callers must not use it from two threads at once.
pub struct OutputFile {
    file: File,
    has_old_content: AtomicBool,
}

impl OutputFile {
    /// A file whose content this run replaces.
    pub fn replacing(file: File) -> Self {
        Self { file, has_old_content: true.into() }
    }

    /// A file whose content is the beginning of this run's output.
    pub fn continuing(file: File) -> Self {
        Self { file, has_old_content: false.into() }
    }

    pub fn as_file(&self) -> &File {
        &self.file
    }

    /// The length of the run's output so far. Old content does not count.
    pub fn length(&self) -> io::Result<u64> {
        if self.has_old_content.load(Relaxed) { Ok(0) } else { Ok(self.file.metadata()?.len()) }
    }

    /// Empties the file if it still has its old content. A pipe or a device is left alone.
    pub fn discard_old_content(&self) -> io::Result<()> {
        if self.has_old_content.swap(false, Relaxed) && self.file.metadata()?.is_file() {
            self.truncate(0)?;
        }
        Ok(())
    }

    /// Drops everything after `length` bytes, and makes the next write go there.
    pub fn truncate(&self, length: u64) -> io::Result<()> {
        self.file.set_len(length)?;
        (&self.file).seek(SeekFrom::Start(length)).map(drop)
    }

    /// Appends `bytes` to the run's output. The first bytes replace the old content.
    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        if !bytes.is_empty() {
            self.discard_old_content()?;
        }
        (&self.file).write_all(bytes)
    }
}
