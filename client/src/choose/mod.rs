//! `edclient choose`.

mod filter;
mod items;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStrExt;
use std::process::ExitCode;
use std::sync::Arc;

use editd::Editor;

use self::filter::Filter;
use self::items::Items;
use crate::failure::{Failure, NOTHING, Outcome};
use crate::prompt::Manner;
use crate::readline::pass_on_interrupt;
use crate::words;

#[derive(clap::Args)]
pub struct Arguments {
    /// The items [default: the lines of stdin]
    #[arg(value_name = "ITEM")]
    items: Vec<OsString>,
    /// The prompt
    #[arg(short, long, value_name = "TEXT", default_value = "> ", allow_hyphen_values = true, value_parser = words::text())]
    prompt: String,
    /// Let Tab mark several items, and print one on each line
    #[arg(short, long)]
    multi: bool,
    #[command(flatten)]
    manner: Manner,
}

pub fn run(arguments: Arguments) -> Outcome {
    let items_are_piped = arguments.items.is_empty();
    let items = match items_are_piped {
        true if io::stdin().is_terminal() => return Err(Failure::usage("name the items, or pipe them in; see --help")),
        true => Items::read(io::stdin().lock()).map_err(Failure::new)?,
        false => Items::new(arguments.items.iter().map(|item| item.as_bytes())),
    };
    if items.is_empty() {
        return Err(Failure::no_match("there is nothing to choose from"));
    }
    let builder = arguments.manner.builder().no_history();
    let mut editor = if items_are_piped { builder.tty(true) } else { builder }.build()?;
    let items = Arc::new(items);
    let ids = if editor.input().is_terminal() {
        let mut filter = Filter::new(items.clone());
        let page = move |query: &str, offset: u64, count: u32| filter.page(query, offset as usize, count as usize);
        let chosen = editor.choose(arguments.manner.options(&arguments.prompt), arguments.multi, page);
        pass_on_interrupt(chosen, &editor)?.into_iter().map(|id| id as usize).collect()
    } else {
        read_answer(&mut editor, &arguments, &items)?
    };
    words::write_out(&ids.iter().flat_map(|&id| [items.bytes(id), b"\n"]).collect::<Vec<_>>().concat())?;
    Ok(if ids.is_empty() { NOTHING.into() } else { ExitCode::SUCCESS })
}

/// A piped line that is one of the items; with `--multi`, it may instead be several as quoted words.
fn read_answer(editor: &mut Editor, arguments: &Arguments, items: &Items) -> Result<Vec<usize>, Failure> {
    let line = editor.readline(arguments.manner.options(&arguments.prompt))?;
    let is_several = arguments.multi && items.position(&line).is_none();
    let answers = if is_several { editd_tokenizer::split_entered(&line).argv } else { vec![line] };
    let find = |answer: &String| {
        items.position(answer).ok_or_else(|| Failure::no_match("the line on stdin is not one of the items"))
    };
    answers.iter().map(find).collect()
}
