//! Kotlin.

use super::literal::{Escapes, Literal, Quoting};
use super::syntax::{Builder, Grammar, Import, ScopeKind, SourceCall, Syntax, Term, child, children};

pub(super) static GRAMMAR: Grammar =
    Grammar { language: || tree_sitter_kotlin_ng::LANGUAGE.into(), lower, sees_fields: true };

fn lower(out: &mut Builder<'_>, node: Syntax<'_>) -> usize {
    let inner = children(node);
    let term = match node.kind() {
        "string_literal" => string(out, node, 1),
        "multiline_string_literal" => string(out, node, 3),
        "number_literal" => out.spelled(node).parse().map_or(Term::Other(Vec::new()), Term::Number),
        "identifier" | "this_expression" => Term::Name(out.spelled(node).to_owned()),
        "navigation_expression" if inner.len() == 2 => {
            Term::Member(out.node(inner[0]), out.spelled(inner[1]).to_owned())
        }
        "index_expression" if inner.len() == 2 => Term::Index(out.node(inner[0]), out.node(inner[1])),
        "binary_expression" if out.field(node, "operator") == "+" => Term::Join(out.all(inner)),
        "parenthesized_expression" if inner.len() == 1 => return out.node(inner[0]),
        "unary_expression" if inner.len() == 1 && out.spelled(node).ends_with("!!") => {
            return out.node(inner[0]);
        }
        "if_expression" if inner.len() == 3 => {
            Term::Choice(out.all(inner[1..].to_vec()), vec![out.node(inner[0])])
        }
        "infix_expression" if inner.len() == 3 && out.spelled(inner[1]) == "to" => {
            Term::List(out.all(vec![inner[0], inner[2]]))
        }
        "collection_literal" => Term::List(out.all(inner)),
        "call_expression" | "constructor_invocation" if !inner.is_empty() => call(out, node, inner[0], None),
        "enum_entry" if child(node, "identifier").is_some() => {
            let name = child(node, "identifier").unwrap_or(node);
            let made = call(out, node, name, Some(out.class_name()));
            let (value, class) = (out.add(node, made), out.class_name());
            return out.bind(node, out.spelled(name), Some(value), Some(class));
        }
        "property_declaration" => return property(out, node),
        "assignment" if out.field(node, "operator") == "=" => {
            let value = out.part(node, "right");
            out.assign(inner[0], value)
        }
        "for_statement" if inner.len() == 3 => {
            let each = Term::Each(out.node(inner[1]), None);
            let each = out.add(node, each);
            Term::Other(vec![out.bind(node, out.spelled(inner[0]), Some(each), None), out.node(inner[2])])
        }
        "return_expression" if inner.len() == 1 => Term::Return(out.node(inner[0])),
        "function_body" if inner.len() == 1 && inner[0].kind() != "block" => Term::Return(out.node(inner[0])),
        "throw_expression" => Term::Message(out.all(inner)),
        "import" => {
            let (class, name) =
                out.spelled(node).trim_start_matches("import").trim().rsplit_once('.').unwrap_or_default();
            Term::Import(Import {
                alias: name.to_owned(),
                module: class.to_owned(),
                name: Some(name.to_owned()),
            })
        }
        "function_declaration" => {
            out.scoped(node, ScopeKind::Function, out.field(node, "name").trim_matches('`'), |out| {
                let mut all = parameters(out, child(node, "function_value_parameters"), "parameter");
                all.extend(out.all(child(node, "function_body").into_iter().collect()));
                all
            })
        }
        "class_declaration" | "object_declaration" => {
            let bases = child(node, "delegation_specifiers").map(children).unwrap_or_default();
            let kind = ScopeKind::Class(bases.into_iter().map(|base| out.type_name(base)).collect());
            out.scoped(node, kind, out.field(node, "name"), |out| {
                let list = child(node, "primary_constructor")
                    .and_then(|constructor| child(constructor, "class_parameters"));
                let mut all = parameters(out, list, "class_parameter");
                all.extend(
                    out.all(inner.into_iter().filter(|part| part.kind().ends_with("class_body")).collect()),
                );
                all
            })
        }
        _ => out.other(node),
    };
    out.add(node, term)
}

