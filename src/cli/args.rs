//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::{Base, Binding, Expected, Language, Loader, Markup, Query, Target};
use clap::{Args, Parser, Subcommand, ValueEnum};

// With `--queries` the first argument is left out, which clap cannot describe by itself.
const SUGGEST: &str = "\
elkweri suggest [OPTIONS] <QUERY> <PAGE>
       elkweri suggest [OPTIONS] --queries <FILE> <PAGE>

Arguments:
  <QUERY>  The query that finds the elements
  <PAGE>   The page (- is standard input)";
const REPAIR: &str = "\
elkweri repair [OPTIONS] <QUERY> <OLD> <NEW>
       elkweri repair [OPTIONS] --queries <FILE> <OLD> <NEW>

Arguments:
  <QUERY>  The query to check
  <OLD>    The page on which it worked (- is standard input)
  <NEW>    The page as it is now";

/// Translates queries over HTML and XML to exact XPath or CSS, and runs them on files
#[derive(Parser)]
#[command(
    name = "elkweri",
    version,
    after_help = "\
Examples:
  elkweri translate 'page // p < span'
  elkweri translate --from xpath --to css '//img/parent::a'
  elkweri select --output text 'page // h2' page.html

Exit status: 0 success; 1 nothing matched, or --expect failed; 2 any error."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Translate a query to XPath 1.0 or CSS, exactly or not at all
    #[command(after_help = "\
Examples:
  elkweri translate \"page // div('#main') / p\"
  elkweri translate --from css 'li:nth-child(odd) > a[href$=\".pdf\"]'
  elkweri translate --from xpath --to css \"//li[@class='a'][2]\"
  elkweri translate --to auto --emit python \"button.text_is('Save')\"
  elkweri translate --json --queries - < locators.txt")]
    Translate(Translate),
    /// Run a query on HTML or XML files
    #[command(
        override_usage = "elkweri select [OPTIONS] <QUERY> [FILE]...\n       elkweri select [OPTIONS] --queries <FILE> [FILE]...",
        after_help = "\
Examples:
  elkweri select --output text 'page // h2' page.html
  elkweri select --css 'nav a::attr(href)' --base https://example.com < page.html
  elkweri select --css tr --field name=th --field price=.price --csv page.html
  elkweri select --stream url --output text loc sitemap.xml.gz
  elkweri select --expect 1.. --queries locators.txt saved/"
    )]
    Select(Box<Select>),
    /// Suggest stable locators for the elements that a query finds
    #[command(
        override_usage = SUGGEST,
        after_help = "\
Examples:
  elkweri suggest --xpath '/html/body/main/form/input[1]' page.html
  elkweri suggest --emit python \"role('button').named('Save')\" page.html"
    )]
    Suggest(Locate),
    /// Check that a query still finds its elements on a new page, and repair it if not
    #[command(
        override_usage = REPAIR,
        after_help = "\
Examples:
  elkweri repair --xpath '//form/button[1]' old.html new.html
  elkweri repair --css --queries locators.txt old.html new.html

Exit status: 0 all are unchanged or repaired; 1 one is unsure or gone; 2 any error."
    )]
    Repair(Locate),
    /// Put the repairs from a watched test run into the suite's source
    #[command(after_help = "\
Examples:
  pytest --elkweri; elkweri fix
  elkweri fix --review
  elkweri fix --write --report report.html tests/

