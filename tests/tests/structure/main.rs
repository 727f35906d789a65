//! The rules of `docs/architecture.md` about what may depend on what.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use editd_tests::{Output, repository};

fn cargo(arguments: &str) -> String {
    Output::of(Command::new(env!("CARGO")).current_dir(repository()).args(arguments.split(' ')), b"").success()
}

#[test]
fn the_protocol_and_the_engine_make_no_system_calls() {
    for package in ["editd-protocol", "editd-engine"] {
        let tree = cargo(&format!("tree --frozen --package {package} --edges normal,no-proc-macro --prefix none"));
        let used: BTreeSet<_> = tree.lines().filter_map(|line| line.split(' ').next()).collect();
        assert!(used.contains("serde"), "{tree}");
        for banned in ["libc", "nix", "rustix", "mio", "editd-sys"] {
            assert!(!used.contains(banned), "{package} depends on {banned}");
        }
    }
}

/// The source files at or below a path, but for tests.
fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        _ if path.file_stem().is_some_and(|stem| stem.to_string_lossy().contains("test")) => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => path.extension().filter(|extension| *extension == "rs").map(|_| path.into()).into_iter().collect(),
    }
}

/// The first name of each path that starts with `crate::`, outside comments and tests.
fn imported(source: &str) -> BTreeSet<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code = code.filter(|line| !line.trim_start().starts_with("//")).collect::<String>();
    let name = |path: &str| path.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect();
    let names = code.split("crate::").skip(1).flat_map(|path| match path.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap().split(',').map(name).collect(),
        None => vec![name(path)],
    });
    names.collect()
}

type Imports = BTreeMap<String, BTreeSet<String>>;

/// What is left when the modules that are in no circle have been peeled off.
fn circles(mut imports: Imports) -> Imports {
    loop {
        let before = imports.clone();
        for (module, used) in &mut imports {
            used.retain(|other| other != module && before.contains_key(other));
        }
        imports.retain(|module, used| !used.is_empty() && before.values().any(|used| used.contains(module)));
        if imports == before {
            return imports;
        }
    }
}

#[test]
fn a_circle_is_found() {
    let modules = [("a", "use crate::{b, d};"), ("b", "crate::a::f()"), ("c", "use crate::a;"), ("d", "// crate::a")];
    let found = circles(modules.map(|(name, source)| (name.to_owned(), imported(source))).into());
    assert_eq!(found.keys().collect::<Vec<_>>(), ["a", "b"]);
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let metadata: serde_json::Value = serde_json::from_str(&cargo("metadata --no-deps --format-version 1")).unwrap();
    let mut found = BTreeMap::new();
    for package in metadata["packages"].as_array().unwrap().iter().filter(|package| package["name"] != "editd-tests") {
        let root = Path::new(package["manifest_path"].as_str().unwrap()).with_file_name("src");
        let mut imports = Imports::new();
        for file in sources(&root) {
            let module = Path::new(file.strip_prefix(&root).unwrap().iter().next().unwrap()).with_extension("");
            let used = imported(&fs::read_to_string(&file).unwrap());
            imports.entry(module.display().to_string()).or_default().extend(used);
        }
        found.extend(Some(circles(imports)).filter(|left| !left.is_empty()).map(|left| (root, left)));
    }
    assert!(found.is_empty(), "{}", found.iter().map(|circle| format!("{circle:?}\n")).collect::<String>());
}
