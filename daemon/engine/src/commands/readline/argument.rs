//! The numeric argument before a command. Once it has begun, plain digits add to it.

use super::{DIGIT_ARGUMENT, UNIVERSAL_ARGUMENT, VI_ARG_DIGIT};
use crate::command::{
    Command, CommandResult, Context, Effect, Flow, Modal, ModalKey, ModalKind, Overlay, Response, Stop,
};
use crate::input::Key;
use crate::limits::REPEAT_COUNT;

#[derive(Default)]
struct Argument {
    digits: Option<usize>,
    /// How often `universal-argument` has multiplied by four.
    fours: u32,
    negative: bool,
}

pub fn starts(command: &Command) -> bool {
    [&DIGIT_ARGUMENT, &UNIVERSAL_ARGUMENT, &VI_ARG_DIGIT].contains(&command)
}

pub fn digit(context: &mut Context<'_>) -> CommandResult {
    let mut argument = Argument::default();
    argument.take(context.recent.current.key).ok_or(Stop::Bell)?;
    open(argument, context)
}

pub fn universal(context: &mut Context<'_>) -> CommandResult {
    open(Argument { fours: 1, ..Argument::default() }, context)
}

fn open(argument: Argument, context: &mut Context<'_>) -> CommandResult {
    argument.publish(context)?;
    Effect::Open(Box::new(argument)).into()
}

pub fn within_limit(count: usize) -> Result<usize, Stop> {
    if count > REPEAT_COUNT { Err(Stop::Refused(format!("a count can be {REPEAT_COUNT} at most"))) } else { Ok(count) }
}

impl Argument {
    fn size(&self) -> usize {
        self.digits.unwrap_or(4_usize.pow(self.fours))
    }

    fn take(&mut self, key: char) -> Option<()> {
        match key.to_digit(10) {
            Some(digit) => self.digits = Some(self.digits.unwrap_or(0) * 10 + digit as usize),
            None if key == '-' && self.digits.is_none() => (self.negative, self.fours) = (true, 0),
            None => return None,
        }
        Some(())
    }

    fn publish(&self, context: &mut Context<'_>) -> Result<(), Stop> {
        (context.line.count, context.line.negative) = (Some(within_limit(self.size())?), self.negative);
        Ok(())
    }

    fn go_on(&self, context: &mut Context<'_>) -> Response {
        self.publish(context).map_or_else(|stop| Response::Close(Err(stop)), |()| Response::Stay(Ok(Flow::Continue)))
    }
}

impl Modal for Argument {
    fn kind(&self) -> ModalKind {
        ModalKind::Prefix
    }

    fn key(&mut self, context: &mut Context<'_>, key: &Key, _: ModalKey) -> Response {
        match *key {
            Key::Char(key) if !(key == '-' && context.line.command_mode) && self.take(key).is_some() => {
                self.go_on(context)
            }
            _ => Response::Pass,
        }
    }

    fn command(&mut self, context: &mut Context<'_>, command: &Command) -> Response {
        if *command == UNIVERSAL_ARGUMENT {
            if self.digits.is_some() {
                return Response::Close(Ok(Flow::Continue));
            }
            self.fours += 1;
        } else if !starts(command) {
            return Response::Pass;
        } else if self.take(context.recent.current.key).is_none() {
            // A minus sign after digits is the key that they count.
            context.input.put_back(Key::Char(context.recent.current.key));
            return Response::Close(Ok(Flow::Continue));
        }
        self.go_on(context)
    }

    fn overlay(&self) -> Option<Overlay> {
        Some(Overlay::Prompt(format!("(arg: {}{}) ", if self.negative { "-" } else { "" }, self.size())))
    }
}
