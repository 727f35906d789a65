//! Whether history sync works.

use super::Finding::{self, Fine, Problem};
use crate::sync::{Health, Machine};

pub fn sync() -> Vec<Finding> {
    // The daemon's own check says why there is none here to ask.
    let Ok(mut machine) = Machine::find() else { return Vec::new() };
    vec![match Health::of(&mut machine) {
        None => Fine("it is off, and nothing uses the network".into()),
        Some(Health { fault: Some(fault), .. }) => Problem(fault),
        Some(health) => Fine(format!("through {}; last success: {}", health.store, health.last_success())),
    }]
}
