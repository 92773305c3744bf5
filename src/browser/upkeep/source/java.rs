//! Java.

use super::literal::{Escapes, Literal, Quoting};
use super::syntax::{Builder, Grammar, Import, ScopeKind, SourceCall, Syntax, Term, child, children};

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
        "resource" if field("value").is_some() => {
            let value = out.part(node, "value");
            return out.bind(node, out.field(node, "name"), Some(value), None);
        }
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
            Term::Import(Import {
                alias: name.to_owned(),
                module: class.to_owned(),
                name: Some(name.to_owned()),
            })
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

const QUOTING: Quoting = Quoting::within('"', Escapes::Java);

fn string(out: &Builder<'_>, node: Syntax<'_>) -> Term {
    let (range, spelled) = (node.byte_range(), out.spelled(node));
    let block = spelled.strip_prefix("\"\"\"").and_then(|rest| rest.strip_suffix("\"\"\"")?.split_once('\n'));
    if let Some((_, lines)) = block {
        return Term::text(text_block(&out.text[..range.end - 3], lines));
    }
    let is_closed = spelled.len() >= 2 && spelled.ends_with('"');
    Term::text(Literal::read(out.text, range.start + 1..range.end - usize::from(is_closed), QUOTING))
}

/// A text block loses the indentation that its lines have in common, and the spaces at their ends. `text` ends with `lines`.
fn text_block(text: &str, lines: &str) -> Literal {
    let counted = lines.split('\n').filter(|line| !line.trim().is_empty()).chain(lines.rsplit('\n').next());
    let indent = counted.map(|line| line.len() - line.trim_start().len()).min().unwrap_or_default();
    let mut literal = Literal::read(text, text.len() - lines.len()..text.len(), QUOTING);
    literal.letters.retain(|(c, range)| {
        let column = range.start - text[..range.start].rfind('\n').map_or(0, |end| end + 1);
        let is_trailing = text[range.start..].lines().next().is_none_or(|rest| rest.trim().is_empty());
        // Java reads `\u` first, so a space in that spelling may be stripped too.
        let may_be_stripped = c.is_whitespace() && text[range.clone()].starts_with("\\u");
        *c == '\n' || column >= indent && !is_trailing && !may_be_stripped
    });
    literal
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
    let arguments = given.into_iter().map(|argument| match argument.child_by_field_name("key") {
        Some(key) => (Some((out.spelled(key).to_owned(), key.byte_range())), out.part(argument, "value")),
        None => (None, out.node(argument)),
    });
    let arguments = arguments.collect();
    // What an anonymous class holds may search too.
    out.all(child(node, "class_body").into_iter().collect());
    Term::Call(SourceCall {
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
        .find(|modifier| modifier.kind() == "annotation" && out.field(*modifier, "name").contains("Find"));
    let declared = children(node)
        .into_iter()
        .filter(|declarator| declarator.kind() == "variable_declarator")
        .map(|declarator| {
            let value = declarator.child_by_field_name("value").or(annotation).map(|value| out.node(value));
            out.bind(declarator, out.field(declarator, "name"), value, class.clone())
        });
    Term::Other(declared.collect())
}

fn parameters(out: &mut Builder<'_>, node: Syntax<'_>) -> Vec<usize> {
    let all =
        node.child_by_field_name("parameters").map(children).unwrap_or_default().into_iter().enumerate();
    let parameter = |(place, parameter): (usize, Syntax<'_>)| {
        let name = out.spelled(parameter).rsplit([' ', '.']).next().unwrap_or_default();
        let name = if parameter.kind() == "spread_parameter" { format!("*{name}") } else { name.to_owned() };
        let class = parameter.child_by_field_name("type").map(|class| out.type_name(class));
        out.add(parameter, Term::Parameter { name, place, value: None, class })
    };
    all.map(parameter).collect()
}
