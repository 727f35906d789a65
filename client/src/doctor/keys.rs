//! The checks of the files that bind keys.

use std::{env, io};

use editd::session::Session;
use editd::{Error, inputrc};
use editd_protocol::{Keys, Setting};
use editd_sys::paths;

use super::Finding::{self, Fine, Problem};
use super::problems_or;

pub fn editrc() -> Vec<Finding> {
    let absent = || vec![Fine("there is none, and none is needed".into())];
    let Some(path) = paths::editrc_file() else { return absent() };
    let mut session = Session::new("edclient");
    match session.source(&path) {
        Ok(report) => problems_or(report.errors, format!("{} has no mistakes", path.display())),
        Err(Error::Io(error)) if error.kind() == io::ErrorKind::NotFound => match env::var_os("EDITRC") {
            Some(_) => {
                vec![Problem(format!("EDITRC names {}, which does not exist; correct or unset it", path.display()))]
            }
            None => absent(),
        },
        Err(error) => vec![Problem(error.to_string())],
    }
}

/// Says nothing to a user who has no inputrc.
pub fn inputrc() -> Vec<Finding> {
    let is_named = paths::variable("INPUTRC").is_some();
    let Some(path) = inputrc::own_path().filter(|path| is_named || path.exists()) else { return Vec::new() };
    if !path.exists() {
        return vec![Problem(format!("INPUTRC names {}, which does not exist; correct or unset it", path.display()))];
    }
    let mut session = Session::new("edclient");
    session.configure(Setting::Keys(Keys::Readline));
    match inputrc::read(&path).map_err(Error::Io).and_then(|files| session.source_inputrc(files)) {
        Ok(report) => problems_or(report.errors, format!("{} has no mistakes", path.display())),
        Err(error) => vec![Problem(error.to_string())],
    }
}
