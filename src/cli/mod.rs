//! The command line: arguments, messages and exit codes.

#[macro_use]
mod terminal;

mod arguments;
mod bench;
mod compare;
mod guess;
mod init;
mod inspect;
mod plot;
mod progress;
mod run;
mod shaders;
mod signals;
mod sweep;
mod verify;

use crate::backend::communicator::Communicator;
use crate::backend::launch::with_communicator;
use crate::error::{Error, ErrorKind, Result};
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

const FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const DIVERGED: u8 = 3;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    ExitCode::from(run_command(std::env::args_os().collect()))
}

/// The first word is the program's name. It gives the exit code.
pub fn run_command(words: Vec<OsString>) -> u8 {
    with_communicator(|world| parse_and_execute(words, world))
        .unwrap_or_else(|error| report(&error, &Communicator::default()))
}

/// Prints an error once for all ranks, and gives its exit code.
fn report(error: &Error, world: &Communicator) -> u8 {
    if world.leads() {
        _ = writeln!(std::io::stderr(), "error: {error}");
    }
    match error.kind() {
        ErrorKind::Input => BAD_INPUT,
        ErrorKind::Diverged => DIVERGED,
        ErrorKind::Other => FAILED,
    }
}

fn parse_and_execute(words: Vec<OsString>, world: &Communicator) -> u8 {
    match Arguments::try_parse_from(words) {
        Ok(arguments) => execute(arguments.command, world).map_or_else(|error| report(&error, world), |()| 0),
        Err(usage) => {
            if world.leads() {
                _ = usage.print();
            }
            if usage.use_stderr() { BAD_INPUT } else { 0 }
        }
    }
}

fn execute(command: Command, world: &Communicator) -> Result<()> {
    match command {
        Command::Run(arguments) => run::run(&arguments, world)?,
        Command::Sweep(arguments) => sweep::sweep(&arguments, world)?,
        _ if !world.leads() => {}
        Command::Compare(arguments) => compare::compare(&arguments)?,
        Command::Check { case, device, quiet } => inspect::check(&case, &device, quiet)?,
        Command::Mesh(arguments) => inspect::mesh(&arguments)?,
        Command::Verify(arguments) => verify::verify(&arguments)?,
        Command::Bench(arguments) => bench::bench(&arguments)?,
        Command::Shaders(arguments) => shaders::shaders(&arguments)?,
        Command::Devices => inspect::devices(),
        Command::Init { source, output } => init::init(source.as_deref(), output)?,
        Command::Plot(arguments) => plot::plot(&arguments)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "cgks", &mut script);
            say!("{}", String::from_utf8_lossy(&script));
        }
    }
    Ok(())
}
