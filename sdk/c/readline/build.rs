fn main() {
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libreadline.so.8");
}
