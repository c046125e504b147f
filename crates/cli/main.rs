//! The `gainsay` command.

mod output;

use clap::{Parser, Subcommand};
use output::Status;
use std::process::ExitCode;

/// Searches for counterexamples to randomized facility-location mechanisms, and verifies them exactly.
#[derive(Parser)]
#[command(name = "gainsay", version, after_help = "Example:\n  gainsay check gap-product -k 4")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log what is going on to standard error; twice for more
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {}

fn run(command: Command) -> anyhow::Result<Status> {
    match command {}
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    output::start_logging(cli.verbose);
    match run(cli.command) {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) => {
            output::note(&format!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}
