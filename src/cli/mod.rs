//! The command line: arguments in, a document out, and an exit status.

mod answer;
mod args;
mod balance;
mod commands;
mod compare;
mod cost;
mod flags;
mod inspect;
mod members;
mod mortality;
mod output;
mod plot;
mod progress;
mod records;
mod register;
mod report;
mod run;
mod setup;
mod simulate;
mod statement;
mod studies;
mod value;
mod write;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use crate::data::Files;
use crate::error::ErrorKind;

/// The exit status for a question that has no answer.
const NO_SOLUTION: u8 = 3;

/// Runs the `ndcsim` program on the process's arguments.
pub fn main() -> ExitCode {
    let arguments = args::Arguments::parse();
    if let Some(threads) = arguments.threads {
        crate::parallel::start_with(threads);
    }
    let files = Files::default();
    let outcome = output::Destination::new(&arguments.output).and_then(|destination| {
        let plot = plot::Plot::new(&arguments.output)?;
        let mut answer = commands::answer(arguments.command, &destination, &files)?;
        let typed: Vec<String> =
            std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
        if destination.has_audit_trail() {
            answer.document.sign(&typed, &files);
        }
        plot.map_or(Ok(()), |plot| plot.write(&answer.document, &files))?;
        destination.write(&answer.document, &files)?;
        // The process is about to end, and freeing a large document piece by piece only delays that.
        std::mem::forget(answer.document);
        Ok(answer.is_solved)
    });
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(NO_SOLUTION),
        Err(error) => {
            // With stderr closed there is nowhere left to complain.
            let _ = writeln!(anstream::stderr(), "{}", error.render(true));
            ExitCode::from(match error.kind() {
                ErrorKind::Input => 2,
                ErrorKind::NoSolution => NO_SOLUTION,
                ErrorKind::Output => 1,
            })
        }
    }
}
