//! Which library `edclient run` gives to which process.

use editd_tests::{Output, Sandbox, built, edclient, has_program};

/// Prints the file of the readline that it runs on, and then runs its argument.
const PROBE: &str = r#"
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
char *readline(const char *);
int main(int count, char **words) {
    Dl_info info;
#ifdef PRIVATE
    extern int _rl_vis_botlin;
    if (_rl_vis_botlin) return 9;
#endif
    if (count > 5) readline("");
    dladdr(dlsym(RTLD_NEXT, "readline"), &info);
    puts(info.dli_fname);
    fflush(stdout);
    return count > 1 && system(words[1]) ? 8 : 7;
}
"#;

fn with_probes() -> Option<Sandbox> {
    let sandbox = has_program("cc").then(Sandbox::new)?;
    sandbox.write("probe.c", PROBE);
    sandbox
        .script("cc probe.c -o probe -l:libreadline.so.8 && cc -DPRIVATE probe.c -o private -l:libreadline.so.8")
        .success();
    Some(sandbox)
}

/// For each line that a probe printed, whether it names our library.
fn are_ours(output: &Output) -> Vec<bool> {
    output.stdout.lines().map(|file| built("libreadline.so") == std::path::Path::new(file)).collect()
}

#[test]
fn the_program_gets_ours_and_its_children_the_systems() {
    let Some(sandbox) = with_probes() else { return };
    let output = sandbox.run(&["run", "--", "./probe", "./probe; test -z \"$LD_AUDIT\""]);
    assert_eq!((output.status, are_ours(&output), &*output.stderr), (7, vec![true, false], ""));
    assert_eq!(sandbox.daemon_pid(), None, "it never prompted");
}

#[test]
fn the_choice_survives_a_wrapper() {
    let Some(sandbox) = with_probes() else { return };
    for script in ["exec env ./probe", "./probe; exit", "exec perl -e 'exec q(./probe)'"] {
        let output = sandbox.run(&["run", "--", "sh", sandbox.write("wrapper", script).to_str().unwrap()]);
        assert_eq!((output.status, are_ours(&output)), (7, vec![true]), "{script}");
    }
    let late = "import os; os.system('./probe'); import readline; print(open('/proc/self/maps').read().count(os.environ['OURS']) > 0)";
    if has_program("python3") {
        let mut command = sandbox.edclient(&["run", "--", "python3", "-c", late]);
        let output = Output::of(command.env("OURS", built("libreadline.so")), b"");
        assert!(!are_ours(&output)[0] && output.stdout.ends_with("True\n"), "{output:?}");
    }
}

#[test]
fn a_program_that_needs_more_than_ours_has_runs_on_the_systems() {
    let Some(sandbox) = with_probes() else { return };
    for command in [&["./private"][..], &["env", "./private"]] {
        let output = sandbox.run(&[&["run", "--"], command].concat());
        assert_eq!((output.status, are_ours(&output)), (7, vec![false]));
        assert!(output.stderr.lines().count() == 1 && output.stderr.contains("_rl_vis_botlin"), "{output:?}");
    }
}

#[test]
fn a_library_with_much_thread_storage_still_loads() {
    let Some(sandbox) = with_probes() else { return };
    let storage =
        r#"__thread char kept[8000] __attribute__((tls_model("initial-exec"))); char *get() { return kept; }"#;
    sandbox.write("allocator.c", storage);
    let build = "cc -shared -fPIC allocator.c -o liballocator.so &&
                 cc probe.c -o probe -Wl,--no-as-needed \"$PWD/liballocator.so\" -l:libreadline.so.8";
    sandbox.script(build).success();
    let output = sandbox.run(&["run", "--", "./probe"]);
    assert_eq!((output.status, are_ours(&output)), (7, vec![true]), "{output:?}");
}

#[test]
fn what_cannot_be_helped_still_runs_with_a_line_of_advice() {
    let sandbox = Sandbox::new();
    let output = Output::of(&mut sandbox.edclient(&["run", "--", "cat"]), b"text");
    assert!(output.stdout == "text" && output.stderr.contains("edclient wrap -- cat"), "{output:?}");

    let alone = sandbox.home().join("edclient");
    Output::of(sandbox.command("cp").args([&edclient(), &alone]), b"").success();
    let output = Output::of(sandbox.command(alone).args(["run", "--", "sh", "-c", "exit 5"]), b"");
    assert!(output.status == 5 && output.stderr.contains("install.sh"), "{output:?}");
    assert_eq!(sandbox.run(&["run", "--", "no-such-program"]).status, 3);
}
