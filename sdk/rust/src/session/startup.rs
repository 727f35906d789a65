//! Whose keys an editor has, and the user's start-up file that goes with them.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use editd_protocol::{ErrorKind, Event, InputrcFile, Keys, Request, Setting};
use editd_sys::paths;

use super::{Report, Session};
use crate::{Error, Result, inputrc};

/// The two steps of setting an editor up, each taken once. The program's own bindings belong between them.
#[derive(Debug, Default)]
pub struct Startup {
    /// The program's choice.
    pub keys: Option<Keys>,
    /// The program's file or none, in place of the user's. Naming one chooses libedit's keys, unless `keys` is set.
    pub editrc: Option<Option<PathBuf>>,
    chosen: Option<Keys>,
    has_run_file: bool,
}

impl Startup {
    pub fn choose_keys(&mut self, session: &mut Session) -> Result<Keys> {
        if let Some(chosen) = self.chosen {
            return Ok(chosen);
        }
        let asked = self.keys.or(self.editrc.as_ref().map(|_| Keys::Libedit));
        let reply = (asked != Some(Keys::Libedit))
            .then(|| session.call(&Request::GetKeys, |event| matches!(event, Event::Keys(_))));
        let chosen = match reply {
            Some(Ok(Event::Keys(configured))) => inputrc::choose(asked, configured),
            Some(Err(Error::Refused { kind: ErrorKind::Unsupported, .. })) if asked.is_some() => {
                session.warn("the running daemon is too old for readline's keys; run `edclient daemon restart`");
                Keys::Libedit
            }
            None | Some(Ok(_) | Err(Error::Refused { .. })) => Keys::Libedit,
            Some(Err(error)) => return Err(error),
        };
        if chosen == Keys::Readline {
            session.configure(Setting::Keys(chosen));
        }
        Ok(*self.chosen.insert(chosen))
    }

    pub fn run_file(&mut self, session: &mut Session) -> Result<()> {
        match (self.choose_keys(session)?, self.editrc.clone()) {
            _ if self.has_run_file => {}
            (_, Some(None)) => {}
            (Keys::Readline, _) => inputrc::path().map_or(Ok(()), |path| session.load_inputrc(&path))?,
            (Keys::Libedit, own) => {
                own.flatten().or_else(paths::editrc_file).map_or(Ok(()), |path| session.load_editrc(&path))?
            }
        }
        self.has_run_file = true;
        Ok(())
    }
}

impl Session {
    /// Runs the user's editrc, if there is one. What it prints and what is wrong with it go to stderr.
    pub fn load_editrc(&mut self, path: &Path) -> Result<()> {
        let report = self.source(path);
        self.show_report(report)
    }

    /// The same for an inputrc, under readline's keys.
    pub fn load_inputrc(&mut self, path: &Path) -> Result<()> {
        let report = inputrc::read(path).map_err(Error::Io).and_then(|files| self.source_inputrc(files));
        self.show_report(report)
    }

    /// Runs what [`inputrc::read`] gave.
    pub fn source_inputrc(&mut self, files: Vec<InputrcFile>) -> Result<Report> {
        let request = Request::Inputrc(files);
        let report = self.report(&request)?;
        self.setup.remember(request);
        Ok(report)
    }

    fn show_report(&mut self, report: Result<Report>) -> Result<()> {
        match report {
            Ok(report) => {
                match &mut self.warnings {
                    Some(kept) => kept.extend(report.output.lines().map(String::from)),
                    None => drop(io::stderr().write_all(report.output.as_bytes())),
                }
                report.errors.iter().for_each(|error| self.warn(error));
            }
            Err(Error::Io(error)) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
            }
            Err(error @ (Error::Io(_) | Error::Refused { .. })) => self.warn(&error.to_string()),
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
