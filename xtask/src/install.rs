//! `cargo xtask install`: the project as a user gets it, tried outside the checkout.
//!
//! The command is installed from git and from the packaged crates, and must run the README's
//! commands. Each packaged library is the only dependency of a new project: with its default
//! features it must run every example of its README, and with none the first. All builds are
//! unoptimised and share one target folder.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::tidy::LIBRARIES;
use crate::tools::{cargo, root, succeed, target};

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let scratch = scratch.path();

    println!("installing the last commit from git");
    let url = format!("file://{}", root().display());
    install(
        outside(scratch).args(["install", "--locked", "--git", &url, "fa-cli"]),
        &scratch.join("git"),
    )?;

    println!("installing from the packages");
    package(scratch)?;
    let command = unpacked(scratch, "fa-cli");
    install(outside(scratch).args(["install", "--path", &command]), &scratch.join("packages"))?;

    for library in LIBRARIES {
        for default_features in [true, false] {
            println!("{library} alone, default features: {default_features}");
            use_alone(scratch, library, default_features)?;
        }
    }
    println!("all ways to install work");
    Ok(())
}

/// Cargo, run in `folder`.
fn outside(folder: &Path) -> Command {
    let mut command = cargo();
    command.current_dir(folder).env("CARGO_TARGET_DIR", target().join("install"));
    command.env("CARGO_PROFILE_DEV_DEBUG", "false").arg("--quiet");
    command
}

fn unpacked(scratch: &Path, package: &str) -> String {
    format!("{}/{package}-{VERSION}", scratch.display())
}

fn install(command: &mut Command, prefix: &Path) -> Result<()> {
    succeed(command.args(["--debug", "--root"]).arg(prefix))?;
    let mut docs_test = cargo();
    docs_test.args(["test", "--quiet", "-p", "fa-cli", "--test", "docs"]);
    succeed(docs_test.env("PAGE", "README").env("FA_UNDER_TEST", prefix.join("bin/fa")))
}

/// Unpacks the four packages in `scratch`, where they then stand in for the registry.
fn package(scratch: &Path) -> Result<()> {
    succeed(outside(root()).args(["package", "--workspace", "--no-verify", "--allow-dirty"]))?;
    for package in LIBRARIES.into_iter().chain(["fa-cli"]) {
        let archive = target().join(format!("install/package/{package}-{VERSION}.crate"));
        // The packaged times are fixed, and would make cargo take a changed file for an old one.
        succeed(Command::new("tar").arg("-xmzf").arg(archive).current_dir(scratch))?;
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            let path = Path::new(&unpacked(scratch, package)).join(file);
            ensure!(path.is_file(), "the package {package} lacks {file}");
        }
    }
    // `cargo install --path` looks for its configuration from the package upwards.
    let patches = LIBRARIES.map(|name| format!("{name}.path = {:?}\n", unpacked(scratch, name)));
    fs::create_dir(scratch.join(".cargo"))?;
    Ok(fs::write(
        scratch.join(".cargo/config.toml"),
        format!("[patch.crates-io]\n{}", patches.concat()),
    )?)
}

fn use_alone(scratch: &Path, library: &str, default_features: bool) -> Result<()> {
    let readme = fs::read_to_string(format!("{}/README.md", unpacked(scratch, library)))?;
    let start = readme.find("```rust\n").with_context(|| format!("{library} shows no example"))?;
    let length = readme[start..].find("\n```\n").context("an example is not closed")?;
    let examples = if default_features { &readme } else { &readme[start..start + length + 5] };

    let project = scratch.join(format!("{library}-{default_features}"));
    fs::create_dir_all(project.join("src"))?;
    let manifest = format!(
        "[package]\nname = \"newcomer\"\nedition = \"2024\"\n\n[dependencies]\n\
         {library} = {{ version = \"{VERSION}\", default-features = {default_features} }}\n"
    );
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::write(project.join("src/examples.md"), examples)?;
    fs::write(project.join("src/lib.rs"), "#![doc = include_str!(\"examples.md\")]\n")?;
    succeed(outside(&project).args(["test", "--doc"]))
}
