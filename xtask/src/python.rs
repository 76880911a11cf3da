//! The Python peers, in a virtual environment under the build folder.

use std::io::{Seek, Write};
use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::bench::{Bench, execute};
use crate::clock::Clock;
use crate::limits::{self, Finished, Outcome};

const INTERPRETER: &str = "peers/bin/python";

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

    /// Builds the Python package of this checkout, and installs it beside the peers.
    pub fn install_our_package(&self) -> Result<()> {
        let mut pip = Command::new(self.0.target.join("peers/bin/pip"));
        pip.args(["install", "--quiet", "--force-reinstall"]).arg(self.0.root.join("crates/poly-python"));
        execute(&mut pip).map(drop)
    }

    /// Makes the interpreter's `command` run a script of `xtask/peers` on one thread.
    fn prepare(&self, command: &mut Command, script: &str, arguments: &[&str], input: &str) -> Result<()> {
        let Bench { root, target, quick, clock, .. } = self.0;
        let mut file = tempfile::tempfile_in(target)?;
        file.write_all(input.as_bytes())?;
        file.rewind()?;
        command.arg(root.join("xtask/peers").join(script)).args(arguments).stdin(file);
        command
            .envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"].map(|name| (name, "1")));
        command.envs(quick.then_some(("POLYENUM_QUICK", "1")));
        command.envs((*clock == Clock::Cpu).then_some(("POLYENUM_CPU_TIME", "1")));
        Ok(())
    }

    /// Runs a script with limited memory and `seconds` for each run. It prints its time, answer and peak memory.
    pub fn limited(
        &self,
        script: &str,
        arguments: &[&str],
        input: &str,
        seconds: u32,
    ) -> Result<Outcome<Finished>> {
        let mut command = limits::command(&self.0.target.join(INTERPRETER), None);
        self.prepare(&mut command, script, arguments, input)?;
        command.env("POLYENUM_TIME_LIMIT", seconds.to_string());
        let [out, _] = match limits::execute(&mut command, seconds)? {
            Ok(output) => output,
            Err(reason) => return Ok(Err(reason)),
        };
        let [seconds, answer, megabytes] = out.split_whitespace().collect::<Vec<_>>()[..] else {
            bail!("{script} printed {out:?}");
        };
        Ok(Ok(Finished {
            calls: None,
            seconds: seconds.parse()?,
            answer: answer.into(),
            megabytes: megabytes.parse()?,
        }))
    }

    /// Runs a script that must succeed. It prints its time in seconds, and then its answer.
    pub fn time(&self, script: &str, arguments: &[&str], input: &str) -> Result<(f64, String)> {
        let mut command = Command::new(self.0.target.join(INTERPRETER));
        self.prepare(&mut command, script, arguments, input)?;
        let [out, _] = execute(&mut command)?;
        let (seconds, answer) =
            out.trim().split_once(' ').with_context(|| format!("{script} printed {out:?}"))?;
        Ok((seconds.parse()?, answer.into()))
    }
}
