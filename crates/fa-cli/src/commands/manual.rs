//! `fa completions` and `fa man`, both generated from the definitions behind `--help`.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;

use crate::Cli;
use crate::error::{Outcome, Result};
use crate::output::Output;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print the completion script for a shell
    #[command(after_help = "Examples:
  fa completions bash > ~/.local/share/bash-completion/completions/fa
  fa completions fish > ~/.config/fish/completions/fa.fish")]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
    /// Print the manual page, which covers every command
    #[command(after_help = "Examples:
  fa man | man -l -
  fa man > ~/.local/share/man/man1/fa.1")]
    Man,
}

pub fn run(command: Command) -> Result<Outcome> {
    // The generators panic on a failed write, so they write to memory.
    let mut text = Vec::new();
    match command {
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut <Cli>::command(), "fa", &mut text);
        }
        Command::Man => manual_page(&mut text)?,
    }
    let mut out = Output::stdout();
    out.write_all(&text)?;
    out.finish()?;
    Ok(Outcome::Yes)
}

fn manual_page(page: &mut Vec<u8>) -> io::Result<()> {
    let root = <Cli>::command().disable_help_subcommand(true);
    let man = Man::new(root.clone());
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_options_section(page)?;
    verbatim(page, &root.get_after_help().map(ToString::to_string).unwrap_or_default())?;
    root.get_subcommands().try_for_each(|command| section(page, "fa", command))
}

/// One section per command, holding its `--help` less the options that all commands share.
fn section(page: &mut Vec<u8>, parent: &str, command: &clap::Command) -> io::Result<()> {
    let name = format!("{parent} {}", command.get_name());
    writeln!(page, ".SH \"{}\"", name.to_uppercase())?;
    let mut alone = command.clone().bin_name(&name).disable_help_subcommand(true);
    verbatim(page, &alone.render_long_help().to_string())?;
    command.get_subcommands().try_for_each(|command| section(page, &name, command))
}

fn verbatim(page: &mut Vec<u8>, text: &str) -> io::Result<()> {
    use clap_mangen::roff::{Roff, roman};
    let mut roff = Roff::new();
    roff.control("PP", []).control("nf", []);
    for line in text.lines() {
        roff.text([roman(line)]);
    }
    page.write_all(roff.control("fi", []).to_roff().as_bytes())
}
