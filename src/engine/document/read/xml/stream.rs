//! Finds the elements of one name in XML of any size, and builds each on its own.

use std::collections::BTreeSet;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use quick_xml::events::BytesStart;

use super::input::{Input, out_of_memory};
use super::scope::Scope;
use super::{Fault, build, malformed};
use crate::diagnostic::{CLOSE, Error, Result, Warning, likeness};
use crate::engine::document::Document;
use crate::engine::document::names::{TreeName, split_uri};
use crate::engine::document::prefixes::Bindings;
use crate::engine::document::read::tokens::{self, Kind};
use crate::engine::document::read::{Loader, MIB, NODE_BYTES, position};
use crate::markup::{XMLNS, is_space};

const PROBED_BYTES: usize = 64 * MIB;
/// A record knows the prefixes of those before it, up to this many.
const REMEMBERED_PREFIXES: usize = 64;
/// How many names of other elements are kept, to find one that the tag was a slip for.
const REMEMBERED_NAMES: usize = 256;

/// The elements of one name in an XML file, each as a [`Document`] whose root it is. It ends after an error.
///
/// ```
/// let sitemap = "<urlset xmlns='urn:sitemap'><url><loc>/a</loc></url><url><loc>/b</loc></url></urlset>";
/// let mut addresses = Vec::new();
/// for url in elkweri::Loader::new().stream(sitemap.as_bytes(), "url")? {
///     addresses.push(url?.one("loc")?.collapsed_text());
/// }
/// assert_eq!(addresses, ["/a", "/b"]);
/// # Ok::<(), elkweri::Error>(())
/// ```
pub struct Stream<'r> {
    input: Input<'r>,
    scope: Scope,
    tag: String,
    /// The text that is still needed, the line and column at which that starts, and how far it has been looked at.
    text: String,
    origin: (usize, usize),
    place: usize,
    /// The names of the open ancestors.
    open: Vec<String>,
    has_root: bool,
    has_nested: bool,
    has_found: bool,
    others: BTreeSet<String>,
    is_done: bool,
}

impl Loader {
    /// Reads XML one `tag` element at a time, with the ancestors' namespaces and the doctype in force.
    /// `tag` is a name in any namespace, `prefix:name` or `{uri}name`. The limits hold for each element.
    pub fn stream<'r>(&self, reader: impl Read + 'r, tag: &str) -> Result<Stream<'r>> {
        Ok(Stream {
            input: Input::new(reader, self)?,
            scope: Scope::new(self),
            tag: tag.to_owned(),
            text: String::new(),
            origin: (1, 1),
            place: 0,
            open: Vec::new(),
            has_root: false,
            has_nested: false,
            has_found: false,
            others: BTreeSet::new(),
            is_done: false,
        })
    }

    /// [`stream`](Self::stream) for a file.
    ///
    /// ```
    /// assert_eq!(elkweri::Loader::new().stream_file("fixtures/countries.xml", "rank")?.count(), 3);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn stream_file(&self, path: impl AsRef<Path>, tag: &str) -> Result<Stream<'static>> {
        let path = path.as_ref();
        self.stream(
            File::open(path).map_err(|error| Error::io(format_args!("read {}", path.display()), error))?,
            tag,
        )
    }
}

impl Iterator for Stream<'_> {
    type Item = Result<Document>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = (!self.is_done).then(|| self.advance())?.transpose();
        self.is_done = !matches!(next, Some(Ok(_)));
        next
    }
}

impl std::iter::FusedIterator for Stream<'_> {}

