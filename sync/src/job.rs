//! What `edclient sync` asks of `editd-sync`, and hears back. Each is one line of JSON on a pipe, since arguments are
//! public. Both programs come from one build, so these may change freely.

use serde::{Deserialize, Serialize};

use crate::address::Address;
use crate::status::{Progress, Summary};

#[derive(Serialize, Deserialize)]
pub enum Job {
    /// With no address, the present one.
    Setup {
        address: Option<Address>,
        new_key: bool,
    },
    /// An address replaces the invitation's.
    Join {
        invitation: String,
        address: Option<Address>,
    },
    Invite,
    /// A `patient` round sits out a passing fault.
    Round {
        patient: bool,
    },
    /// Reads every segment, removes those that are damaged, and sends again what they held.
    Repair,
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    Invitation(String),
    /// The settings are saved, and the daemon has started its syncer.
    Configured,
    Progress(Progress),
    Warning(String),
    /// These two are last.
    Done(Summary),
    Failed(String),
}
