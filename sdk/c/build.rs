fn main() {
    println!("cargo::rerun-if-changed=shim");
    println!("cargo::rerun-if-changed=include");
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libedit.so.2");
    cc::Build::new()
        .files(["shim/drive.c", "shim/variadic.c"])
        .include("include")
        .flag("-fvisibility=hidden")
        .compile("shim");
}
