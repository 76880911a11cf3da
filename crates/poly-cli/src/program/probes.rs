//! `--probes`: a file that keeps every reply.
//!
//! It is text. The first line is `polyenum probes 2`, and the second a JSON object with the `seed` and the
//! `options`. Each further line has a request, its reply and the XXH3 hash of both in hexadecimal, separated by tabs.
//! Format 1 differs only in its number, which says what sequence of requests the seed leads to.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use xxhash_rust::xxh3::xxh3_64;

use crate::failure::Failure;
use crate::storage;

/// Of each format, from 1 on. They have one length.
const SIGNATURES: [&str; 2] = ["polyenum probes 1\n", SIGNATURE];
const SIGNATURE: &str = "polyenum probes 2\n";

pub struct Probes {
    path: PathBuf,
    /// It is locked for as long as it is open.
    file: File,
    /// The same seed leads to the same requests.
    pub seed: u64,
    pub format: u32,
    pub replies: HashMap<String, String>,
}

fn record(request: &str, reply: &str) -> String {
    let both = format!("{request}\t{reply}");
    format!("{both}\t{:016x}\n", xxh3_64(both.as_bytes()))
}

impl Probes {
    /// Opens or creates the file. `options` are all that decide which requests are made, and what they mean.
    pub fn open(path: &Path, options: Value, seed: Option<u64>) -> Result<Self, Failure> {
        let failed = |error: std::io::Error| Failure::Run(format!("cannot use {}: {error}", path.display()));
        let refused = |cause: &str| Failure::Usage(format!("{}: {cause}", path.display()));
        let mut file = File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
        if !file.metadata().map_err(failed)?.is_file() {
            return Err(refused("the probes need a regular file"));
        }
        if storage::is_locked_by_another(&file) {
            return Err(Failure::Run(format!("{}: another run is using these probes", path.display())));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(failed)?;
        let text = String::from_utf8_lossy(&bytes);
        let matches = |signature: &&str| text.starts_with(signature) || signature.starts_with(&*text);
        let Some(format) = SIGNATURES.iter().position(matches).map(|index| index as u32 + 1) else {
            let is_newer = text.starts_with("polyenum probes ");
            return Err(refused(if is_newer {
                "these probes need a later release"
            } else {
                "this is no file of probes"
            }));
        };

        let mut lines = text.split_inclusive('\n').skip(1).zip(2..).peekable();
        let Some((header, _)) = lines.next().filter(|(line, _)| line.ends_with('\n')) else {
            let seed = seed.unwrap_or_else(rand::random);
            let header = format!("{SIGNATURE}{}\n", json!({ "seed": seed, "options": options }));
            file.set_len(0).and_then(|()| file.write_all(header.as_bytes())).map_err(failed)?;
            return Ok(Self {
                path: path.into(),
                file,
                seed,
                format: SIGNATURES.len() as u32,
                replies: HashMap::new(),
            });
        };
        let stored: Value = serde_json::from_str(header).unwrap_or_default();
        let stored_seed = stored["seed"].as_u64().ok_or_else(|| refused("line 2 is damaged"))?;
        let differing = options
            .as_object()
            .into_iter()
            .flatten()
            .find(|(name, value)| stored["options"][name] != **value);
        if let Some(name) = differing
            .map(|(name, _)| name.as_str())
            .or(seed.filter(|&seed| seed != stored_seed).map(|_| "seed"))
        {
            return Err(refused(&format!(
                "these probes were made with another --{name}; give the same options, or another file"
            )));
        }

        let (mut replies, mut intact) = (HashMap::new(), SIGNATURE.len() + header.len());
        while let Some((line, number)) = lines.next() {
            match line.splitn(3, '\t').collect::<Vec<_>>()[..] {
                [request, reply, _] if record(request, reply) == line => {
                    _ = replies.insert(request.into(), reply.into())
                }
                // A run that is killed, or finds the disk full, may tear its last record.
                _ if lines.peek().is_none() => break,
                _ => {
                    return Err(refused(&format!(
                        "line {number} is damaged; delete that line to keep the others"
                    )));
                }
            }
            intact += line.len();
        }
        file.set_len(intact as u64).map_err(failed)?;
        Ok(Self { path: path.into(), file, seed: stored_seed, format, replies })
    }

    /// The reply has no tab and no line break.
    pub fn append(&mut self, request: &str, reply: &str) -> Result<(), String> {
        self.file
            .write_all(record(request, reply).as_bytes())
            .map_err(|error| format!("cannot write {}: {error}", self.path.display()))
    }
}
