fn main() {
    println!("cargo::rerun-if-changed=shim");
    cc::Build::new().file("shim/message.c").flag("-fvisibility=hidden").compile("message");
}