fn string(out: &mut Builder<'_>, node: Syntax<'_>, quotes: usize) -> Term {
    let escapes = if quotes == 1 { Escapes::Java } else { Escapes::Raw };
    let quoting = Quoting { escapes, quote: (quotes == 1).then_some('"'), special: "$", barred: "" };
    let Some(content) = out
        .spelled(node)
        .strip_prefix(&"\"\"\""[..quotes])
        .and_then(|rest| rest.strip_suffix(&"\"\"\""[..quotes]))
    else {
        return out.other(node);
    };
    let (mut parts, mut place) = (Vec::new(), node.start_byte() + quotes);
    let (start, end) = (place, place + content.len());
    for (offset, _) in content.match_indices('$') {
        let (at, rest) = (start + offset, &content[offset + 1..]);
        let name = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
        let hole =
            children(node).into_iter().find(|part| part.kind() == "interpolation" && part.start_byte() == at);
        let is_escaped = quotes == 1 && content[..offset].ends_with('\\');
        if at < place
            || is_escaped
            || hole.is_none() && !name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        {
            continue;
        }
        parts.push(out.add(node, Term::text(Literal::read(out.text, place..at, quoting))));
        parts.push(match hole.and_then(|hole| children(hole).pop()) {
            Some(inside) => out.node(inside),
            None => out.add(node, Term::Name(name.to_owned())),
        });
        place = hole.map_or(at + 1 + name.len(), |hole| hole.end_byte()).min(end);
    }
    let last = Term::text(Literal::read(out.text, place..end, quoting));
    if parts.is_empty() {
        return last;
    }
    parts.push(out.add(node, last));
    Term::Join(parts)
}

fn call(out: &mut Builder<'_>, node: Syntax<'_>, callee: Syntax<'_>, class: Option<String>) -> Term {
    let (receiver, name) = match children(callee)[..] {
        [object, name] if callee.kind() == "navigation_expression" => (Some(out.node(object)), name),
        _ if callee.kind() == "call_expression" => (Some(out.node(callee)), callee),
        _ => (None, callee),
    };
    let given = child(node, "value_arguments").map(children).unwrap_or_default();
    let arguments = given.into_iter().chain(child(node, "annotated_lambda")).filter_map(|argument| {
        match children(argument)[..] {
            [key, value] if argument.kind() == "value_argument" => {
                Some((Some((out.spelled(key).to_owned(), key.byte_range())), out.node(value)))
            }
            [.., value] => Some((None, out.node(value))),
            [] => None,
        }
    });
    let arguments = arguments.collect();
    let spelled = out.type_name(name).trim_matches('`').to_owned();
    Term::Call(SourceCall {
        receiver,
        name: class.unwrap_or(spelled),
        name_range: name.byte_range(),
        arguments,
    })
}

/// A property has the value that it is given, or that of its getter or of an annotation such as `@FindBy`.
fn property(out: &mut Builder<'_>, node: Syntax<'_>) -> usize {
    let inner = children(node);
    let Some(place) = inner.iter().position(|part| part.kind() == "variable_declaration") else {
        let other = out.other(node);
        return out.add(node, other);
    };
    let annotations = child(node, "modifiers").map(children).unwrap_or_default();
    let annotation =
        annotations.into_iter().find_map(|annotation| child(annotation, "constructor_invocation"));
    let given = inner.get(place + 1).map(|part| match part.kind() {
        "getter" => child(*part, "function_body").and_then(|body| children(body).pop()).unwrap_or(*part),
        _ => *part,
    });
    let value = given.or(annotation).map(|value| out.node(value));
    let class = child(inner[place], "user_type").map(|class| out.type_name(class));
    out.bind(node, child(inner[place], "identifier").map_or("", |name| out.spelled(name)), value, class)
}

fn parameters(out: &mut Builder<'_>, list: Option<Syntax<'_>>, kind: &str) -> Vec<usize> {
    let all = list
        .map(children)
        .unwrap_or_default()
        .into_iter()
        .filter(|parameter| parameter.kind() == kind)
        .enumerate();
    let parameter = |(place, parameter): (usize, Syntax<'_>)| {
        let name = child(parameter, "identifier").map_or("", |name| out.spelled(name)).to_owned();
        let class = child(parameter, "user_type").map(|class| out.type_name(class));
        out.add(parameter, Term::Parameter { name, place, value: None, class })
    };
    all.map(parameter).collect()
}
