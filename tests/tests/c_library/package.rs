//! What is installed, and what the library offers to the linker.

use std::collections::BTreeSet;
use std::fs;

use editd_tests::{Output, Sandbox, built, has_program, repository};

use crate::{conformance, installer};

/// What programs borrow from readline, although its headers do not declare it.
fn is_undeclared(name: &str) -> bool {
    name.starts_with("_rl_")
        || matches!(name, "xmalloc" | "xrealloc" | "xfree")
        || matches!(name, "completion_matches" | "filename_completion_function" | "username_completion_function")
}

fn inspect(library: &str, tool: &str, options: &[&str]) -> String {
    Output::of(Sandbox::new().command(tool).args(options).arg(built(library)), b"").success()
}

/// The last word of each row that has this text.
fn names(listing: &str, text: &str) -> BTreeSet<String> {
    listing.lines().filter(|row| row.contains(text)).filter_map(|row| Some(row.rsplit(' ').next()?.into())).collect()
}

fn exported(library: &str) -> BTreeSet<String> {
    names(&inspect(library, "nm", &["--dynamic", "--defined-only"]), "")
}

/// Each declaration has its names on its first row.
fn declared(headers: &[&str]) -> BTreeSet<String> {
    let read = |name| fs::read_to_string(repository().join("sdk/c/include").join(name)).unwrap();
    let text: String = headers.iter().map(read).collect();
    let rows = text.lines().filter(|row| row.starts_with(char::is_alphabetic) && row.ends_with([';', ',']));
    let declarators = rows.filter(|row| !row.starts_with("typedef") && !row.starts_with("enum")).flat_map(|row| {
        let row = row.trim_end_matches(';');
        let pointed_to = row.split_once('(').and_then(|(_, rest)| rest.strip_prefix('*'));
        pointed_to.unwrap_or(row).split(['(', ')']).next().unwrap().split(',')
    });
    declarators.filter_map(|declarator| Some(declarator.rsplit([' ', '*']).next()?.into())).collect()
}

#[test]
fn each_library_exports_what_its_headers_declare() {
    let readline = ["readline/readline.h", "readline/history.h", "readline/keymaps.h", "readline/tilde.h"];
    let libedit = [&readline[..], &["histedit.h"]].concat();
    for (library, version, headers) in [("libedit.so", 2, &libedit[..]), ("libreadline.so", 8, &readline)] {
        let (exported, declared) = (exported(library), declared(headers));
        let odd: Vec<_> = exported.symmetric_difference(&declared).filter(|name| !is_undeclared(name)).collect();
        assert!(odd.is_empty(), "{library}: {odd:?}");
        assert!(inspect(library, "readelf", &["--dynamic"]).contains(&format!("soname: [{library}.{version}]")));
    }
}

#[test]
fn both_have_every_name_that_real_programs_import() {
    let imported: BTreeSet<String> = include_str!("imported_names.txt").split_whitespace().map(Into::into).collect();
    assert_eq!(imported.len(), 170);
    for library in ["libedit.so", "libreadline.so"] {
        assert_eq!(imported.difference(&exported(library)).next(), None, "{library}");
    }
}

/// An executable may have its own copy of a variable, which the library must then use.
#[test]
fn variables_are_reached_through_the_loader() {
    let symbols = inspect("libreadline.so", "nm", &["--dynamic", "--defined-only"]);
    let relocations = inspect("libreadline.so", "readelf", &["--relocs", "--wide"]).replace(" + 0", "");
    let (variables, relocated) = (&names(&symbols, " B ") | &names(&symbols, " D "), names(&relocations, "R_"));
    let unused: Vec<_> = variables.difference(&relocated).collect();
    assert_eq!(unused, ["rl_executing_macro", "rl_library_version", "rl_readline_version", "rl_undo_list"]);
}

#[test]
fn pkg_config_builds_a_program_that_finds_the_library_itself() {
    if !has_program("pkg-config") {
        return;
    }
    let sandbox = Sandbox::new();
    Output::of(installer(&sandbox).args(["--prefix", "my tools"]), b"").success();
    for (source, name, file, run) in [
        ("probe.c", "libedit", "libedit.so.2", "echo piped | ./a.out"),
        ("readline_probe.c", "libreadline", "libreadline.so.8", "./a.out tokenize piped | head -1"),
    ] {
        fs::copy(conformance(source), sandbox.home().join("probe.c")).unwrap();
        let flags = format!("$(PKG_CONFIG_PATH='my tools/lib/pkgconfig' pkg-config --cflags --libs editd-{name})");
        let loaded = sandbox.script(&format!(r#"eval "cc probe.c {flags}" && ldd a.out && {run}"#)).success();
        assert!(loaded.contains(&format!("my tools/lib/editd/{file}")) && loaded.ends_with("\npiped\n"), "{loaded}");
    }
}

#[test]
fn a_system_wide_install_stays_in_folders_of_its_own() {
    let sandbox = Sandbox::new();
    let mut install = installer(&sandbox);
    install.env("DESTDIR", "stage").args(["--prefix", "/usr", "--libdir", "/usr/lib/arch"]);
    Output::of(&mut install, b"").success();
    let files = sandbox
        .script("cd stage/usr && find * ! -type d | LC_ALL=C sort && head -1 lib/arch/pkgconfig/*libedit.pc")
        .success();
    let expected = [
        "include/editd/editline/readline.h",
        "include/editd/histedit.h",
        "include/editd/readline/chardefs.h",
        "include/editd/readline/history.h",
        "include/editd/readline/keymaps.h",
        "include/editd/readline/readline.h",
        "include/editd/readline/tilde.h",
        "lib/arch/editd/libedit.so",
        "lib/arch/editd/libedit.so.0",
        "lib/arch/editd/libedit.so.2",
        "lib/arch/editd/libeditd_loader.so",
        "lib/arch/editd/libreadline.so",
        "lib/arch/editd/libreadline.so.8",
        "lib/arch/pkgconfig/editd-libedit.pc",
        "lib/arch/pkgconfig/editd-libreadline.pc",
        "libdir=/usr/lib/arch/editd",
    ];
    assert_eq!(files.lines().collect::<Vec<_>>(), expected);
}
