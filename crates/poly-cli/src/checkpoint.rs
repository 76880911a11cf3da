//! `--checkpoint`: how much of the output is final, and what is left to list.
//!
//! The output is synced before the checkpoint that covers it is renamed into place. Whenever the process
//! dies, the checkpoint therefore describes a prefix of the output, and resuming cuts the rest off.

use std::cell::Cell;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use poly_enum::engine::Cursor;
use signal_hook::consts::{SIGINT, SIGTERM};
use xxhash_rust::xxh3::xxh3_128;

use crate::failure::Failure;

const VERSION: &str = "polyenum checkpoint 1";
/// The bytes at the end of the output that are hashed, to recognise the file.
const TAIL: u64 = 4096;

pub struct Checkpoint {
    path: PathBuf,
    /// A hash of the input and of every option that changes the output.
    job: u128,
    output: File,
    /// Until a first checkpoint has been written, the output holds what was there before the run.
    is_new: Cell<bool>,
    interrupted: Arc<AtomicBool>,
}

/// Where a run stands.
pub struct Position {
    pub solutions: u64,
    /// There is none once the output is complete.
    pub cursor: Option<Cursor>,
}

/// Where a checkpoint is written before it takes its place.
pub fn draft_of(path: &Path) -> PathBuf {
    let mut draft = path.to_owned().into_os_string();
    draft.push(".polyenum-draft");
    draft.into()
}

/// Leaves the file's offset at `length`, which is where the next solution belongs.
fn tail_hash(mut file: &File, length: u64) -> io::Result<u128> {
    let mut tail = vec![0; length.min(TAIL) as usize];
    file.seek(SeekFrom::Start(length - tail.len() as u64))?;
    file.read_exact(&mut tail).map(|()| xxh3_128(&tail))
}

/// Drops all after `length` bytes, and makes the next write go there.
fn cut(mut file: &File, length: u64) -> io::Result<()> {
    file.set_len(length)?;
    file.seek(SeekFrom::Start(length)).map(drop)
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
        if let Err(fs::TryLockError::WouldBlock) = output.try_lock() {
            return Err(Failure::Run(format!("another run is writing {}", out.display())));
        }
        let length = stored.as_ref().map_or(0, |stored| stored.1);
        if stored.as_ref().is_some_and(|stored| tail_hash(&output, length).ok() != Some(stored.2)) {
            return Err(refused(&format_args!(
                "{} is not the output that this checkpoint describes; remove the checkpoint to start again",
                out.display()
            )));
        }
        if stored.as_ref().is_some_and(|stored| stored.0.cursor.is_some()) {
            cut(&output, length)?;
        }
        let interrupted = Arc::<AtomicBool>::default();
        // A signal asks for a checkpoint, and Ctrl-C after that ends the process at once.
        signal_hook::flag::register_conditional_default(SIGINT, interrupted.clone())?;
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, interrupted.clone())?;
        }
        Ok((
            Self { path: path.into(), job, output, is_new: stored.is_none().into(), interrupted },
            stored.map(|stored| stored.0),
        ))
    }

    pub fn output(&self) -> io::Result<File> {
        self.output.try_clone()
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    /// Records that the output, as it is now, ends at `position`.
    pub fn save(&self, position: &Position) -> Result<(), Failure> {
        self.output.sync_data()?;
        let (length, cursor) = (
            if self.is_new.get() { 0 } else { self.output.metadata()?.len() },
            position.cursor.as_ref().map_or("finished".into(), Cursor::to_string),
        );
        let body = format!(
            "{VERSION}\n{:032x}\n{}\n{length}\n{:032x}\n{cursor}\n",
            self.job,
            position.solutions,
            tail_hash(&self.output, length)?
        );
        let draft = draft_of(&self.path);
        let replace = || {
            let mut file = File::create(&draft)?;
            file.write_all(format!("{body}{:032x}\n", xxh3_128(body.as_bytes())).as_bytes())?;
            file.sync_data()?;
            fs::rename(&draft, &self.path)
        };
        replace().map_err(|error| Failure::Run(format!("cannot write {}: {error}", self.path.display())))?;
        if self.is_new.take() {
            cut(&self.output, 0)?;
        }
        Ok(())
    }
}

/// The position, and the length and the hashed tail of the output.
fn parse(text: &str, job: u128) -> Result<(Position, u64, u128), String> {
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
        let cursor = if cursor == "finished" { None } else { Some(cursor.parse().ok()?) };
        (hash(checksum)? == xxh3_128((lines[..6].join("\n") + "\n").as_bytes())).then_some(())?;
        Some((
            hash(owner)?,
            (Position { solutions: solutions.parse().ok()?, cursor }, length.parse().ok()?, hash(tail)?),
        ))
    };
    match fields().ok_or("the checkpoint is damaged; remove it to start again")? {
        (owner, stored) if owner == job => Ok(stored),
        _ => Err("the checkpoint belongs to another input or other options; repeat its command, or remove it to start again".into()),
    }
}
