//! Python.

use super::literal::{Escapes, Literal, Quoting};
use super::syntax::{Builder, Call, Grammar, ScopeKind, Syntax, Term, child, children};
use crate::Binding;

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
            let pairs = inner.into_iter().filter(|own| own.kind() == "pair");
            Term::Map(pairs.map(|pair| (out.part(pair, "key"), out.part(pair, "value"))).collect())
        }
        "list_splat" | "dictionary_splat" if inner.len() == 1 => Term::Spread(out.node(inner[0])),
        "call" => call(out, node),
        "assignment" | "for_statement" | "for_in_clause" => assignment(out, node),
        "return_statement" if inner.len() == 1 => Term::Return(out.node(inner[0])),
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
        escapes: if prefix.contains('r') { Escapes::Raw } else { Escapes::Of(Binding::Python) },
        quote: prefix.chars().last(),
        special: if prefix.contains('f') { "{}" } else { "" },
    };
    let (mut parts, mut place) = (Vec::new(), start.end_byte());
    for hole in children(node).into_iter().filter(|own| own.kind() == "interpolation") {
        parts.push(out.add(node, Term::Text(Literal::read(out.text, place..hole.start_byte(), quoting))));
        let is_plain = children(hole).len() == 1;
        parts.push(if is_plain { out.part(hole, "expression") } else { out.node(hole) });
        place = hole.end_byte();
    }
    let last = Term::Text(Literal::read(out.text, place..end.start_byte().max(place), quoting));
    if parts.is_empty() {
        return last;
    }
    parts.push(out.add(node, last));
    Term::Join(parts)
}

fn call(out: &mut Builder<'_>, node: Syntax<'_>) -> Term {
    let Some(function) = node.child_by_field_name("function") else { return out.other(node) };
    let (receiver, name) = match function.child_by_field_name("attribute") {
        Some(name) => (Some(out.part(function, "object")), name),
        None if function.kind() == "identifier" => (None, function),
        None => (Some(out.node(function)), function),
    };
    let given = node.child_by_field_name("arguments").map(children).unwrap_or_default();
    let arguments = given.into_iter().map(|own| {
        match own.child_by_field_name("name").filter(|_| own.kind() == "keyword_argument") {
            Some(key) => (Some((out.spelled(key).to_owned(), key.byte_range())), out.part(own, "value")),
            None => (None, out.node(own)),
        }
    });
    let arguments = arguments.collect();
    Term::Call(Call {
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
        let own = match (is_loop, is_unpacked) {
            (false, false) => value,
            (false, true) => {
                let place = out.add(target, Term::Number(place));
                out.add(target, Term::Index(value, place))
            }
            (true, _) => out.add(target, Term::Each(value, is_unpacked.then_some(place))),
        };
        let bound = out.assign(target, own);
        all.push(out.add(target, bound));
    }
    all.extend(
        out.all(["body", "alternative"].iter().filter_map(|field| node.child_by_field_name(field)).collect()),
    );
    Term::Other(all)
}

fn imports(out: &mut Builder<'_>, node: Syntax<'_>) -> Term {
    let from = node.child_by_field_name("module_name");
    let named = children(node).into_iter().filter(|own| Some(*own) != from).map(|own| {
        let name = if own.kind() == "aliased_import" { out.field(own, "name") } else { out.spelled(own) };
        let alias =
            Some(out.field(own, "alias")).filter(|alias| !alias.is_empty()).unwrap_or(name).to_owned();
        let term = match from {
            Some(from) => {
                Term::Import { alias, module: out.spelled(from).to_owned(), name: Some(name.to_owned()) }
            }
            None => Term::Import { alias, module: name.to_owned(), name: None },
        };
        out.add(own, term)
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
        parameters.retain(|own| !matches!(out.spelled(*own), "self" | "cls" | "*" | "/"));
        let mut all = Vec::new();
        for (place, own) in parameters.into_iter().enumerate() {
            let name = out.spelled(own).split([':', '=', ' ']).next().unwrap_or_default().to_owned();
            let value = own.child_by_field_name("value").map(|value| out.node(value));
            let class = own.child_by_field_name("type").map(|class| out.type_name(class));
            all.push(out.add(own, Term::Parameter { name, place, value, class }));
        }
        all.push(out.part(node, "body"));
        all
    })
}