The memory is the folder .elkweri, or ELKWERI_DIR.
Exit status: 0 nothing is left to do; 1 something is; 2 any error.")]
    Fix(Fix),
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  source <(elkweri completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Query")]
pub struct Common {
    /// The language of the query
    #[arg(long, value_enum, default_value_t = From::Elkweri, value_name = "LANGUAGE")]
    from: From,
    /// Short for --from css
    #[arg(long, conflicts_with_all = ["from", "xpath"])]
    css: bool,
    /// Short for --from xpath
    #[arg(long, conflicts_with = "from")]
    xpath: bool,
    /// Read one query a line from FILE (- is standard input)
    #[arg(long, value_name = "FILE")]
    pub queries: Option<PathBuf>,
    /// Bind a namespace prefix; with no prefix, the namespace of elements without one
    #[arg(long, value_name = "PREFIX=URI", value_parser = pair)]
    ns: Vec<(String, String)>,
    /// The attribute that Playwright's getByTestId reads [default: data-testid]
    #[arg(long, value_name = "ATTRIBUTE")]
    test_id: Option<String>,
    /// Print one JSON object a line, errors included
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

#[derive(Args)]
pub struct Translate {
    /// The query
    #[arg(required_unless_present = "queries", conflicts_with = "queries", allow_negative_numbers = true)]
    pub query: Option<OsString>,
    #[command(flatten)]
    pub common: Common,

    /// The language to translate to
    #[arg(long, value_enum, default_value_t = To::Xpath, value_name = "LANGUAGE", help_heading = "Output")]
    pub to: To,
    /// Assume nothing about the page: write the longer form, or refuse
    #[arg(long)]
    pub strict: bool,
    /// Give the form for searching from an element
    #[arg(long)]
    pub relative: bool,
    /// Translate for XML documents
    #[arg(long)]
    pub xml: bool,
    /// Print the Selenium locator in this language
    #[arg(long, value_enum, value_name = "LANGUAGE", help_heading = "Output")]
    pub emit: Option<Emit>,
}

#[derive(Args)]
pub struct Select {
    /// The query; with --queries, the first file
    #[arg(required_unless_present = "queries", allow_negative_numbers = true)]
    pub query: Option<OsString>,
    /// The documents, or folders of them; none, or -, is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub common: Common,
    /// Give XPath's $NAME a string
    #[arg(long, value_name = "NAME=VALUE", value_parser = pair)]
    pub var: Vec<(String, String)>,
    /// Hand the whole query to sxd-xpath: slow, and the reference for the index
    #[arg(long)]
    pub no_index: bool,
    /// What to print for each match
    #[arg(long, value_enum, default_value_t = Output::Html, value_name = "FORM", help_heading = "Output")]
    pub output: Output,
    /// Fail, and explain why, unless each file has this many matches (M is included)
    #[arg(long, value_name = "N|N..|N..M", value_parser = expected, help_heading = "Output")]
    pub expect: Option<Expected>,
    /// Make addresses absolute, for a page from this address
    #[arg(long, value_name = "URL", value_parser = base, help_heading = "Output")]
    pub base: Option<Base>,
    /// Do not say which file a result came from
    #[arg(long, help_heading = "Output")]
    pub no_filename: bool,
    /// Print each match as a record with this field; NAME[] gives all its results
    #[arg(long, value_name = "NAME=QUERY", group = "records", conflicts_with_all = ["output", "expect"], help_heading = "Records")]
    pub field: Vec<String>,
    /// Print each body row of each matched table as a record, keyed by its columns' headers
    #[arg(long, group = "records", conflicts_with_all = ["output", "expect", "stream"], help_heading = "Records")]
    pub rows: bool,
    /// Print the records as CSV, not as JSON lines
    #[arg(long, requires = "records", conflicts_with = "json", help_heading = "Records")]
    pub csv: bool,
    /// Start the CSV with the byte-order mark that Excel needs for UTF-8
    #[arg(long, requires = "csv", help_heading = "Records")]
    pub bom: bool,
    /// Read XML of any size one TAG element at a time, and start the query there
    #[arg(long, value_name = "TAG", conflicts_with_all = ["expect", "html"], help_heading = "Reading")]
    pub stream: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Locate {
    /// The query, and then the pages. `SUGGEST` and `REPAIR` describe them.
    #[arg(required = true, hide = true, value_name = "ARGUMENT")]
    pub operands: Vec<OsString>,
    #[command(flatten)]
    pub common: Common,

    /// The language of the locators
    #[arg(long, value_enum, default_value_t = To::Auto, value_name = "LANGUAGE", help_heading = "Output")]
    pub to: To,
    /// Print the Selenium locators in this language
    #[arg(long, value_enum, value_name = "LANGUAGE", help_heading = "Output")]
    pub emit: Option<Emit>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Fix {
    /// The files or folders that may be changed
    #[arg(value_name = "PATH", default_value = ".")]
    pub paths: Vec<PathBuf>,
    /// Make the changes, and do not just show them
    #[arg(long)]
    pub write: bool,
    /// Write the first candidate of this decision, or the Nth. FILE:LINE may stand for its id
    #[arg(long, value_name = "ID[:N]")]
    pub accept: Vec<String>,
    /// Ask about each decision, and write those that you accept
    #[arg(long, conflicts_with = "json")]
    pub review: bool,
    /// Print one JSON object for each locator, in place of the diff
    #[arg(long)]
    pub json: bool,
    /// Write an HTML page on each broken locator, with a screenshot
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Read the files as XML
    #[arg(long, conflicts_with = "html")]
    xml: bool,
    /// Read the files as HTML
    #[arg(long)]
    html: bool,
    /// The files' encoding, unless they start with a byte-order mark
    #[arg(long, value_name = "LABEL", value_parser = with_encoding)]
    encoding: Option<Loader>,
    /// Parse <noscript> as a browser with JavaScript does
    #[arg(long)]
    scripting: bool,
    /// Mend the usual slips in XML, such as a bare &, and warn of each kind
    #[arg(long)]
    recover: bool,
    /// The most bytes of a document; it can take 18 times that in memory [default: 512M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_size: Option<usize>,
}

impl Reading {
    pub fn loader(&self) -> Loader {
        let loader =
            self.encoding.clone().unwrap_or_default().scripting(self.scripting).recover(self.recover);
        let loader = self.max_size.into_iter().fold(loader, Loader::max_size);
        match (self.xml, self.html) {
            (true, _) => loader.markup(Markup::Xml),
            (_, true) => loader.markup(Markup::Html),
            _ => loader,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum From {
    Elkweri,
    Css,
    Xpath,
    Etree,
    Playwright,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum To {
    Xpath,
    Css,
    Auto,
    Playwright,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Emit {
    Python,
    Java,
    Js,
    Csharp,
    Rust,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Output {
    Html,
    Text,
    Readable,
    Inner,
    Role,
    Name,
    Aria,
    Path,
    Count,
}

impl Select {
    pub fn prepared(&self, query: Query) -> Query {
        let query = self.var.iter().fold(query, |query, (name, value)| query.bind(name, value));
        let query = if self.stream.is_some() { query.at_match() } else { query };
        if self.no_index { query.without_index() } else { query }
    }
}

impl To {
    pub fn target(self) -> Target {
        match self {
            Self::Xpath => Target::XPath,
            Self::Css => Target::Css,
            Self::Auto => Target::Auto,
            Self::Playwright => Target::Playwright,
        }
    }
}

impl Emit {
    pub fn binding(self) -> Binding {
        match self {
            Self::Python => Binding::Python,
            Self::Java => Binding::Java,
            Self::Js => Binding::JavaScript,
            Self::Csharp => Binding::CSharp,
            Self::Rust => Binding::Rust,
        }
    }
}

impl Common {
    pub fn parse(&self, text: &str) -> crate::Result<Query> {
        let language = match self.from {
            _ if self.css => Language::Css,
            _ if self.xpath => Language::XPath,
            From::Elkweri => Language::Elkweri,
            From::Css => Language::Css,
            From::Xpath => Language::XPath,
            From::Etree => Language::Etree,
            From::Playwright => Language::Playwright,
        };
        let namespaces: Vec<_> =
            self.ns.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str())).collect();
        let query = Query::parse_as(language, text, &namespaces)?;
        self.test_id.as_ref().map_or(Ok(query.clone()), |attribute| query.with_test_id(attribute))
    }
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.to_owned(), value.to_owned())).ok_or("there is no `=`")
}

fn with_encoding(label: &str) -> Result<Loader, String> {
    Loader::new()
        .encoding(label)
        .map_err(|error| format!("{}: {}", error.message(), error.help().unwrap_or_default()))
}

fn base(address: &str) -> Result<Base, String> {
    Base::new(address).map_err(|error| format!("{}: {}", error.message(), error.help().unwrap_or_default()))
}

fn size(text: &str) -> Result<usize, &'static str> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim().to_ascii_uppercase().trim_end_matches('B').trim_end_matches('I') {
        "" => Some(0),
        "K" => Some(10),
        "M" => Some(20),
        "G" => Some(30),
        _ => None,
    };
    let bytes =
        digits.parse::<usize>().ok().zip(shift).and_then(|(number, shift)| number.checked_mul(1 << shift));
    bytes.ok_or("write a whole number of bytes, or one with K, M or G")
}

fn expected(text: &str) -> Result<Expected, &'static str> {
    let number = |digits: &str| {
        digits.parse::<usize>().map_err(|_| "write a number or a range, such as 1, 1.. or 2..5")
    };
    match text.split_once("..") {
        None => Ok(number(text)?.into()),
        Some((least, "")) => Ok((number(least)?..).into()),
        Some((least, most)) if number(least)? <= number(most)? => Ok((number(least)?..=number(most)?).into()),
        Some(_) => Err("the range ends before it starts"),
    }
}
