//! The declarations in a doctype that change what a document holds: entities and default attributes.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_until, take_while1};
use nom::character::complete::{char, multispace0, multispace1};
use nom::combinator::{opt, recognize, value};
use nom::multi::{many0, many0_count};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};
use sxd_document::XmlChar;

#[derive(Clone)]
pub(super) enum Declaration<'a> {
    Entity(&'a str, Definition<'a>),
    Parameter(&'a str, Definition<'a>),
    /// `%name;`
    Reference(&'a str),
    Attributes(&'a str, Vec<AttributeRule<'a>>),
    Other,
}

#[derive(Clone, Copy)]
pub(super) enum Definition<'a> {
    Literal(&'a str),
    /// The identifiers of a file that is never fetched.
    External(&'a str),
}

pub(super) struct Doctype<'a> {
    pub name: &'a str,
    pub external_id: Option<&'a str>,
    pub declarations: Vec<Declaration<'a>>,
}

#[derive(Clone)]
pub(super) struct AttributeRule<'a> {
    pub name: &'a str,
    /// Whether the type is not `CDATA`, so that spaces in the value are collapsed.
    pub is_tokens: bool,
    pub default: Option<&'a str>,
}

/// Reads from `<!DOCTYPE` to its `>`. The error is the rest of the input at the fault.
pub(super) fn doctype(input: &str) -> Result<(&str, Doctype<'_>), &str> {
    let subset = delimited(char('['), many0(preceded(multispace0, declaration)), multispace0);
    let (rest, (_, _, name, external_id, _, declarations)) = (
        tag("<!DOCTYPE"),
        multispace1,
        name,
        opt(preceded(multispace1, external_id)),
        multispace0,
        opt(subset),
    )
        .parse(input)
        .map_err(|_| input)?;
    let rest =
        if declarations.is_some() { rest.strip_prefix(']').ok_or(rest)?.trim_ascii_start() } else { rest };
    Ok((
        rest.strip_prefix('>').ok_or(rest)?,
        Doctype { name, external_id, declarations: declarations.unwrap_or_default() },
    ))
}

/// All of a parameter entity's text.
pub(super) fn declarations(input: &str) -> Option<Vec<Declaration<'_>>> {
    let (rest, all) = terminated(many0(preceded(multispace0, declaration)), multispace0).parse(input).ok()?;
    rest.is_empty().then_some(all)
}

fn name(input: &str) -> IResult<&str, &str> {
    take_while1(XmlChar::is_name_char).parse(input)
}

fn literal(input: &str) -> IResult<&str, &str> {
    let quoted = |quote| delimited(char(quote), take_till(move |c| c == quote), char(quote));
    alt((quoted('"'), quoted('\''))).parse(input)
}

fn external_id(input: &str) -> IResult<&str, &str> {
    recognize((alt((tag("SYSTEM"), tag("PUBLIC"))), multispace1, literal, opt((multispace1, literal))))
        .parse(input)
}

fn declaration(input: &str) -> IResult<&str, Declaration<'_>> {
    let comment = recognize((tag("<!--"), take_until("-->"), tag("-->")));
    let instruction = recognize((tag("<?"), take_until("?>"), tag("?>")));
    let keyword = alt((tag("<!ELEMENT"), tag("<!NOTATION")));
    let unused = recognize((keyword, many0_count(alt((literal, is_not("\"'>")))), char('>')));
    alt((
        entity,
        attribute_list,
        delimited(char('%'), name, char(';')).map(Declaration::Reference),
        value(Declaration::Other, alt((comment, instruction, unused))),
    ))
    .parse(input)
}

fn entity(input: &str) -> IResult<&str, Declaration<'_>> {
    let external = terminated(external_id, opt((multispace1, tag("NDATA"), multispace1, name)));
    let definition = alt((literal.map(Definition::Literal), external.map(Definition::External)));
    let inside = (opt((char('%'), multispace1)), terminated(name, multispace1), definition);
    delimited((tag("<!ENTITY"), multispace1), inside, (multispace0, char('>')))
        .map(|(percent, name, definition)| match percent {
            Some(_) => Declaration::Parameter(name, definition),
            None => Declaration::Entity(name, definition),
        })
        .parse(input)
}

fn attribute_list(input: &str) -> IResult<&str, Declaration<'_>> {
    let choices = recognize((opt((tag("NOTATION"), multispace1)), char('('), take_until(")"), char(')')));
    let no_default = value(None, alt((tag("#REQUIRED"), tag("#IMPLIED"))));
    let default = alt((no_default, preceded(opt((tag("#FIXED"), multispace1)), literal).map(Some)));
    let rule = (
        preceded(multispace1, name),
        preceded(multispace1, alt((choices, name))),
        preceded(multispace1, default),
    )
        .map(|(name, kind, default)| AttributeRule { name, is_tokens: kind != "CDATA", default });
    delimited((tag("<!ATTLIST"), multispace1), (name, many0(rule)), (multispace0, char('>')))
        .map(|(element, rules)| Declaration::Attributes(element, rules))
        .parse(input)
}
