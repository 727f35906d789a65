//! `edclient setup`: imports the old history and adds the hook to the shell's start-up file, or takes the hook out.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use editd_text::harmless;

use crate::failure::{Failure, NOTHING, Outcome};
use crate::question::confirm;
use crate::startup_file::{self, Shell};
use crate::words;

/// Ends the line that `setup` adds, so that `--undo` removes no other.
const MARK: &str = "  # added by edclient setup";

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell to set up [default: $SHELL]
    #[arg(long)]
    shell: Option<Shell>,
    /// Take the hook out of the start-up file again; the history stays
    #[arg(long)]
    undo: bool,
    /// Do not offer to import the old history
    #[arg(long, conflicts_with = "undo")]
    no_import: bool,
    /// Show what would change, and change nothing
    #[arg(short = 'n', long, conflicts_with = "yes")]
    dry_run: bool,
    /// Go ahead without asking
    #[arg(short, long)]
    yes: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    let unknown = || Failure::usage("SHELL is not bash, zsh or fish; name one of them with --shell");
    let shell = arguments.shell.or_else(Shell::of_user).ok_or_else(unknown)?;
    let file = shell.startup_file().ok_or_else(|| Failure::new("HOME is not set, so there is no start-up file"))?;
    if arguments.undo {
        arguments.remove_hook(&file)?;
    } else {
        // A file that cannot be read is reported before anything has changed.
        read(&file)?;
        let executable = executable()?;
        let imported = if arguments.no_import { Ok(()) } else { arguments.import(&executable) };
        arguments.add_hook(shell, &file, &executable)?;
        imported?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Arguments {
    fn agrees(&self, question: &str) -> Result<bool, Failure> {
        Ok(!self.dry_run && (self.yes || confirm(question)?))
    }

    fn import(&self, executable: &Path) -> Result<(), Failure> {
        let mut command = Command::new(executable);
        command.args(["history", "import"]).args(self.yes.then_some("--yes"));
        // With nobody to ask, it only lists the files.
        let status = command.stdin(if self.dry_run { Stdio::null() } else { Stdio::inherit() }).status()?;
        match status.code() {
            Some(code) if code <= NOTHING.into() => Ok(()),
            _ => Err(Failure::new("not all of the old history was imported; `edclient history import` tries again")),
        }
    }

    fn add_hook(&self, shell: Shell, file: &Path, executable: &Path) -> Result<(), Failure> {
        if let Some(number) = startup_file::find_hook(&read(file)?) {
            return say(&format!("Line {number} of {} already loads the hook.", file.display()));
        }
        let unusable = || Failure::new(format!("the path {executable:?} cannot be written in a start-up file"));
        let path = executable.to_str().filter(|path| !path.contains(char::is_control)).ok_or_else(unusable)?;
        let line = shell.hook_line(path) + MARK;
        say(&format!("This line, at the end of {}, gives {} the shared history:", file.display(), shell.name()))?;
        say(&format!("    {line}"))?;
        if !self.agrees("Add it?")? {
            return say("It was not added.");
        }
        let separator = if read(file)?.last().is_some_and(|&byte| byte != b'\n') { "\n" } else { "" };
        let append = || {
            file.parent().map_or(Ok(()), fs::create_dir_all)?;
            File::options().append(true).create(true).open(file)?.write_all(format!("{separator}{line}\n").as_bytes())
        };
        append().map_err(|error| cannot("change", file, &error))?;
        say(&format!("Added. Run `exec {}` in each open terminal; `edclient setup --undo` takes it out.", shell.name()))
    }

    fn remove_hook(&self, file: &Path) -> Result<(), Failure> {
        let contents = read(file)?;
        let (ours, kept) = split_off_ours(&contents);
        if !ours.is_empty() {
            say(&format!("Setup added this to {}:", file.display()))?;
            ours.iter().try_for_each(|line| say(&format!("    {}", String::from_utf8_lossy(line).trim_end())))?;
            if !self.agrees("Remove it?")? {
                return say("It was not removed.");
            }
            // The file may have been edited while the question was open.
            replace(file, &split_off_ours(&read(file)?).1).map_err(|error| cannot("change", file, &error))?;
            say("Removed. New shells will not load the hook. Your history stays in editd's data folder.")?;
        }
        match startup_file::find_hook(&kept) {
            Some(number) => {
                say(&format!("Line {number} of {} loads the hook; it is yours, so it stays.", file.display()))
            }
            None if ours.is_empty() => say(&format!("{} does not load the hook.", file.display())),
            None => Ok(()),
        }
    }
}

/// The lines that `setup` added, and the file without them.
fn split_off_ours(contents: &[u8]) -> (Vec<&[u8]>, Vec<u8>) {
    let lines = contents.split_inclusive(|&byte| byte == b'\n');
    let (ours, kept): (_, Vec<_>) = lines.partition(|line| line.trim_ascii_end().ends_with(MARK.as_bytes()));
    (ours, kept.concat())
}

/// This program, under its name on `PATH` if it has one: that name outlasts an upgrade.
fn executable() -> Result<PathBuf, Failure> {
    let own = editd::daemon::own_executable().ok_or_else(|| Failure::new("cannot find the path of edclient"))?;
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut names = std::env::split_paths(&path).map(|folder| folder.join("edclient"));
    Ok(names.find(|name| name.is_absolute() && name.canonicalize().is_ok_and(|real| real == own)).unwrap_or(own))
}

/// Replaces the file in one step, behind any symbolic link, with its owner and mode.
fn replace(file: &Path, contents: &[u8]) -> io::Result<()> {
    let real = file.canonicalize()?;
    let (before, temporary) = (real.metadata()?, real.with_extension(format!("editd-{}", std::process::id())));
    let mut new = File::create_new(&temporary)?;
    let mut fill = || {
        new.set_permissions(before.permissions())?;
        fchown(&new, Some(before.uid()), Some(before.gid()))?;
        new.write_all(contents)?;
        new.sync_all()?;
        fs::rename(&temporary, &real)
    };
    fill().inspect_err(|_| drop(fs::remove_file(&temporary)))
}

fn read(file: &Path) -> Result<Vec<u8>, Failure> {
    startup_file::read(file).map_err(|error| cannot("read", file, &error))
}

fn cannot(verb: &str, file: &Path, error: &io::Error) -> Failure {
    Failure::new(format!("cannot {verb} {}: {error}", file.display()))
}

fn say(line: &str) -> Result<(), Failure> {
    Ok(words::print(&format!("{}\n", harmless(line)))?)
}