impl Stream<'_> {
    /// What may have gone wrong in reading so far.
    pub fn warnings(&self) -> Vec<Warning> {
        let nested = format!("a `{0}` within a `{0}` is read as a part of the outer one", self.tag);
        let nesting = self.has_nested.then(|| Warning::new("nested-record", nested));
        self.input
            .warnings
            .iter()
            .chain(&self.scope.entities.warnings)
            .cloned()
            .chain(nesting)
            .chain(self.absence())
            .collect()
    }

    fn absence(&self) -> Option<Warning> {
        let is_read = self.is_done && self.has_root && self.open.is_empty() && !self.has_found;
        let warning =
            is_read.then(|| Warning::new("no-record", format!("there is no `{}` element", self.tag)))?;
        let near = self
            .others
            .iter()
            .map(|name| (likeness(name, &self.tag), name))
            .filter(|(score, _)| *score >= CLOSE)
            .max_by(|a, b| a.0.total_cmp(&b.0));
        Some(match near {
            Some((_, name)) => warning.with_help(format!("did you mean `{name}`?")),
            None => warning,
        })
    }

    fn line_and_column(&self, offset: usize) -> (usize, usize) {
        match position(&self.text, offset) {
            (1, column) => (self.origin.0, self.origin.1 + column - 1),
            (line, column) => (self.origin.0 + line - 1, column),
        }
    }

    /// `offset` counts from `place`.
    fn fault(&self, (error, offset): Fault) -> Error {
        malformed(error, self.line_and_column(self.place + offset), &self.scope.entities.loader)
    }

    /// The kind and the length of the token `offset` bytes after `place`, or `None` at the end.
    fn token(&mut self, offset: usize) -> Result<Option<(Kind, usize)>> {
        loop {
            if let Some((kind, token)) = tokens::first(&self.text[self.place + offset..]) {
                return Ok(Some((kind, token.len())));
            }
            if self.input.has_ended {
                return Ok(None);
            }
            self.origin = self.line_and_column(self.place);
            self.text.drain(..std::mem::take(&mut self.place));
            self.check_size(self.text.len() + self.input.waiting())?;
            let unfinished = self.text.len() - offset;
            let read = self.input.read_into(&mut self.text, unfinished, self.scope.entities.loader.max_size);
            read.map_err(|error| error.about(&format!("line {}", self.line_and_column(self.text.len()).0)))?;
        }
    }

    fn check_size(&self, bytes: usize) -> Result<()> {
        let checked = self.scope.entities.loader.check_size_of("an element", bytes as u64);
        checked.map_err(|error| error.about(&format!("line {}", self.line_and_column(self.place).0)))
    }

    fn advance(&mut self) -> Result<Option<Document>> {
        while let Some((kind, length)) = self.token(0)? {
            self.scope.entities.expanded = 0;
            if self.outside(kind, length).map_err(|fault| self.fault(fault))? {
                return self.element().map(Some);
            }
            self.place += length;
        }
        let message = match self.open.last() {
            Some(name) => format!("`<{name}>` is never closed"),
            None if !self.has_root => "there is no root element".to_owned(),
            None if self.text[self.place..].chars().all(is_space) => return Ok(None),
            None => "there is text outside the root element".to_owned(),
        };
        Err(self.fault((Error::document(message), self.text.len() - self.place)))
    }

    /// Checks a token outside the wanted elements, and gives whether it starts one.
    fn outside(&mut self, kind: Kind, length: usize) -> Result<bool, Fault> {
        let token = &self.text[self.place..self.place + length];
        let refuse = |message: &str| Err((Error::document(message), 0));
        match kind {
            Kind::Start | Kind::Empty if self.open.is_empty() && self.has_root => {
                return refuse("there is a second root element");
            }
            Kind::Start | Kind::Empty => {
                self.has_root = true;
                let name = tokens::name(token);
                let local = name.split_once(':').map_or(name, |(_, local)| local);
                if self.tag == name || self.tag == local {
                    return Ok(true);
                }
                if !self.has_found && self.others.len() < REMEMBERED_NAMES {
                    self.others.insert(local.to_owned());
                }
                let inside = &token[1..length - if kind == Kind::Empty { 2 } else { 1 }];
                self.scope.open(&BytesStart::from_content(inside, name.len()))?;
                let namespace = self.scope.resolve(name, true).map_err(|error| (error, 0))?.namespace;
                let is_wanted = split_uri(&self.tag) == Some((namespace.unwrap_or_default(), local));
                if is_wanted || kind == Kind::Empty {
                    self.scope.prefixes.close();
                    return Ok(is_wanted);
                }
                self.open.push(name.to_owned());
                self.scope.entities.loader.check_depth(self.open.len()).map_err(|error| (error, 0))?;
            }
            Kind::End => match self.open.pop() {
                Some(name) if name == tokens::name(token) => self.scope.prefixes.close(),
                Some(name) => return refuse(&format!("expected `</{name}>`, but `{token:.40}` was found")),
                None => return refuse("this end tag closes nothing"),
            },
            Kind::Text | Kind::CData if self.open.is_empty() && !token.chars().all(is_space) => {
                return refuse("there is text outside the root element");
            }
            Kind::Text if token.starts_with('<') => {
                return refuse("this `<` starts no tag, and must be written `&lt;`");
            }
            Kind::Text if token.contains('&') => {
                let has_markup = |error: &Error| error.message().contains("`<`");
                match self.scope.entities.attribute_value(token) {
                    Err(error) if has_markup(&error) => {
                        return refuse("an entity with markup can be streamed only within the element");
                    }
                    expanded => drop(expanded.map_err(|error| (error, 0))?),
                }
            }
            Kind::Doctype if self.has_root || self.scope.entities.has_doctype => {
                return refuse("a doctype comes once, before the root element");
            }
            Kind::Doctype => drop(self.scope.read_doctype(token)?),
            Kind::Text | Kind::CData | Kind::Comment | Kind::Instruction => {}
        }
        Ok(false)
    }

    /// Builds the element that starts at `place`. At a wrong end tag it looks no further, and the builder says why.
    fn element(&mut self) -> Result<Document> {
        let (mut names, mut length, mut nodes): (Vec<Range<usize>>, _, _) = (Vec::new(), 0, 0);
        loop {
            let Some((kind, token)) = self.token(length)? else {
                length = self.text.len() - self.place;
                break;
            };
            let (text, start) = (&self.text[self.place..], length);
            length += token;
            nodes += 1;
            if matches!(kind, Kind::Start | Kind::Empty | Kind::End) {
                let name = tokens::name(&text[start..length]);
                self.has_nested |=
                    kind != Kind::End && names.first().is_some_and(|top| text[top.clone()] == *name);
                match kind {
                    Kind::Start => names.push(start + 1..start + 1 + name.len()),
                    Kind::End if names.pop().is_none_or(|open| text[open] != *name) => break,
                    _ => {}
                }
            }
            if names.is_empty() {
                break;
            }
        }
        self.check_size(length)?;
        // sxd aborts if it runs out of memory, so the room for a large tree is asked for first.
        let needed = 3 * length + nodes * NODE_BYTES;
        if needed > PROBED_BYTES {
            Vec::<u8>::new().try_reserve_exact(needed).map_err(|_| out_of_memory())?;
        }
        if self.scope.bindings.len() > REMEMBERED_PREFIXES {
            self.scope.bindings = Bindings::default();
            for (prefix, uri) in self.scope.prefixes.in_force() {
                self.scope.bindings.add(prefix, uri);
            }
        }
        self.has_found = true;
        let built = build(&self.text[self.place..self.place + length], &mut self.scope);
        let (document, _) = built.map_err(|fault| self.fault(fault))?;
        self.place += length;
        let root = document.root().raw;
        for (prefix, uri) in self.scope.prefixes.in_force() {
            let name = match prefix {
                "" => TreeName { namespace: Some(XMLNS), prefix: None, local: "xmlns".into() },
                _ => TreeName { namespace: Some(XMLNS), prefix: Some("xmlns"), local: prefix.into() },
            };
            if root.attribute(name.expanded()).is_none() {
                name.set_on(root, uri);
            }
        }
        Ok(Document { bindings: self.scope.bindings.clone().into(), ..document })
    }
}

impl fmt::Debug for Stream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("tag", &self.tag).finish_non_exhaustive()
    }
}
