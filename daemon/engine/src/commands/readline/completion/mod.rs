//! Each kind of completion, over the program's candidates.

mod listing;

use std::mem;

use editd_protocol::Candidate;

use super::edit::{self, done_if};
use super::text::self_insert;
use crate::command::{CommandResult, Context, Effect, Stop};
use crate::completion::{Folding, Match, Matches};
use crate::state::{Series, Variable};

/// Asks for candidates, and goes on with those that match.
fn with_matches(
    context: &mut Context<'_>,
    then: impl FnOnce(&mut Context<'_>, Matches) -> CommandResult + Send + 'static,
) -> CommandResult {
    done_if(context.options.complete && !context.options.secret)?;
    let take = move |context: &mut Context<'_>, start, candidates: Vec<Candidate>| {
        let is_on = |variable| context.variables.is_on(variable);
        let folding = match (is_on(Variable::CompletionIgnoreCase), is_on(Variable::CompletionMapCase)) {
            (false, _) => Folding::Exact,
            (true, false) => Folding::Case,
            (true, true) => Folding::CaseAndHyphens,
        };
        let hidden = is_on(Variable::MatchHiddenFiles);
        let matches = Matches::new(
            context.text(),
            context.cursor(),
            start,
            candidates,
            (context.options.matching, folding),
            hidden,
        );
        then(context, matches.ok_or(Stop::Bell)?)
    };
    Effect::Complete(Box::new(take)).into()
}

/// Completes as far as the matches agree. Again, with nothing to add, it lists them.
pub fn complete(context: &mut Context<'_>) -> CommandResult {
    if context.variables.is_on(Variable::DisableCompletion) {
        return self_insert(context);
    }
    if matches!(context.line.readline.series, Series::Ambiguous) {
        return list(context);
    }
    with_matches(context, |context, matches| {
        if let [only] = &matches.items[..] {
            return finish(context, &matches, only);
        }
        let adds = matches.common != matches.typed();
        put(context, &matches, &matches.common)?;
        if !adds {
            context.line.readline.series = Series::Ambiguous;
        }
        let is_on = |variable| context.variables.is_on(variable);
        if is_on(Variable::ShowAllIfAmbiguous) || is_on(Variable::ShowAllIfUnmodified) && !adds {
            return listing::show(context, &matches);
        }
        done_if(context.is_vi() || is_on(Variable::ShowAllIfUnmodified))
    })
}

pub fn list(context: &mut Context<'_>) -> CommandResult {
    with_matches(context, |context, matches| listing::show(context, &matches))
}

pub fn insert_all(context: &mut Context<'_>) -> CommandResult {
    with_matches(context, |context, matches| {
        let (range, _) = matches.edit("", context.cursor());
        let words = matches.items.iter().map(|item| matches.edit(&item.text, context.cursor()).1 + " ");
        edit::replace(context, range, &words.collect::<String>())
    })
}

fn put(context: &mut Context<'_>, matches: &Matches, text: &str) -> CommandResult {
    let (mut range, text) = matches.edit(text, context.cursor());
    if context.variables.is_on(Variable::SkipCompletedText) {
        let added = text.get(range.len()..).unwrap_or_default();
        let there = added.chars().zip(context.text()[range.end..].chars()).take_while(|(one, other)| one == other);
        range.end += there.map(|(character, _)| character.len_utf8()).sum::<usize>();
    }
    edit::replace(context, range, &text)
}

/// Puts in a whole match, and then a folder's slash, or at the end of the line the closing quote or a space.
fn finish(context: &mut Context<'_>, matches: &Matches, item: &Match) -> CommandResult {
    put(context, matches, &item.text)?;
    let following = context.text()[context.cursor()..].chars().next();
    let closer = match following {
        Some('/') if item.is_folder => None,
        _ if item.is_folder => context.variables.is_on(Variable::MarkDirectories).then_some('/'),
        None if !item.is_partial && !item.text.ends_with(' ') => matches.quote.or(Some(' ')),
        _ => None,
    };
    edit::insert(context, &closer.map(String::from).unwrap_or_default())
}

/// Puts in one match after another; after the last comes what they have in common.
pub fn menu(context: &mut Context<'_>, sign: isize) -> CommandResult {
    let count = sign * context.argument();
    if let Series::Menu { matches, step } = mem::take(&mut context.line.readline.series) {
        return go_round(context, matches, step, count);
    }
    with_matches(context, move |context, matches| {
        if let [only] = &matches.items[..] {
            return finish(context, &matches, only);
        }
        let lists = context.variables.is_on(Variable::ShowAllIfAmbiguous);
        let listed = lists.then(|| listing::show(context, &matches));
        let count = if context.variables.is_on(Variable::MenuCompleteDisplayPrefix) { 0 } else { count };
        let result = go_round(context, Box::new(matches), 0, count);
        listed.unwrap_or(result)
    })
}

fn go_round(context: &mut Context<'_>, matches: Box<Matches>, from: usize, count: isize) -> CommandResult {
    let step = (from as isize + count).rem_euclid(matches.items.len() as isize + 1).unsigned_abs();
    match step.checked_sub(1) {
        Some(index) => finish(context, &matches, &matches.items[index])?,
        None => put(context, &matches, &matches.common)?,
    };
    context.line.readline.series = Series::Menu { matches, step };
    done_if(step > 0)
}
