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
const WARNED: u8 = 4;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    ExitCode::from(run_command(std::env::args_os().collect()))
}

/// Runs a command line, whose first word is the program's name, and returns the exit code.
pub fn run_command(words: Vec<OsString>) -> u8 {
    let alone = Communicator::default();
    let command = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments.command,
        Err(usage) => {
            _ = usage.print();
            return if usage.use_stderr() { BAD_INPUT } else { 0 };
        }
    };
    // Only runs are shared among MPI ranks. Any other command may be one task's own, so it must not wait for the rest.
    let Some(job) = command.shared_job() else { return conclude(command, &alone) };
    let joined = with_communicator(&job, |world, warning| {
        if world.leads() {
            terminal::warn(warning.as_slice());
        }
        conclude(command, world)
    });
    joined.unwrap_or_else(|error| report(&error, &alone))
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

/// Executes a command, and gives its exit code.
fn conclude(command: Command, world: &Communicator) -> u8 {
    execute(command, world).unwrap_or_else(|error| report(&error, world))
}

/// The exit code of a command that has succeeded with so many warnings. Only the leading rank knows them all.
fn verdict(warnings: usize, strict: bool, world: &Communicator) -> u8 {
    let warnings = world.all_gather(&[warnings])[0];
    if !strict || warnings == 0 {
        return 0;
    }
    let counted = if warnings == 1 { "was a warning".to_owned() } else { format!("were {warnings} warnings") };
    report(&Error::other(format!("there {counted}, and --strict allows none")), world);
    WARNED
}

fn execute(command: Command, world: &Communicator) -> Result<u8> {
    match command {
        Command::Run(arguments) => return Ok(verdict(run::run(&arguments, world)?, arguments.strict, world)),
        Command::Sweep(arguments) => return Ok(verdict(sweep::sweep(&arguments, world)?, arguments.run.strict, world)),
        Command::Check { case, device, quiet, strict } => {
            return Ok(verdict(inspect::check(&case, &device, quiet)?, strict, world));
        }
        Command::Compare(arguments) => compare::compare(&arguments)?,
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
    Ok(0)
}
