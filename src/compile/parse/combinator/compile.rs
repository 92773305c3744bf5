//! Gives a term its meaning in the IR.

use super::{Combinator, Head, Operation, Term, TextMethod};
use crate::compile::ir::limits::check_nesting;
use crate::compile::ir::{
    Aria, Axis, Case, Comparison, Expr, Form, Function, Kind, Match, Motion, Name, NodeTest, Series, Space,
    Step, Test, Trait, ValueCase, Wording,
};
use crate::compile::parse::{Namespaces, Parsed};
use crate::diagnostic::{Error, Result, Span, Warning};
use crate::markup::matchable;
use crate::markup::roles::{IMPLIED, ROLES, role_named};
use crate::markup::{collapse, is_space};

pub(crate) fn compile(term: &Term, namespaces: &Namespaces<'_>) -> Result<Parsed> {
    let mut compiler = Compiler { namespaces, warnings: Vec::new() };
    let expr = compiler.term(term)?.searched();
    Ok(Parsed { expr, warnings: compiler.warnings })
}

/// What a term selects, before the combinator on its left is known.
///
/// A path that starts with a tag starts with a `child` step, whose axis that combinator replaces.
/// One that starts with `page` or `scope` starts with a root, scope or `self` step.
struct Piece {
    steps: Vec<Step>,
    span: Span,
    /// How deep the IR nests here.
    depth: usize,
    selects_attributes: bool,
}

impl Piece {
    fn into_expr(self) -> Expr {
        match <[Step; 1]>::try_from(self.steps) {
            Ok([Step { motion: Motion::Group(inner), predicates, .. }]) if predicates.is_empty() => *inner,
            Ok(one) => Kind::Path(one.into()).at(self.span),
            Err(steps) => Kind::Path(steps).at(self.span),
        }
    }

    /// The query on its own: one that starts with a tag searches descendants.
    fn searched(mut self) -> Expr {
        let _: Result<()> = each_start(&mut self.steps, &mut |steps| {
            if steps[0].axis() == Some(Axis::Child) {
                steps.insert(0, Step::anywhere(steps[0].span));
            }
            Ok(())
        });
        self.into_expr()
    }

    /// Makes `page` and `scope` stand for the place from which a step is taken, not for an element.
    fn before_step(&mut self) {
        match self.steps.as_mut_slice() {
            [Step { motion: Motion::Root, .. }, root_element] if is_bare_root_element(root_element) => {
                self.steps.truncate(1)
            }
            [Step { motion: motion @ Motion::Scope, predicates, .. }] if predicates.is_empty() => {
                *motion = Motion::Axis(Axis::Itself, NodeTest::Node);
            }
            _ => {}
        }
    }

    fn filter(&mut self, predicate: Expr) {
        if let Some(last) = self.steps.last_mut() {
            last.predicates.push(predicate);
        }
    }

    fn regroup(&mut self, build: impl FnOnce(Expr) -> Expr) {
        let whole = Self { steps: std::mem::take(&mut self.steps), ..*self }.into_expr();
        self.steps.push(Step::group(build(whole)));
    }
}

/// The step that `page` alone takes to the root element has no width, unlike that of `page / x`.
fn is_bare_root_element(step: &Step) -> bool {
    step.predicates.is_empty() && step.span.start == step.span.end
}

/// Calls `visit` on each path that the piece starts with, inside leading groups too.
fn each_start(steps: &mut Vec<Step>, visit: &mut dyn FnMut(&mut Vec<Step>) -> Result<()>) -> Result<()> {
    let Motion::Group(inner) = &mut steps[0].motion else { return visit(steps) };
    let branches = match &mut inner.kind {
        Kind::Union(branches) => branches.as_mut_slice(),
        _ => std::slice::from_mut(&mut **inner),
    };
    branches.iter_mut().try_for_each(|branch| match &mut branch.kind {
        Kind::Path(steps) => each_start(steps, visit),
        _ => Ok(()),
    })
}

struct Compiler<'a> {
    namespaces: &'a Namespaces<'a>,
    warnings: Vec<Warning>,
}

