//! `--checkpoint`: how much of the output is final, and what is left to list.
//!
//! The output is synced before the checkpoint that covers it gets its final name. Whenever the process
//! dies, the checkpoint therefore describes a prefix of the output, and resuming cuts the rest off.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use poly_enum::engine::Cursor;
use poly_problems::Search;
use signal_hook::consts::{SIGINT, SIGTERM};
use xxhash_rust::xxh3::xxh3_128;

use crate::failure::Failure;
use crate::output_file::OutputFile;
use crate::storage;

const VERSION: &str = "polyenum checkpoint 1";
/// The bytes at the end of the output that are hashed, to recognise the file.
const TAIL: u64 = 4096;

pub struct Checkpoint {
    path: PathBuf,
    /// A hash of the input and of every option that changes the output.
    job: u128,
    output: OutputFile,
    interrupted: Arc<AtomicBool>,
}

/// Where a run stands.
pub struct Position {
    pub solutions: u64,
    /// What is left to list, or `None` once the output is complete.
    pub cursor: Option<String>,
}

/// The content of a checkpoint file.
struct Stored {
    job: u128,
    position: Position,
    /// The bytes of the output that are final.
    length: u64,
    tail_hash: u128,
}

/// The temporary file to which a checkpoint is written, before it is renamed to `path`.
pub fn draft_of(path: &Path) -> PathBuf {
    let mut draft = path.to_owned().into_os_string();
    draft.push(".polyenum-draft");
    draft.into()
}

/// Hashes the last `TAIL` bytes before `length`. It leaves the file's offset at `length`, where the next
/// solution belongs.
fn tail_hash(mut file: &File, length: u64) -> io::Result<u128> {
    let mut tail = vec![0; length.min(TAIL) as usize];
    file.seek(SeekFrom::Start(length - tail.len() as u64))?;
    file.read_exact(&mut tail).map(|()| xxh3_128(&tail))
}

impl Checkpoint {
    /// Opens the output, and cuts it back to the stored position of an unfinished run.
    pub fn open(path: &Path, out: &Path, job: u128) -> Result<(Self, Option<Position>), Failure> {
        let refused = |cause: &dyn std::fmt::Display| Failure::Usage(format!("{}: {cause}", path.display()));
        let stored = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            text => Some(
                parse(&String::from_utf8_lossy(&text.map_err(|error| refused(&error))?), job)
                    .map_err(|cause| refused(&cause))?,
            ),
        };
        let unusable = |error: io::Error| Failure::Usage(format!("{}: {error}", out.display()));
        // Not for appending: Windows refuses to truncate a file that is opened so.
        let output = OpenOptions::new()
            .read(true)
            .write(true)
            .truncate(false)
            .create(stored.is_none())
            .open(out)
            .map_err(|error| match stored {
                Some(_) => refused(&format_args!(
                    "its output {}: {error}; remove the checkpoint to start again",
                    out.display()
                )),
                None => unusable(error),
            })?;
        if !output.metadata().map_err(unusable)?.is_file() {
            return Err(refused(&format_args!(
                "{} is not a regular file, so a run into it cannot be resumed",
                out.display()
            )));
        }
        if storage::is_locked_by_another(&output) {
            return Err(Failure::Run(format!("another run is writing {}", out.display())));
        }
        let output = match &stored {
            None => {
                storage::sync_name(out).map_err(unusable)?;
                OutputFile::replacing(output)
            }
            Some(stored) if tail_hash(&output, stored.length).ok() == Some(stored.tail_hash) => {
                OutputFile::continuing(output)
            }
            Some(_) => {
                return Err(refused(&format_args!(
                    "{} is not the output that this checkpoint describes; remove the checkpoint to start again",
                    out.display()
                )));
            }
        };
        if let Some(stored) = stored.as_ref().filter(|stored| stored.position.cursor.is_some()) {
            output.truncate(stored.length)?;
        }
        let interrupted = Arc::<AtomicBool>::default();
        // A signal asks for a checkpoint, and Ctrl-C after that ends the process at once.
        signal_hook::flag::register_conditional_default(SIGINT, interrupted.clone())?;
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, interrupted.clone())?;
        }
        Ok((Self { path: path.into(), job, output, interrupted }, stored.map(|stored| stored.position)))
    }

    pub fn output(&self) -> &OutputFile {
        &self.output
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    /// Records that the output, as it is now, ends at `position`.
    pub fn save(&self, position: &Position) -> Result<(), Failure> {
        self.output.as_file().sync_data()?;
        let length = self.output.length()?;
        let cursor = position.cursor.as_ref().map_or("finished", String::as_str);
        let body = format!(
            "{VERSION}\n{:032x}\n{}\n{length}\n{:032x}\n{cursor}\n",
            self.job,
            position.solutions,
            tail_hash(self.output.as_file(), length)?
        );
        let draft = draft_of(&self.path);
        let replace = || {
            let mut file = File::create(&draft)?;
            file.write_all(format!("{body}{:032x}\n", xxh3_128(body.as_bytes())).as_bytes())?;
            file.sync_data()?;
            fs::rename(&draft, &self.path)?;
            storage::sync_name(&self.path)
        };
        replace().map_err(|error| Failure::Run(format!("cannot write {}: {error}", self.path.display())))?;
        // A new run replaces the old content only once it is known that its checkpoint can be written.
        Ok(self.output.discard_old_content()?)
    }
}

/// Reads a checkpoint, and refuses it unless it belongs to `job`.
fn parse(text: &str, job: u128) -> Result<Stored, String> {
    let lines: Vec<&str> = text.lines().collect();
    match lines.first() {
        Some(&VERSION) => {}
        Some(other) if other.starts_with("polyenum checkpoint ") => {
            return Err(format!("{other:.30} is the format of a later release"));
        }
        _ => return Err("this is not a checkpoint".into()),
    }
    let hash = |line: &str| u128::from_str_radix(line, 16).ok();
    let fields = || {
        let [_, owner, solutions, length, tail, cursor, checksum] = lines[..] else { return None };
        let cursor = if cursor == "finished" { None } else { Some(cursor.to_string()) };
        if cursor.as_ref().is_some_and(|text| !Search::is_cursor(text) && text.parse::<Cursor>().is_err()) {
            return None;
        }
        (hash(checksum)? == xxh3_128((lines[..6].join("\n") + "\n").as_bytes())).then_some(())?;
        Some(Stored {
            job: hash(owner)?,
            position: Position { solutions: solutions.parse().ok()?, cursor },
            length: length.parse().ok()?,
            tail_hash: hash(tail)?,
        })
    };
    let stored = fields().ok_or("the checkpoint is damaged; remove it to start again")?;
    if stored.job != job {
        let remedy = "repeat its command, or remove it to start again";
        return Err(format!("the checkpoint belongs to another input or other options; {remedy}"));
    }
    Ok(stored)
}
