//! `edclient tokenize`.

use std::process::ExitCode;

use editd::TokenStatus;
use editd_protocol::limits::TOKENIZE_BYTES;
use editd_text::Charset;

use crate::failure::{Failure, NOTHING, Outcome, warn};
use crate::words::{self, Format};

#[derive(clap::Args)]
pub struct Arguments {
    /// How to print the words; json adds the status and the cursor's place
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The characters that separate words [default: space, tab and newline]
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = words::text())]
    ifs: Option<String>,
    /// The cursor's place in the text, in characters [default: the end]
    #[arg(long, value_name = "N")]
    cursor: Option<usize>,
    /// The text to split [default: stdin]
    #[arg(value_parser = words::text())]
    text: Option<String>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let text = arguments.text.map_or_else(read_stdin, Ok)?;
    let tokens = editd::tokenize(&text, arguments.ifs.as_deref(), arguments.cursor);
    let is_complete = tokens.status == TokenStatus::Complete;
    if arguments.format == Format::Json {
        words::print_json(&serde_json::json!({
            "status": tokens.status.name(),
            "argv": tokens.argv,
            "cursor_word": tokens.cursor_word,
            "cursor_offset": tokens.cursor_offset,
        }))?;
    } else if is_complete {
        arguments.format.print(&tokens.argv)?;
    } else {
        warn(format!("the line is incomplete: {}", tokens.status.name()));
    }
    Ok(if is_complete { ExitCode::SUCCESS } else { NOTHING.into() })
}

fn read_stdin() -> Result<String, Failure> {
    let too_long = || Failure::new(format!("the text is longer than the limit of {} MiB", TOKENIZE_BYTES >> 20));
    let bytes = words::read_stdin(TOKENIZE_BYTES)?.ok_or_else(too_long)?;
    Ok(Charset::from_env().decode_file(&bytes))
}