impl Compiler<'_> {
    fn term(&mut self, term: &Term) -> Result<Piece> {
        let mut piece = Piece {
            steps: self.head(&term.head, term.span)?,
            span: term.span,
            depth: 0,
            selects_attributes: false,
        };
        for (operation, span) in &term.operations {
            let may_follow_attribute =
                matches!(operation, Operation::Binary(Combinator::Union, _) | Operation::Index(_));
            if piece.selects_attributes && !may_follow_attribute {
                return Err(Error::syntax("an attribute ends the query", *span)
                    .with_help("select the elements first, and put `['name']` last"));
            }
            self.operation(&mut piece, operation, *span)?;
            piece.span = piece.span.to(*span);
            check_nesting(piece.depth, *span)?;
        }
        Ok(piece)
    }

    fn head(&self, head: &Head, span: Span) -> Result<Vec<Step>> {
        let any = Step::along(Axis::Child, NodeTest::ANY, span);
        Ok(match head {
            Head::Page => {
                vec![Step::new(Motion::Root, span), Step { span: Span { start: span.end, ..span }, ..any }]
            }
            Head::Scope => vec![Step::new(Motion::Scope, span)],
            Head::Any => vec![any],
            Head::AnyField => {
                let is =
                    |tag| Step::named(Axis::Itself, Name::new(Space::Any, tag, Case::Any), span).into_path();
                vec![any.with(Kind::Or(["input", "select", "textarea"].map(is).into()).at(span))]
            }
            Head::Role(word) => vec![
                Step { span: Span { end: span.start, ..span }, ..any }
                    .with(Test::Aria(Aria::Role(role(word, span)?)).at(span)),
            ],
            Head::Tag(tag) => {
                vec![Step::named(
                    Axis::Child,
                    self.name(tag, self.namespaces.get("").unwrap_or(Space::Any), span)?,
                    span,
                )]
            }
        })
    }

    /// A prefix that is not bound is compared as the document spells it.
    fn name(&self, name: &str, unprefixed: Space, span: Span) -> Result<Name> {
        Ok(match name.split_once(':').filter(|(prefix, _)| !prefix.is_empty()) {
            Some((prefix, local)) => match self.namespaces.get(prefix) {
                Some(space) => Name::new(space, local, Case::Any),
                None => Name::new(Space::Bare, name, Case::Qualified),
            },
            None if name.is_empty() => return Err(Error::syntax("the name is empty", span)),
            None => Name::new(unprefixed, name, Case::Any),
        })
    }

    fn operation(&mut self, piece: &mut Piece, operation: &Operation, span: Span) -> Result<()> {
        let position = |index| Test::Position(Series::index(index)).at(span);
        match operation {
            Operation::Binary(Combinator::Union, right) => self.union(piece, right)?,
            Operation::Binary(combinator, right) => self.combine(piece, *combinator, right, span)?,
            Operation::Id(id) => piece.filter(self.value_test("id", Match::Equals, id, span)?),
            Operation::Class(class) => piece.filter(self.value_test("class", Match::Word, class, span)?),
            Operation::Value(name, how, text) => piece.filter(self.value_test(name, *how, text, span)?),
            Operation::Present(name, present) => {
                let test = Test::has_attribute(self.name(name, Space::None, span)?).at(span);
                piece.filter(if *present { test } else { test.negated() });
            }
            Operation::Text(method, text) => piece.filter(self.text_test(*method, text, span)),
            Operation::Says(method, wording) => {
                let wording = match &wording.0 {
                    Form::Text { text, .. } if *method == "by_test_id" => &Wording::exact(text),
                    _ => wording,
                };
                piece.filter(Test::Aria(Aria::says(super::words_of(method), wording)).at(span));
            }
            Operation::State(name, value) => {
                let is_unseen = (&**name, &**value) == ("visible", "false");
                let own = Trait::new(name, if is_unseen { "true" } else { value }).ok_or_else(|| {
                    Error::syntax(format!("there is no state `{name}` with the value {value}"), span)
                        .with_help(format!("the states are {}", Trait::NAMES.join(", ")))
                })?;
                let test = Test::Aria(Aria::Trait(own)).at(span);
                piece.filter(if is_unseen { test.negated() } else { test });
            }
            Operation::Embedded(language, text) => {
                let inner = super::embedded::from_element(*language, text, self.namespaces, span)?;
                piece.before_step();
                piece.selects_attributes = inner.any_step(&|step| step.axis() == Some(Axis::Attribute))
                    && !inner.selects_elements(true);
                piece.steps.push(Step::group(inner));
            }
            Operation::Index(index) => {
                if !matches!(piece.steps.as_slice(), [Step { motion: Motion::Group(_), .. }]) {
                    piece.regroup(|whole| whole);
                    piece.depth += 1;
                }
                piece.filter(position(*index));
            }
            Operation::Position(index) => {
                merge_into_one_step(piece, span)?;
                piece.filter(position(*index));
            }
            Operation::Attribute(name) => {
                piece.steps.push(Step::named(Axis::Attribute, self.name(name, Space::None, span)?, span));
                piece.selects_attributes = true;
            }
            Operation::Parent => piece.steps.push(Step::along(Axis::Parent, NodeTest::ANY, span)),
            Operation::Has(argument) => {
                let argument = self.argument(piece, argument)?;
                piece.filter(argument.searched().kind.at(span));
            }
            Operation::Not(argument) => {
                let test = self.matches(piece, argument)?;
                piece.filter(test.negated().kind.at(span));
            }
            Operation::Closest(argument) => {
                let test = self.matches(piece, argument)?;
                piece.steps.push(
                    Step::along(Axis::AncestorOrSelf, NodeTest::ANY, span).with(test).with(position(0)),
                );
            }
        }
        Ok(())
    }

    /// Compiles a term that goes into a predicate of `piece`.
    fn argument(&mut self, piece: &mut Piece, term: &Term) -> Result<Piece> {
        let argument = self.term(term)?;
        piece.depth = piece.depth.max(argument.depth + 1);
        Ok(argument)
    }

    fn union(&mut self, piece: &mut Piece, right: &Term) -> Result<()> {
        let right = self.term(right)?;
        let extends_union = matches!(piece.steps.as_slice(), [Step { motion: Motion::Group(_), predicates, .. }] if predicates.is_empty());
        piece.depth = (piece.depth + usize::from(!extends_union)).max(right.depth + 1);
        piece.selects_attributes |= right.selects_attributes;
        let span = piece.span.to(right.span);
        piece.regroup(|left| {
            let into_branches =
                |side: Expr| if let Kind::Union(branches) = side.kind { branches } else { vec![side] };
            let mut branches = into_branches(left);
            branches.extend(into_branches(right.into_expr()));
            Kind::Union(branches).at(span)
        });
        Ok(())
    }

    fn combine(&mut self, piece: &mut Piece, combinator: Combinator, right: &Term, span: Span) -> Result<()> {
        let mut right = self.term(right)?;
        let leads = !matches!(right.steps[0].motion, Motion::Group(_));
        each_start(&mut right.steps, &mut |steps| {
            let first = &mut steps[0];
            let Motion::Axis(axis @ Axis::Child, _) = &mut first.motion else {
                return Err(misplaced_start(combinator, first.span));
            };
            if leads {
                first.span.start = span.start;
            }
            match combinator {
                Combinator::Next => *axis = Axis::Next,
                Combinator::Later => *axis = Axis::FollowingSibling,
                Combinator::Descendant => steps.insert(0, Step::anywhere(span)),
                Combinator::WithChild => first.names_axis = true,
                Combinator::Child | Combinator::Union => {}
            }
            Ok(())
        })?;
        if combinator == Combinator::WithChild {
            piece.depth = piece.depth.max(right.depth + 1);
            piece.filter(right.into_expr().kind.at(span));
        } else {
            if !leads {
                right.steps[0].span.start = span.start;
            }
            piece.before_step();
            piece.depth = piece.depth.max(right.depth);
            piece.selects_attributes = right.selects_attributes;
            piece.steps.append(&mut right.steps);
        }
        Ok(())
    }

    /// The test that an element is among those that `term` selects from the page.
    fn matches(&mut self, piece: &mut Piece, term: &Term) -> Result<Expr> {
        let mut argument = self.argument(piece, term)?;
        let span = term.whole_span();
        if argument.selects_attributes {
            return Err(Error::syntax("an element cannot match an attribute", span)
                .with_help("to test for an attribute, write `x(name=True)`"));
        }
        each_start(&mut argument.steps, &mut |steps| {
            let span = steps[0].span;
            match steps[0].motion {
                Motion::Root => {}
                Motion::Axis(Axis::Child, _) => {
                    drop(steps.splice(..0, [Step::new(Motion::Root, span), Step::anywhere(span)]))
                }
                _ => {
                    return Err(Error::syntax(
                        "`scope` has no meaning in a query that an element is matched against",
                        span,
                    )
                    .with_help("write `x < …` for a child, or `x.has(scope …)`"));
                }
            }
            Ok(())
        })?;
        Ok(Test::Matches(Box::new(argument.into_expr())).at(span))
    }

    fn value_test(&mut self, name: &str, how: Match, text: &str, span: Span) -> Result<Expr> {
        let name = self.name(name, Space::None, span)?;
        if how == Match::Word && (text.is_empty() || text.contains(|c: char| c.is_ascii_whitespace())) {
            self.warnings.push(
                Warning::new("not-one-word", format!("{text:?} is not one word, so it never matches"))
                    .at(span)
                    .with_help("give each word on its own"),
            );
            return Ok(Kind::Boolean(false).at(span));
        }
        let always = text.is_empty() && how != Match::Equals;
        Ok(if always {
            Test::has_attribute(name)
        } else {
            Test::attribute(name, how, text, ValueCase::Exact)
        }
        .at(span))
    }

    fn text_test(&mut self, method: TextMethod, text: &str, span: Span) -> Expr {
        let aria = |test| Test::Aria(test).at(span);
        let impossible = match method {
            TextMethod::Named => return aria(Aria::Name(Match::Equals, matchable(text))),
            TextMethod::NameContains => return aria(Aria::Name(Match::Contains, matchable(text))),
            TextMethod::Labelled => return aria(Aria::Label(matchable(text))),
            TextMethod::Is => collapse(text) != text,
            TextMethod::Contains => text.contains("  ") || text.contains(|c| is_space(c) && c != ' '),
            TextMethod::Equals | TextMethod::OwnEquals => false,
        };
        if impossible {
            let (name, collapsed) = (method.name(), collapse(text));
            let message = format!("`{name}` collapses the page's white space, so {text:?} never matches");
            self.warnings.push(
                Warning::new("uncollapsed-text", message).at(span).with_help(format!("write {collapsed:?}")),
            );
        }
        let operand = match method {
            TextMethod::Equals => Kind::Path(Vec::new()).at(span),
            TextMethod::OwnEquals => Step::along(Axis::Child, NodeTest::Text, span).into_path(),
            _ => Kind::Call(Function::NormalizeSpace, Vec::new()).at(span),
        };
        let text = Kind::String(text.to_owned()).at(span);
        match method {
            TextMethod::Contains => Kind::Call(Function::Contains, vec![operand, text]).at(span),
            _ => Kind::Compare(Comparison::Equal, Box::new(operand), Box::new(text)).at(span),
        }
    }
}

