//! Menu completion: each press puts the next match in the line.

use std::ffi::c_int;

use super::commands::ran_last;
use super::insert::{self, Extent};
use super::listing;
use super::matches::{self, MENU, Matches, rl_completion_invoking_key};
use crate::readline::cells::Global;
use crate::readline::editor::display::rl_ding;
use crate::readline::editor::settings;
use crate::readline::variables::Command;

/// With the number of the match that is in the line, or 0 for what they have in common.
static OPEN: Global<Option<(Matches, usize)>> = Global::new();

fn step(count: c_int, key: c_int, returns_to_typed: bool) -> c_int {
    rl_completion_invoking_key.set(key);
    let commands: [Command; 3] = [rl_menu_complete, rl_backward_menu_complete, rl_old_menu_complete];
    let open = OPEN.with(Option::take).filter(|_| commands.into_iter().any(ran_last));
    let Some((mut matches, shown)) = open.or_else(|| begin(returns_to_typed)) else { return 0 };
    let shown = (shown as i64 + i64::from(count)).rem_euclid(matches.choices.len() as i64 + 1) as usize;
    if let Some(choice) = shown.checked_sub(1).map(|index| &matches.choices[index]) {
        insert::replace(&mut matches.word, choice, Extent::Whole);
        insert::finish(&matches.word, choice);
    } else {
        rl_ding();
        let text = if returns_to_typed { matches.word.text.clone() } else { matches.common.clone() };
        insert::replace(&mut matches.word, &text, Extent::Start);
    }
    OPEN.with(|open| *open = Some((matches, shown)));
    0
}

/// `None` when this press has nothing more to do.
fn begin(is_plain: bool) -> Option<(Matches, usize)> {
    let Some(mut matches) = matches::find(MENU) else {
        rl_ding();
        return None;
    };
    let extent = if matches.choices.is_empty() { Extent::Whole } else { Extent::Start };
    if !matches.common.is_empty() && (!is_plain || extent == Extent::Whole) {
        insert::replace(&mut matches.word, &matches.common, extent);
    }
    if extent == Extent::Whole {
        insert::finish(&matches.word, &matches.common);
        return None;
    }
    if settings::is_on("show-all-if-ambiguous") {
        listing::show(&matches);
        if listing::is_too_long_to_show_unasked(&matches) {
            return None;
        }
    }
    if !is_plain && settings::is_on("menu-complete-display-prefix") {
        OPEN.with(|open| *open = Some((matches, 0)));
        return None;
    }
    Some((matches, 0))
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_menu_complete(count: c_int, key: c_int) -> c_int {
    step(count, key, false)
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_backward_menu_complete(count: c_int, key: c_int) -> c_int {
    step(count.saturating_neg(), key, false)
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_old_menu_complete(count: c_int, key: c_int) -> c_int {
    step(count, key, true)
}
