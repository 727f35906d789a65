//! What is installed, and what the library offers to the linker.

use std::collections::BTreeSet;
use std::fs;

use editd_tests::{Output, Sandbox, built, has_program, repository};

use crate::{conformance, installer};

#[test]
fn it_exports_the_headers_functions_and_nothing_else() {
    let sandbox = Sandbox::new();
    let inspect = |tool, options: &[&str]| {
        Output::of(sandbox.command(tool).args(options).arg(built("libedit.so")), b"").success()
    };
    let symbols = inspect("nm", &["--dynamic", "--defined-only"]);
    let exported: BTreeSet<_> = symbols.lines().filter_map(|line| line.split(' ').next_back()).collect();
    let header = fs::read_to_string(repository().join("sdk/c/include/histedit.h")).unwrap();
    let declarations =
        header.lines().filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("typedef"));
    let declared: BTreeSet<_> =
        declarations.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next()).collect();
    assert_eq!(exported, declared);
    assert!(inspect("readelf", &["--dynamic"]).contains("soname: [libedit.so.2]"));
}

#[test]
fn pkg_config_builds_a_program_that_finds_the_library_itself() {
    if !has_program("pkg-config") {
        return;
    }
    let sandbox = Sandbox::new();
    Output::of(installer(&sandbox).args(["--prefix", "my tools"]), b"").success();
    fs::copy(conformance("probe.c"), sandbox.home().join("probe.c")).unwrap();
    let build =
        r#"eval "cc probe.c $(PKG_CONFIG_PATH='my tools/lib/pkgconfig' pkg-config --cflags --libs editd-libedit)""#;
    let loaded = sandbox.script(&format!("{build} && ldd a.out && echo piped | ./a.out")).success();
    assert!(loaded.contains("my tools/lib/editd/libedit.so.2") && loaded.ends_with("\npiped\n"), "{loaded}");
}

#[test]
fn a_system_wide_install_stays_in_folders_of_its_own() {
    let sandbox = Sandbox::new();
    let mut install = installer(&sandbox);
    install.env("DESTDIR", "stage").args(["--prefix", "/usr", "--libdir", "/usr/lib/arch"]);
    Output::of(&mut install, b"").success();
    let files = sandbox.script("cd stage/usr && find * ! -type d | sort && head -1 lib/arch/pkgconfig/*").success();
    let expected = [
        "include/editd/histedit.h",
        "lib/arch/editd/libedit.so",
        "lib/arch/editd/libedit.so.2",
        "lib/arch/pkgconfig/editd-libedit.pc",
        "libdir=/usr/lib/arch/editd",
    ];
    assert_eq!(files.lines().collect::<Vec<_>>(), expected);
}
