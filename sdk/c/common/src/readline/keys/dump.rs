//! Lists of the bindings and variables.

use std::ffi::c_int;

use super::keymap::Keymap;
use super::names;
use super::notation::spell;
use crate::readline::editor::{display, settings};
use crate::readline::variables::{Command, output, rl_dispatching, rl_explicit_arg};

/// In prose, a function's keys are cut short after this many.
const KEYS_IN_PROSE: usize = 5;

pub fn keys_of(function: Command, keymap: Keymap) -> Vec<String> {
    let mut found = Vec::new();
    keymap.walk(&mut |keys, slot| {
        found.extend(slot.function().filter(|&other| std::ptr::fn_addr_eq(function, other)).map(|_| spell(keys)));
    });
    found
}

#[unsafe(no_mangle)]
extern "C" fn rl_function_dumper(as_inputrc: c_int) {
    let mut text = String::from("\n");
    for (name, function) in names::all() {
        let keys: Vec<_> = keys_of(function, Keymap::current()).iter().map(|keys| format!("\"{keys}\"")).collect();
        text += &match (as_inputrc != 0, keys.len()) {
            (true, 0) => format!("# {name} (not bound)\n"),
            (true, _) => keys.iter().map(|keys| format!("{keys}: {name}\n")).collect(),
            (false, 0) => format!("{name} is not bound to any keys\n"),
            (false, ..=KEYS_IN_PROSE) => format!("{name} can be found on {}.\n", keys.join(", ")),
            (false, _) => format!("{name} can be found on {}, ...\n", keys[..KEYS_IN_PROSE].join(", ")),
        };
    }
    output().write(&text);
}

#[unsafe(no_mangle)]
extern "C" fn rl_macro_dumper(as_inputrc: c_int) {
    Keymap::current().walk(&mut |keys, slot| {
        if let Some((keys, text)) = slot.macro_text().map(|text| (spell(keys), spell(text))) {
            output().write(&if as_inputrc != 0 {
                format!("\"{keys}\": \"{text}\"\n")
            } else {
                format!("{keys} outputs {text}\n")
            });
        }
    });
}

#[unsafe(no_mangle)]
extern "C" fn rl_variable_dumper(as_inputrc: c_int) {
    for (name, value) in settings::with_engine(|engine| engine.variables()) {
        let value = editd_text::harmless(&value);
        output().write(&if as_inputrc != 0 {
            format!("set {name} {value}\n")
        } else {
            format!("{name} is set to `{value}'\n")
        });
    }
}

fn dump(dumper: extern "C" fn(c_int)) -> c_int {
    if rl_dispatching.get() != 0 {
        display::rl_crlf();
    }
    dumper(rl_explicit_arg.get());
    display::rl_on_new_line()
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_dump_functions(_count: c_int, _key: c_int) -> c_int {
    dump(rl_function_dumper)
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_dump_macros(_count: c_int, _key: c_int) -> c_int {
    dump(rl_macro_dumper)
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_dump_variables(_count: c_int, _key: c_int) -> c_int {
    dump(rl_variable_dumper)
}
