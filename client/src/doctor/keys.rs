//! The checks of the files that bind keys.

use std::{env, io};

use editd::Error;
use editd::session::Session;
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
