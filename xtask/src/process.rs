//! Running a program under a time cap, and what came of it.
//!
//! Output goes to temporary files: a pipe would need a reader that competes for a core, and
//! grep stops at the first match when it sees `/dev/null`. Programs run in a UTF-8 locale.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::tools::on_path;

/// A command that can be run any number of times.
#[derive(Clone, Debug)]
pub struct Cmd {
    words: Vec<OsString>,
    environment: Vec<(String, OsString)>,
    folder: Option<PathBuf>,
    stdin: Option<Stdin>,
    cap: f64,
}

#[derive(Clone, Debug)]
enum Stdin {
    File(PathBuf),
    Pipe(PathBuf),
}

/// One finished or stopped run.
#[derive(Clone, Debug, Default)]
pub struct Run {
    /// Wall time; the cap itself for a run that was stopped.
    pub seconds: f64,
    pub capped: bool,
    /// Peak resident memory in MB, if it was measured.
    pub megabytes: Option<f64>,
    /// The exit code; `None` after a signal.
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Cmd {
    /// A command with a cap of 60 s and nothing on standard input.
    pub fn new(program: impl AsRef<OsStr>) -> Self {
        let words = vec![program.as_ref().to_owned()];
        Self { words, environment: Vec::new(), folder: None, stdin: None, cap: 60.0 }
    }

    pub fn arg(&self, word: impl AsRef<OsStr>) -> Self {
        self.args([word])
    }

    pub fn args(&self, words: impl IntoIterator<Item: AsRef<OsStr>>) -> Self {
        let mut cmd = self.clone();
        cmd.words.extend(words.into_iter().map(|word| word.as_ref().to_owned()));
        cmd
    }

    pub fn env(&self, name: &str, value: impl AsRef<OsStr>) -> Self {
        let mut cmd = self.clone();
        cmd.environment.push((name.into(), value.as_ref().to_owned()));
        cmd
    }

    pub fn in_folder(&self, folder: &Path) -> Self {
        Self { folder: Some(folder.into()), ..self.clone() }
    }

    /// As `CMD < path`.
    pub fn stdin_file(&self, path: &Path) -> Self {
        Self { stdin: Some(Stdin::File(path.into())), ..self.clone() }
    }

    /// As `cat path | CMD`.
    pub fn stdin_pipe(&self, path: &Path) -> Self {
        Self { stdin: Some(Stdin::Pipe(path.into())), ..self.clone() }
    }

    pub fn cap(&self, seconds: f64) -> Self {
        Self { cap: seconds, ..self.clone() }
    }

    /// Runs once under the cap, which needs `timeout` from GNU coreutils.
    pub fn run(&self) -> Result<Run> {
        self.execute(self.capping())
    }

    /// Runs once under the cap and under GNU time, which gives the peak memory.
    pub fn run_measured(&self) -> Result<Run> {
        let Some(time) = on_path("time").filter(|_| cfg!(target_os = "linux")) else {
            return self.run();
        };
        let report = tempfile::NamedTempFile::new()?;
        let mut wrapper = vec![time.into(), "-qf%M".into(), "-o".into(), report.path().into()];
        wrapper.extend(self.capping());
        let run = self.execute(wrapper)?;
        let kilobytes = fs::read_to_string(&report)?.trim().parse::<f64>().ok();
        Ok(Run { megabytes: kilobytes.map(|kilobytes| kilobytes / 1024.0), ..run })
    }

    /// Runs with no cap and no wrapper, whose start would count in a run of milliseconds.
    pub fn run_bare(&self) -> Result<Run> {
        self.execute(Vec::new())
    }

    fn capping(&self) -> Vec<OsString> {
        let Some(timeout) = on_path("timeout") else { return Vec::new() };
        vec![timeout.into(), "--foreground".into(), "-sKILL".into(), self.cap.to_string().into()]
    }

    fn execute(&self, wrapper: Vec<OsString>) -> Result<Run> {
        let mut words = wrapper.iter().chain(&self.words);
        let mut command = Command::new(words.next().expect("a command has a program"));
        command.args(words).env("LC_ALL", "C.UTF-8").envs(self.environment.iter().cloned());
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
        command.stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
        let mut feeder = None;
        match &self.stdin {
            None => command.stdin(Stdio::null()),
            Some(Stdin::File(path)) => command.stdin(File::open(path)?),
            Some(Stdin::Pipe(path)) => {
                let cat =
                    Command::new("cat").stdin(File::open(path)?).stdout(Stdio::piped()).spawn();
                command.stdin(feeder.insert(cat?).stdout.take().expect("the output is piped"))
            }
        };

        let started = Instant::now();
        let status = command.status();
        let seconds = started.elapsed().as_secs_f64();
        // The command holds the pipe's reading end, without which `cat` ends too.
        drop(command);
        feeder.map(|mut cat| cat.wait()).transpose()?;
        let status = status.with_context(|| format!("cannot run `{self}`"))?;
        let capped = seconds >= self.cap && matches!(status.code(), None | Some(124 | 137));
        Ok(Run {
            seconds: if capped { self.cap } else { seconds },
            capped,
            megabytes: None,
            code: status.code(),
            stdout: contents(stdout)?,
            stderr: String::from_utf8_lossy(&contents(stderr)?).into(),
        })
    }
}

fn contents(mut file: File) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl fmt::Display for Cmd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.words.join(OsStr::new(" ")).display().fmt(f)
    }
}

impl Run {
    /// Standard output as text, trimmed.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).trim().to_owned()
    }

    /// Standard output as one JSON value.
    pub fn json(&self) -> Result<serde_json::Value> {
        serde_json::from_slice(&self.stdout)
            .with_context(|| format!("no JSON (exit {:?}): {}", self.code, self.stderr.trim()))
    }

    /// Fails unless the exit code was 0.
    pub fn succeeded(self) -> Result<Self> {
        ensure!(!self.capped, "stopped at the cap of {} s", self.seconds);
        ensure!(self.code == Some(0), "exit {:?}: {}", self.code, self.stderr.trim());
        Ok(self)
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_run_reads_its_pipe_and_stops_at_its_cap() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, "line\n".repeat(100_000)).unwrap();
        let head = Cmd::new("head").arg("-n1").stdin_pipe(file.path());
        assert_eq!(head.run_measured().unwrap().succeeded().unwrap().text(), "line");
        let stopped = Cmd::new("sleep").arg("600").cap(0.05).run_measured().unwrap();
        assert_eq!((stopped.capped, stopped.seconds), (true, 0.05));
    }
}
