//! Which names an object takes from a library.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::Path;

use elf::ElfStream;
use elf::abi::{STB_WEAK, STT_OBJECT};
use elf::endian::NativeEndian;
use elf::symbol::Symbol;

/// A name that `asker` takes from the system's library, and that ours does not have.
pub fn missing(asker: &Path, systems: &Path, ours: &Path) -> Option<String> {
    let mut lacking = BTreeSet::new();
    let is_exported = |symbol: &Symbol| !symbol.is_undefined();
    each(systems, is_exported, |name| _ = lacking.insert(name.to_owned()));
    each(ours, is_exported, |name| _ = lacking.remove(name));
    // An executable defines the variables that it takes from a library, as copies.
    let is_needed = |symbol: &Symbol| {
        if symbol.is_undefined() { symbol.st_bind() != STB_WEAK } else { symbol.st_symtype() == STT_OBJECT }
    };
    let mut missing = None;
    each(asker, is_needed, |name| missing = missing.take().or_else(|| lacking.take(name)));
    missing
}

/// Gives `take` the names of the file's dynamic symbols that are wanted. A file that cannot be read has none.
fn each(file: &Path, is_wanted: impl Fn(&Symbol) -> bool, take: impl FnMut(&str)) -> Option<()> {
    let mut object = ElfStream::<NativeEndian, _>::open_stream(File::open(file).ok()?).ok()?;
    let (symbols, names) = object.dynamic_symbol_table().ok()??;
    symbols.iter().filter(is_wanted).filter_map(|symbol| names.get(symbol.st_name as usize).ok()).for_each(take);
    Some(())
}
