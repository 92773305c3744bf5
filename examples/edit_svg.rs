//! Recolours a drawing, removes its draft mark, adds a title and saves it: `cargo run --example edit_svg [OUTPUT]`.

use elkweri::Document;

const SVG: &str = "http://www.w3.org/2000/svg";

fn main() -> elkweri::Result<()> {
    let drawing = Document::open("fixtures/logo.svg")?;
    let (root, namespaces) = (drawing.root(), [("svg", SVG)]);

    for shape in root.iterfind((".//svg:*[@fill='brown']", namespaces))? {
        shape.set("fill", "teal")?;
    }
    if let Some(mark) = root.find(("svg:text[@id='draft']", namespaces))? {
        root.remove(mark)?;
    }
    let title = drawing.create_element(&format!("{{{SVG}}}title"))?;
    title.set_text("Tea & steam")?;
    title.set_tail("\n  ")?;
    root.insert(0, title)?;

    let output =
        std::env::args_os().nth(1).map_or_else(|| std::env::temp_dir().join("logo-teal.svg"), Into::into);
    drawing.save(&output)?;
    println!("saved {}", output.display());
    Ok(())
}
