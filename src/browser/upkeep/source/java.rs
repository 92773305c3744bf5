//! Java.

use super::literal::{Escapes, Literal, Quoting};
use super::syntax::{Builder, Call, Grammar, ScopeKind, Syntax, Term, child, children};
use crate::Binding;

pub(super) static GRAMMAR: Grammar =
    Grammar { language: || tree_sitter_java::LANGUAGE.into(), lower, sees_fields: true };

fn lower(out: &mut Builder<'_>, node: Syntax<'_>) -> usize {
    let inner = children(node);
    let field = |name: &str| node.child_by_field_name(name);
    let term = match node.kind() {
        "string_literal" => string(out, node),
        "decimal_integer_literal" => out.spelled(node).parse().map_or(Term::Other(Vec::new()), Term::Number),
        "identifier" | "this" | "super" => Term::Name(out.spelled(node).to_owned()),
        "field_access" => Term::Member(out.part(node, "object"), out.field(node, "field").to_owned()),
        "array_access" => Term::Index(out.part(node, "array"), out.part(node, "index")),
        "binary_expression" if out.field(node, "operator") == "+" => Term::Join(out.all(inner)),
        "parenthesized_expression" if inner.len() == 1 => return out.node(inner[0]),
        "cast_expression" | "array_creation_expression" if field("value").is_some() => {
            return out.part(node, "value");
        }
        "ternary_expression" => Term::Choice(
            vec![out.part(node, "consequence"), out.part(node, "alternative")],
            vec![out.part(node, "condition")],
        ),
        "array_initializer" | "element_value_array_initializer" => Term::List(out.all(inner)),
        "method_invocation" | "annotation" => {
            let receiver = field("object").map(|object| out.node(object));
            call(out, node, receiver, field("name"), None)
        }
        "object_creation_expression" => call(out, node, None, field("type"), None),
        "enum_constant" => {
            let made = call(out, node, None, field("name"), Some(out.class_name()));
            let (value, class) = (out.add(node, made), out.class_name());
            return out.bind(node, out.field(node, "name"), Some(value), Some(class));
        }
        "field_declaration" | "local_variable_declaration" | "constant_declaration" => declaration(out, node),
        "assignment_expression" if out.field(node, "operator") == "=" => {
            let value = out.part(node, "right");
            out.assign(inner[0], value)
        }
        "enhanced_for_statement" => {
            let each = Term::Each(out.part(node, "value"), None);
            let each = out.add(node, each);
            Term::Other(vec![
                out.bind(node, out.field(node, "name"), Some(each), None),
                out.part(node, "body"),
            ])
        }
        "return_statement" if inner.len() == 1 => Term::Return(out.node(inner[0])),
        "throw_statement" => Term::Message(out.all(inner)),
        "import_declaration" if out.spelled(node).contains("static ") => {
            let path = out.spelled(node).trim_end_matches(';').rsplit(' ').next().unwrap_or_default();
            let (class, name) = path.rsplit_once('.').unwrap_or_default();
            Term::Import { alias: name.to_owned(), module: class.to_owned(), name: Some(name.to_owned()) }
        }
        "import_declaration" | "package_declaration" => Term::Other(Vec::new()),
        "method_declaration" | "constructor_declaration" => {
            out.scoped(node, ScopeKind::Function, out.field(node, "name"), |out| {
                let mut all = parameters(out, node);
                all.extend(out.all(child(node, "modifiers").into_iter().chain(field("body")).collect()));
                all
            })
        }
        "class_declaration" | "interface_declaration" | "enum_declaration" | "record_declaration" => {
            let lists = ["super_interfaces", "extends_interfaces"]
                .into_iter()
                .filter_map(|kind| child(child(node, kind)?, "type_list"));
            let bases = field("superclass")
                .into_iter()
                .chain(lists)
                .flat_map(children)
                .map(|base| out.type_name(base));
            out.scoped(node, ScopeKind::Class(bases.collect()), out.field(node, "name"), |out| {
                let mut all = parameters(out, node);
                all.push(out.part(node, "body"));
                all
            })
        }
        _ => out.other(node),
    };
    out.add(node, term)
}