/// For a tag such as `nav`, the help gives its role.
pub(crate) fn role(word: &str, span: Span) -> Result<&'static str> {
    role_named(word).ok_or_else(|| {
        let error = Error::syntax(format!("there is no role {word:?}"), span)
            .with_help("use one of WAI-ARIA's, such as button, link, heading, textbox, checkbox or combobox")
            .suggest(word, ROLES.iter().copied());
        let usual = [("input", "textbox"), ("text", "textbox"), ("dropdown", "combobox")];
        let of_tag = IMPLIED.iter().find(|row| row.tags.contains(&word)).map(|row| row.role);
        match usual.iter().find(|(known, _)| *known == word).map(|(_, role)| *role).or(of_tag) {
            Some(role) => error.with_help(format!("did you mean `{role}`?")),
            None => error,
        }
    })
}

/// `.position()` counts within one step. A union of tags is one; a union of paths is not.
fn merge_into_one_step(piece: &mut Piece, span: Span) -> Result<()> {
    let Some(Step { motion: Motion::Group(inner), predicates, span: step_span, .. }) = piece.steps.last()
    else {
        return Ok(());
    };
    if !matches!(inner.kind, Kind::Union(_)) || predicates.iter().any(Expr::is_positional) {
        return Ok(());
    }
    let is_itself = |branch: &Expr| match branch.steps() {
        Some([step @ Step { motion: Motion::Axis(Axis::Child, test), .. }]) if !step.is_positional() => {
            Some(Step { motion: Motion::Axis(Axis::Itself, test.clone()), ..step.clone() }.into_path())
        }
        _ => None,
    };
    let alternatives: Vec<Expr> =
        inner.branches().iter().map(is_itself).collect::<Option<_>>().ok_or_else(|| {
            Error::syntax("`.position()` counts within one step, but this is a union of paths", span)
                .with_help("count within the whole union with `[n]`, or give each path its own `.position()`")
        })?;
    let mut merged =
        Step::along(Axis::Child, NodeTest::ANY, *step_span).with(Kind::Or(alternatives).at(inner.span));
    merged.predicates.extend_from_slice(predicates);
    piece.steps.pop();
    piece.steps.push(merged);
    Ok(())
}

fn misplaced_start(combinator: Combinator, span: Span) -> Error {
    let help = match combinator {
        Combinator::WithChild => "`<` binds loosest: put `(a < b)` in parentheses, or use `.has(…)`",
        _ => "start the right-hand side with a tag; for an element of this name, write `tag('…')`",
    };
    Error::syntax(
        format!("`page` and `scope` start a query, so they cannot follow `{}`", combinator.symbol()),
        span,
    )
    .with_help(help)
}
