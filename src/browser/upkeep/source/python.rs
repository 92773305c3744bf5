//! Python.

use super::literal::{Escapes, Literal, Quoting};
use super::syntax::{Builder, Grammar, Import, ScopeKind, SourceCall, Syntax, Term, child, children};

pub(super) static GRAMMAR: Grammar =
    Grammar { language: || tree_sitter_python::LANGUAGE.into(), lower, sees_fields: false };

fn lower(out: &mut Builder<'_>, node: Syntax<'_>) -> usize {
    let inner = children(node);
    let term = match node.kind() {
        "string" => string(out, node),
        "concatenated_string" => Term::Join(out.all(inner)),
        "integer" => out.spelled(node).parse().map_or(Term::Other(Vec::new()), Term::Number),
        "identifier" => Term::Name(out.spelled(node).to_owned()),
        "attribute" => Term::Member(out.part(node, "object"), out.field(node, "attribute").to_owned()),
        "subscript" => Term::Index(out.part(node, "value"), out.part(node, "subscript")),
        "binary_operator" if out.field(node, "operator") == "+" => Term::Join(out.all(inner)),
        "binary_operator" if out.field(node, "operator") == "%" => {
            Term::Percent(out.part(node, "left"), out.part(node, "right"))
        }
        "parenthesized_expression" | "await" if inner.len() == 1 => return out.node(inner[0]),
        "conditional_expression" if inner.len() == 3 => {
            Term::Choice(out.all(vec![inner[0], inner[2]]), vec![out.node(inner[1])])
        }
        "boolean_operator" => Term::Choice(out.all(inner), Vec::new()),
        "tuple" | "list" | "set" | "expression_list" => Term::List(out.all(inner)),
        "dictionary" => {
            let pairs = inner.into_iter().filter(|entry| entry.kind() == "pair");
            Term::Map(pairs.map(|pair| (out.part(pair, "key"), out.part(pair, "value"))).collect())
        }
        "list_splat" | "dictionary_splat" if inner.len() == 1 => Term::Spread(out.node(inner[0])),
        "call" => call(out, node),
        "assignment" | "for_statement" | "for_in_clause" => assignment(out, node),
        "as_pattern" if inner.len() == 2 => {
            let value = out.node(inner[0]);
            out.assign(inner[1], value)
        }
        "return_statement" | "yield" if inner.len() == 1 => Term::Return(out.node(inner[0])),
        "raise_statement" => Term::Message(out.all(inner)),
        "assert_statement" if inner.len() == 2 => {
            let message = Term::Message(vec![out.node(inner[1])]);
            Term::Other(vec![out.node(inner[0]), out.add(inner[1], message)])
        }
        "import_statement" | "import_from_statement" => imports(out, node),
        "function_definition" => function(out, node),
        "class_definition" => {
            let bases = node.child_by_field_name("superclasses").map(children).unwrap_or_default();
            let kind = ScopeKind::Class(bases.into_iter().map(|base| out.type_name(base)).collect());
            out.scoped(node, kind, out.field(node, "name"), |out| vec![out.part(node, "body")])
        }
        _ => out.other(node),
    };
    out.add(node, term)
}

fn string(out: &mut Builder<'_>, node: Syntax<'_>) -> Term {
    let (Some(start), Some(end)) = (child(node, "string_start"), child(node, "string_end")) else {
        return out.other(node);
    };
    let prefix = out.spelled(start).to_ascii_lowercase();
    let quoting = Quoting {
        escapes: if prefix.contains('r') { Escapes::Raw } else { Escapes::Python },
        quote: prefix.chars().last(),
        special: if prefix.contains('f') { "{}" } else { "" },
        barred: out.barred,
    };
    let (mut parts, mut place) = (Vec::new(), start.end_byte());
    for hole in children(node).into_iter().filter(|part| part.kind() == "interpolation") {
        parts.push(out.add(node, Term::text(Literal::read(out.text, place..hole.start_byte(), quoting))));
        let is_plain = children(hole).len() == 1;
        out.barred = barred_within(quoting);
        parts.push(if is_plain { out.part(hole, "expression") } else { out.node(hole) });
        out.barred = quoting.barred;
        place = hole.end_byte();
    }
    let last = Literal::read(out.text, place..end.start_byte().max(place), quoting);
    if parts.is_empty() {
        let other_quote = match &*prefix {
            "'" => Some('"'),
            "\"" => Some('\''),
            _ => None,
        };
        let requoting = other_quote.map(|quote| Quoting { quote: Some(quote), ..quoting });
        return Term::text(Literal { requoting, ..last });
    }
    parts.push(out.add(node, Term::text(last)));
    Term::Join(parts)
}

