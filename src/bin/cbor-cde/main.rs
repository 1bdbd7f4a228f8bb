//! `cbor-cde`: what is in this CBOR, and why is it not deterministic?

#![forbid(unsafe_code)]

mod args;
mod dump;
mod encode;
mod failure;
mod hex;
mod hint;
mod input;
mod json;
mod output;
mod progress;
mod text;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use serde_cbor_core::diag::Notation;
use serde_cbor_core::{Options, Value};

use crate::args::{Cli, Command, Files, Format, Spelling};
use crate::failure::Failure;
use crate::input::{Input, Item};
use crate::output::Output;

/// Enough for any build, debug builds too.
const STACK_PER_LEVEL: usize = 8 << 10;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let stack = (2 << 20) + cli.depth() * STACK_PER_LEVEL;
    let status = match std::thread::Builder::new().stack_size(stack).spawn(move || run(&cli)) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => {
            Failure::Usage(format!("no room for the stack that this --max-depth needs: {error}"))
                .report()
        }
    };
    ExitCode::from(status)
}

fn run(cli: &Cli) -> u8 {
    let result = match &cli.command {
        Command::Check { files, input } => return check_all(cli, files, input.format),
        Command::Canon { files, input, output } => canon(cli, files, input.format, output.format),
        Command::Show { files, input, annotate, embedded, json } => {
            let notation =
                Notation::with_options(cli.options()).indented(!cli.seq).embedded(*embedded);
            show(cli, files, input.format, notation, *annotate, *json)
        }
        Command::Encode { files, output, exact } => encode::run(cli, files, output.format, *exact),
    };
    result.map_or_else(Failure::report, |()| 0)
}

/// Checks every file, and gives the worst status.
fn check_all(cli: &Cli, files: &[PathBuf], format: Option<Spelling>) -> u8 {
    let standard_input = [PathBuf::from("-")];
    let files = if files.is_empty() { &standard_input } else { files };
    files
        .iter()
        .map(|file| check(cli, file, format).map_or_else(Failure::report, |()| 0))
        .max()
        .unwrap_or(0)
}

fn check(cli: &Cli, file: &Path, format: Option<Spelling>) -> Result<(), Failure> {
    let options = cli.options();
    let (mut input, mut output) = (Input::open(file, true)?, Output::for_text(Path::new("-"))?);
    input.each_item(cli, format, &mut output, |item, _| {
        options.validate(item.bytes).map_err(|error| item.fault(&error))
    })?;
    let verdict = format!("{}: ok", input.name);
    // Wipes the line of progress.
    drop(input);
    output.line(&verdict)?;
    output.finish()
}

fn canon(cli: &Cli, files: &Files, from: Option<Spelling>, to: Format) -> Result<(), Failure> {
    let options = cli.options();
    let mut output = Output::for_cbor(&files.output, to)?;
    Input::open(&files.file, !output.is_terminal())?.each_item(
        cli,
        from,
        &mut output,
        |item, output| {
            output.item(&options.canonicalize(item.bytes).map_err(|error| item.fault(&error))?)
        },
    )?;
    output.finish()
}

fn show(
    cli: &Cli,
    files: &Files,
    format: Option<Spelling>,
    notation: Notation,
    annotates: bool,
    is_json: bool,
) -> Result<(), Failure> {
    let options = cli.options();
    let mut output = Output::for_text(&files.output)?;
    let mut text = String::new();
    let mut input = Input::open(&files.file, !output.is_terminal())?;
    if format.is_none() {
        input.refuse_text(cli)?;
    }
    input.each_item(cli, format, &mut output, |item, output| {
        text.clear();
        let result = if is_json {
            show_json(item, cli.depth(), &mut text)
        } else if annotates {
            notation.annotate(item.bytes, &mut text).map_err(|error| item.fault(&error))
        } else {
            notation.print(item.bytes, &mut text).map_err(|error| item.fault(&error))
        };
        if !text.is_empty() {
            output.line(text.trim_end())?;
        }
        result?;
        cli.profile
            .map_or(Ok(()), |_| options.validate(item.bytes))
            .map_err(|error| item.fault(&error))
    })?;
    output.finish()
}

fn show_json(item: &Item<'_>, depth: usize, text: &mut String) -> Result<(), Failure> {
    let value: Value = Options::GENERAL
        .max_depth(depth)
        .from_slice(item.bytes)
        .map_err(|error| item.fault(&error))?;
    *text = json::convert(&value).map_err(|message| item.refusal(&message))?;
    Ok(())
}
