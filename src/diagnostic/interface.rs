//! Advice in the words of the crate, the command or the Python package.

/// Where a message is shown. Advice names a function, a flag or an argument to suit it.
///
/// ```
/// use elkweri::{Interface, Query};
///
/// let error = Query::parse("div > p").unwrap_err();
/// assert!(error.to_string().contains("Query::css"));
/// assert!(error.worded_for(Interface::Command).to_string().contains("--from css"));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interface {
    /// This crate.
    #[default]
    Rust,
    /// The `elkweri` command.
    Command,
    /// The Python package.
    Python,
}

/// One thing's name in each [`Interface`], in that order.
pub(crate) type Names = [&'static str; 3];

/// `text` with its last mention of the Rust name replaced. A quoted query comes before that.
/// Without `names`, any option in it is written as a flag, and Python gets the argument for that.
pub(crate) fn reworded(text: &str, names: Option<Names>, interface: Interface) -> String {
    if names.is_none() && interface == Interface::Python {
        let pieces = text.split('`').map(|piece| keyword(piece).unwrap_or_else(|| piece.to_owned()));
        return pieces.collect::<Vec<_>>().join("`");
    }
    let split = names.and_then(|names| Some((text.rsplit_once(names[0])?, names[interface as usize])));
    split.map_or_else(|| text.to_owned(), |((before, after), name)| [before, name, after].concat())
}

/// Python's argument for a flag: `--encoding utf-8` is `encoding="utf-8"`.
fn keyword(flag: &str) -> Option<String> {
    let flag = flag.strip_prefix("--")?;
    Some(match flag.split_once(' ').unwrap_or((flag, "")) {
        (name @ ("strict" | "relative"), "") => format!("{name}=True"),
        ("xml", "") => "markup=\"xml\"".to_owned(),
        ("to", "auto") => "elkweri.selenium.by".to_owned(),
        ("encoding", "") => "encoding=".to_owned(),
        ("encoding", label) => format!("encoding={label:?}"),
        ("ns", binding) => {
            let (prefix, uri) = binding.split_once('=')?;
            format!("namespaces={{{prefix:?}: {uri:?}}}")
        }
        _ => return None,
    })
}
