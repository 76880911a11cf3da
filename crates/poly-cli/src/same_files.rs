//! Keeps a run from writing over its input, or one of its outputs over another.

use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::failure::Failure;
use crate::input;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// What tells one file from another.
struct Identity {
    /// Where the file is or would be created. Standard input has no location.
    location: Option<PathBuf>,
    /// The file itself if it exists, whichever link or descriptor leads to it.
    handle: Option<Handle>,
}

impl Identity {
    fn of_path(path: &Path) -> Self {
        // Opening a named pipe could block, or end its writer.
        let handle = if path.is_file() { Handle::from_path(path).ok() } else { None };
        Self { location: location(path), handle }
    }

    fn of_input(path: &Path) -> Self {
        if path.as_os_str() == "-" {
            Self { location: None, handle: Handle::stdin().ok() }
        } else {
            Self::of_path(path)
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        self.location.is_some() && self.location == other.location
            || self.handle.is_some() && self.handle == other.handle
    }
}

/// The path without symbolic links, also for a file that does not exist yet.
fn location(path: &Path) -> Option<PathBuf> {
    if let Ok(existing) = path.canonicalize() {
        return Some(existing);
    }
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let target = std::iter::successors(std::path::absolute(path).ok(), follow).take(MAX_LINKS).last()?;
    Some(target.parent()?.canonicalize().ok()?.join(target.file_name()?))
}

/// Refuses the run if any two of these are one file. An `input` of `-` is standard input.
pub fn refuse<'a>(input: &Path, outputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    let mut seen = vec![(input::name(input), Identity::of_input(input))];
    for path in outputs {
        let (name, identity) = (path.display().to_string(), Identity::of_path(path));
        if let Some((earlier, _)) = seen.iter().find(|(_, other)| identity.is_same(other)) {
            let alias = if *earlier == name { String::new() } else { format!(" (it is also {earlier})") };
            return Err(Failure::Usage(format!(
                "{name} has two uses here; they need different files{alias}"
            )));
        }
        seen.push((name, identity));
    }
    Ok(())
}