fn string(out: &Builder<'_>, node: Syntax<'_>) -> Term {
    let quoting = Quoting { escapes: Escapes::Of(Binding::Java), quote: Some('"'), special: "" };
    let (range, spelled) = (node.byte_range(), out.spelled(node));
    let Some(start) =
        spelled.find('\n').filter(|_| spelled.starts_with("\"\"\"") && spelled.ends_with("\"\"\""))
    else {
        let is_closed = spelled.len() >= 2 && spelled.ends_with('"');
        return Term::Text(Literal::read(
            out.text,
            range.start + 1..range.end - usize::from(is_closed),
            quoting,
        ));
    };
    // A text block loses the indentation that its lines have in common.
    let content = range.start + start + 1..range.end - 3;
    let lines: Vec<_> = out.text[content.clone()].split('\n').collect();
    let telling =
        lines.iter().enumerate().filter(|(place, line)| !line.trim().is_empty() || place + 1 == lines.len());
    let indent = telling.map(|(_, line)| line.len() - line.trim_start().len()).min().unwrap_or_default();
    let mut literal = Literal::read(out.text, content, quoting);
    literal.letters.retain(|(c, at)| {
        *c == '\n' || at.start - out.text[..at.start].rfind('\n').map_or(0, |end| end + 1) >= indent
    });
    Term::Text(literal)
}

fn call(
    out: &mut Builder<'_>,
    node: Syntax<'_>,
    receiver: Option<usize>,
    name: Option<Syntax<'_>>,
    class: Option<String>,
) -> Term {
    let Some(name) = name else { return out.other(node) };
    let given = node.child_by_field_name("arguments").map(children).unwrap_or_default();
    let arguments = given.into_iter().map(|own| match own.child_by_field_name("key") {
        Some(key) => (Some((out.spelled(key).to_owned(), key.byte_range())), out.part(own, "value")),
        None => (None, out.node(own)),
    });
    let arguments = arguments.collect();
    // What an anonymous class holds may search too.
    out.all(child(node, "class_body").into_iter().collect());
    Term::Call(Call {
        receiver,
        name: class.unwrap_or_else(|| out.type_name(name)),
        name_range: name.byte_range(),
        arguments,
    })
}

/// A field without a value has that of its annotation, such as `@FindBy`.
fn declaration(out: &mut Builder<'_>, node: Syntax<'_>) -> Term {
    let class = node.child_by_field_name("type").map(|class| out.type_name(class));
    let annotations = child(node, "modifiers").map(children).unwrap_or_default();
    let annotation = annotations
        .into_iter()
        .find(|own| own.kind() == "annotation" && out.field(*own, "name").contains("Find"));
    let declared = children(node).into_iter().filter(|own| own.kind() == "variable_declarator").map(|own| {
        let value = own.child_by_field_name("value").or(annotation).map(|value| out.node(value));
        out.bind(own, out.field(own, "name"), value, class.clone())
    });
    Term::Other(declared.collect())
}

fn parameters(out: &mut Builder<'_>, node: Syntax<'_>) -> Vec<usize> {
    let all =
        node.child_by_field_name("parameters").map(children).unwrap_or_default().into_iter().enumerate();
    let parameter = |(place, own): (usize, Syntax<'_>)| {
        let name = out.spelled(own).rsplit([' ', '.']).next().unwrap_or_default();
        let name = if own.kind() == "spread_parameter" { format!("*{name}") } else { name.to_owned() };
        let class = own.child_by_field_name("type").map(|class| out.type_name(class));
        out.add(own, Term::Parameter { name, place, value: None, class })
    };
    all.map(parameter).collect()
}
