//! `edclient completions` and `edclient man`, both made from the definitions of the command line.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::failure::Outcome;

const CLOSING_SECTIONS: &str = r#".SH ENVIRONMENT
.TP
.B EDITD_SOCKET
The daemon's socket. By default $XDG_RUNTIME_DIR/editd/socket, or else /tmp/editd\-UID/socket.
.TP
.B EDITD_DATA_DIR
The folder of the history database and the log. By default $XDG_DATA_HOME/editd.
.TP
.B EDITRC
The file of key bindings. By default ~/.editrc.
.TP
.B INPUTRC
The same for readline's keys. By default ~/.inputrc, or else /etc/inputrc.
.TP
.B NO_COLOR
Turns colours off.
.SH FILES
.TP
.I ~/.config/editd/config.toml
The daemon's settings; none is required.
.SH "SEE ALSO"
.BR editline (7),
.BR editrc (5)
"#;

#[derive(clap::Args)]
pub struct CompletionArguments {
    /// The shell that will load them
    shell: Shell,
}

pub fn print_completions(arguments: CompletionArguments, mut command: Command) -> Outcome {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "edclient", &mut script);
    io::stdout().write_all(&script)?;
    Ok(ExitCode::SUCCESS)
}

/// One page, with a subsection for each command.
pub fn print_man_page(command: Command) -> Outcome {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    page.extend(b".SH COMMANDS\n");
    describe_commands(&command, &mut page)?;
    let statuses = crate::failure::STATUS_HELP.trim_start_matches("Exit status: ");
    write!(page, ".SH \"EXIT STATUS\"\n{statuses}\n{CLOSING_SECTIONS}")?;
    io::stdout().write_all(&page)?;
    Ok(ExitCode::SUCCESS)
}

fn describe_commands(parent: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    for command in parent.get_subcommands().filter(|command| !command.is_hide_set()) {
        if command.has_subcommands() {
            describe_commands(command, page)?;
            continue;
        }
        writeln!(page, ".SS \"{}\"", command.get_bin_name().unwrap_or_default())?;
        let (man, mut sections) = (Man::new(command.clone().mut_arg("help", |help| help.hide(true))), Vec::new());
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        for line in sections.split_inclusive(|&byte| byte == b'\n') {
            page.extend(if line.starts_with(b".SH") { b".PP\n" } else { line });
        }
    }
    Ok(())
}
