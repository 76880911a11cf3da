//! The Python peers, in a virtual environment under the build folder.

use std::process::Command;

use anyhow::{Context, Result};

use crate::bench::{Bench, execute};

pub struct Python<'a>(&'a Bench);

impl<'a> Python<'a> {
    pub fn install(bench: &'a Bench) -> Result<Self> {
        let environment = bench.target.join("peers");
        if !environment.join("bin/pip").exists() {
            execute(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
        }
        let requirements = bench.root.join("xtask/peers/requirements.txt");
        execute(
            Command::new(environment.join("bin/pip")).args(["install", "--quiet", "-r"]).arg(requirements),
        )?;
        Ok(Self(bench))
    }

    /// Runs a script of `xtask/peers` on one thread. It prints its time in seconds, and then its answer.
    pub fn time(&self, script: &str, arguments: &[&str], input: &str) -> Result<(f64, String)> {
        let Bench { root, target, quick, .. } = self.0;
        let file = target.join("peer-input.txt");
        std::fs::write(&file, input)?;
        let mut command = Command::new(target.join("peers/bin/python"));
        command.arg(root.join("xtask/peers").join(script)).args(arguments).stdin(std::fs::File::open(file)?);
        let [out, _] =
            execute(command.env("OMP_NUM_THREADS", "1").envs(quick.then_some(("POLYENUM_QUICK", "1"))))?;
        let (seconds, answer) =
            out.trim().split_once(' ').with_context(|| format!("{script} printed {out:?}"))?;
        Ok((seconds.parse()?, answer.into()))
    }
}
