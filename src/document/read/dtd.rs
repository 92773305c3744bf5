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
    /// A general entity. An external one has no value.
    Entity(&'a str, Option<&'a str>),
    Attributes(&'a str, Vec<AttributeRule<'a>>),
    Other,
}

#[derive(Clone)]
pub(super) struct AttributeRule<'a> {
    pub name: &'a str,
    /// Whether the type is not `CDATA`, so that spaces in the value are collapsed.
    pub is_tokens: bool,
    pub default: Option<&'a str>,
}

/// Reads from `<!DOCTYPE` to its `>`. The error is the rest of the input at the fault.
pub(super) fn doctype(input: &str) -> Result<(&str, Vec<Declaration<'_>>), &str> {
    let subset = delimited(char('['), many0(preceded(multispace0, declaration)), multispace0);
    let (rest, (.., declarations)) = (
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
    Ok((rest.strip_prefix('>').ok_or(rest)?, declarations.unwrap_or_default()))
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
    let parameter_reference = recognize((char('%'), name, char(';')));
    let keyword =
        alt((tag("<!ELEMENT"), tag("<!NOTATION"), recognize((tag("<!ENTITY"), multispace1, char('%')))));
    let unused = recognize((keyword, many0_count(alt((literal, is_not("\"'>")))), char('>')));
    alt((
        entity,
        attribute_list,
        value(Declaration::Other, alt((comment, instruction, parameter_reference, unused))),
    ))
    .parse(input)
}

fn entity(input: &str) -> IResult<&str, Declaration<'_>> {
    let external = value(None, (external_id, opt((multispace1, tag("NDATA"), multispace1, name))));
    let definition = (terminated(name, multispace1), alt((literal.map(Some), external)));
    delimited((tag("<!ENTITY"), multispace1), definition, (multispace0, char('>')))
        .map(|(name, value)| Declaration::Entity(name, value))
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
