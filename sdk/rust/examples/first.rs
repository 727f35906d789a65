//! The smallest use: `cargo run -p editd --example first`.

fn main() -> editd::Result<()> {
    let mut editor = editd::Editor::builder().history("demo").build()?;
    println!("{}", editor.readline("ready> ")?);
    Ok(())
}
