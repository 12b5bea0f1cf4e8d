//! Building our programs, and finding or building the peers'.
//!
//! A peer that is absent is `None`, after one notice that says how to install it.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::process::Cmd;

/// The root of the workspace.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the xtask is in the workspace")
}

/// Cargo's target folder.
pub fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// Cargo, to be run in the workspace.
pub fn cargo() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    // What `cargo run` set for the xtask would make build scripts run again.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
    cargo.current_dir(root());
    cargo
}

/// Runs `command` with its output shown, and fails if it does.
pub fn succeed(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {}", shown(command)))?;
    ensure!(status.success(), "{} failed", shown(command));
    Ok(())
}

/// Runs `command` and returns its standard output.
pub fn capture(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {}", shown(command)))?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{} failed: {stderr}", shown(command));
    Ok(String::from_utf8(output.stdout)?)
}

fn shown(command: &Command) -> String {
    let program = Path::new(command.get_program()).file_name().unwrap_or_default();
    let words: Vec<_> = [program].into_iter().chain(command.get_args()).collect();
    format!("`{}`", words.join(" ".as_ref()).display())
}

pub fn on_path(program: &str) -> Option<PathBuf> {
    let folders = env::var_os("PATH")?;
    env::split_paths(&folders).map(|folder| folder.join(program)).find(|path| path.is_file())
}

/// The programs of one cargo profile, each built at most once.
pub struct Tools {
    profile: String,
    build: bool,
    done: RefCell<HashSet<String>>,
}

impl Tools {
    pub fn new(profile: String, build: bool) -> Self {
        Self { profile, build, done: RefCell::default() }
    }

    pub fn profile(&self) -> &str {
        &self.profile
    }

    /// The `fa` command.
    pub fn fa(&self) -> Result<Cmd> {
        self.binary("fa-cli", "fa", &[]).map(Cmd::new)
    }

    /// The program `benches/src/bin/NAME`, built with `features` of that package.
    pub fn driver(&self, name: &str, features: &[&str]) -> Result<Cmd> {
        self.binary("fa-benches", name, features).map(Cmd::new)
    }

    /// The path of a binary of the workspace.
    pub fn binary(&self, package: &str, name: &str, features: &[&str]) -> Result<PathBuf> {
        if self.build && self.is_first(name) {
            let mut build = cargo();
            build.args(["build", "--profile", &self.profile, "-p", package, "--bin", name]);
            succeed(build.args(features.iter().flat_map(|feature| ["--features", feature])))?;
        }
        let folder = if self.profile == "dev" { "debug" } else { &self.profile };
        let path = target().join(folder).join(format!("{name}{}", env::consts::EXE_SUFFIX));
        ensure!(path.is_file(), "{} is not built; run without --no-build", path.display());
        Ok(path)
    }

    /// `program` on PATH. `package` says where it comes from, such as `apt install ugrep`.
    pub fn peer(&self, program: &str, package: &str) -> Option<Cmd> {
        on_path(program).map(Cmd::new).or_else(|| self.absent(program, package))
    }

    /// `benches/peers/SOURCE` (`.c` or `.cpp`), compiled with `flags` such as `-lhs`.
    pub fn c_peer(&self, source: &str, flags: &[&str], package: &str) -> Option<Cmd> {
        let program = target().join("peers").join(source).with_extension("");
        let mut compile = Command::new(if source.ends_with(".c") { "cc" } else { "c++" });
        compile.arg("-O2").arg(peer_source(source)).arg("-o").arg(&program).args(flags);
        self.compiled(source, &program, &mut compile, package).then(|| Cmd::new(program))
    }

    /// The class of `benches/peers/SOURCE`, compiled against `jar`.
    pub fn java_peer(&self, source: &str, jar: &str, package: &str) -> Option<Cmd> {
        let folder = target().join("peers");
        let mut compile = Command::new("javac");
        compile
            .args(["-encoding", "UTF-8", "-cp", jar, "-d"])
            .arg(&folder)
            .arg(peer_source(source));
        let class = folder.join(source).with_extension("class");
        let class_path = env::join_paths([jar.as_ref(), folder.as_path()]).ok()?;
        self.compiled(source, &class, &mut compile, package).then(|| {
            Cmd::new("java").arg("-cp").arg(class_path).arg(source.trim_end_matches(".java"))
        })
    }

    /// The script `benches/peers/SOURCE`, if `python3` can import `module`.
    pub fn python_peer(&self, source: &str, module: &str, package: &str) -> Option<Cmd> {
        match capture(Command::new("python3").args(["-c", &format!("import {module}")])) {
            Ok(_) => Some(Cmd::new("python3").arg(peer_source(source))),
            Err(_) => self.absent(module, package),
        }
    }

    fn compiled(&self, source: &str, product: &Path, compile: &mut Command, package: &str) -> bool {
        let modified = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
        if modified(product).is_some_and(|built| Some(built) >= modified(&peer_source(source))) {
            return true;
        }
        let _ = fs::create_dir_all(target().join("peers"));
        let Err(error) = capture(compile) else { return true };
        self.absent(&format!("{source} ({})", format!("{error:#}").trim()), package);
        false
    }

    fn absent(&self, what: &str, package: &str) -> Option<Cmd> {
        if self.is_first(what) {
            println!("notice: skipping {what}, which needs `{package}`");
        }
        None
    }

    fn is_first(&self, what: &str) -> bool {
        self.done.borrow_mut().insert(what.into())
    }
}

fn peer_source(name: &str) -> PathBuf {
    root().join("benches/peers").join(name)
}