/// Before Python 3.12, an expression in an f-string may have no backslash, and no quote of a string around it.
fn barred_within(outer: Quoting) -> &'static str {
    match outer.quote {
        Some('"') if outer.barred.is_empty() => "\\\"",
        Some('\'') if outer.barred.is_empty() => "\\'",
        _ => "\\\"'",
    }
}

fn call(out: &mut Builder<'_>, node: Syntax<'_>) -> Term {
    let Some(function) = node.child_by_field_name("function") else { return out.other(node) };
    let (receiver, name) = match function.child_by_field_name("attribute") {
        Some(name) => (Some(out.part(function, "object")), name),
        None if function.kind() == "identifier" => (None, function),
        None => (Some(out.node(function)), function),
    };
    let given = node.child_by_field_name("arguments").map(children).unwrap_or_default();
    let arguments = given.into_iter().map(|argument| match argument.child_by_field_name("name") {
        Some(key) if argument.kind() == "keyword_argument" => {
            (Some((out.spelled(key).to_owned(), key.byte_range())), out.part(argument, "value"))
        }
        _ => (None, out.node(argument)),
    });
    let arguments = arguments.collect();
    Term::Call(SourceCall {
        receiver,
        name: out.spelled(name).to_owned(),
        name_range: name.byte_range(),
        arguments,
    })
}

/// `a = …`, `a, b = …`, and the names of a loop.
fn assignment(out: &mut Builder<'_>, node: Syntax<'_>) -> Term {
    let (Some(left), Some(right)) = (node.child_by_field_name("left"), node.child_by_field_name("right"))
    else {
        return Term::Other(Vec::new());
    };
    let (value, is_loop) = (out.node(right), node.kind() != "assignment");
    let is_unpacked = matches!(left.kind(), "pattern_list" | "tuple_pattern");
    let mut all = Vec::new();
    for (place, target) in if is_unpacked { children(left) } else { vec![left] }.into_iter().enumerate() {
        let given = match (is_loop, is_unpacked) {
            (false, false) => value,
            (false, true) => {
                let place = out.add(target, Term::Number(place));
                out.add(target, Term::Index(value, place))
            }
            (true, _) => out.add(target, Term::Each(value, is_unpacked.then_some(place))),
        };
        let bound = out.assign(target, given);
        all.push(out.add(target, bound));
    }
    all.extend(
        out.all(["body", "alternative"].iter().filter_map(|field| node.child_by_field_name(field)).collect()),
    );
    Term::Other(all)
}

fn imports(out: &mut Builder<'_>, node: Syntax<'_>) -> Term {
    let from = node.child_by_field_name("module_name");
    let named = children(node).into_iter().filter(|imported| Some(*imported) != from).map(|imported| {
        let name = if imported.kind() == "aliased_import" {
            out.field(imported, "name")
        } else {
            out.spelled(imported)
        };
        let alias =
            Some(out.field(imported, "alias")).filter(|alias| !alias.is_empty()).unwrap_or(name).to_owned();
        let term = match from {
            Some(from) => Term::Import(Import {
                alias,
                module: out.spelled(from).to_owned(),
                name: Some(name.to_owned()),
            }),
            None => Term::Import(Import { alias, module: name.to_owned(), name: None }),
        };
        out.add(imported, term)
    });
    Term::Other(named.collect())
}

fn function(out: &mut Builder<'_>, node: Syntax<'_>) -> Term {
    let name = match out.field(node, "name") {
        "__init__" => out.class_name(),
        name => name.to_owned(),
    };
    out.scoped(node, ScopeKind::Function, &name, |out| {
        let mut parameters = node.child_by_field_name("parameters").map(children).unwrap_or_default();
        parameters.retain(|parameter| !matches!(out.spelled(*parameter), "self" | "cls" | "*" | "/"));
        let mut all = Vec::new();
        for (place, parameter) in parameters.into_iter().enumerate() {
            let name = out.spelled(parameter).split([':', '=', ' ']).next().unwrap_or_default().to_owned();
            let value = parameter.child_by_field_name("value").map(|value| out.node(value));
            let class = parameter.child_by_field_name("type").map(|class| out.type_name(class));
            all.push(out.add(parameter, Term::Parameter { name, place, value, class }));
        }
        all.push(out.part(node, "body"));
        all
    })
}
