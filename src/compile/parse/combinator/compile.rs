//! Gives a term its meaning in the IR.

use super::filters::{state_test, worded_test};
use super::path::{TermPath, each_start, merge_into_one_step};
use super::{Combinator, Head, Operation, Term};
use crate::compile::ir::limits::check_nesting;
use crate::compile::ir::{
    Aria, Axis, Case, Expr, Kind, Match, Motion, Name, NodeTest, Series, Space, Step, Test,
};
use crate::compile::parse::{Namespaces, Parsed};
use crate::diagnostic::{Error, Result, Span, Warning};
use crate::markup::roles::{IMPLIED, ROLES, role_named};

pub(crate) fn compile(term: &Term, namespaces: &Namespaces<'_>) -> Result<Parsed> {
    let mut compiler = TermCompiler { namespaces, warnings: Vec::new() };
    let expr = compiler.term(term)?.searched();
    Ok(Parsed { expr, warnings: compiler.warnings })
}

pub(super) struct TermCompiler<'a> {
    namespaces: &'a Namespaces<'a>,
    pub warnings: Vec<Warning>,
}

impl TermCompiler<'_> {
    fn term(&mut self, term: &Term) -> Result<TermPath> {
        let mut path = TermPath {
            steps: self.head(&term.head, term.span)?,
            span: term.span,
            depth: 0,
            selects_attributes: false,
        };
        for (operation, span) in &term.operations {
            let may_follow_attribute =
                matches!(operation, Operation::Binary(Combinator::Union, _) | Operation::Index(_));
            if path.selects_attributes && !may_follow_attribute {
                return Err(Error::syntax("an attribute ends the query", *span)
                    .with_help("select the elements first, and put `['name']` last"));
            }
            self.operation(&mut path, operation, *span)?;
            path.span = path.span.to(*span);
            check_nesting(path.depth, *span)?;
        }
        Ok(path)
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
    pub fn name(&self, name: &str, unprefixed: Space, span: Span) -> Result<Name> {
        Ok(match name.split_once(':').filter(|(prefix, _)| !prefix.is_empty()) {
            Some((prefix, local)) => match self.namespaces.get(prefix) {
                Some(space) => Name::new(space, local, Case::Any),
                None => Name::new(Space::Bare, name, Case::Qualified),
            },
            None if name.is_empty() => return Err(Error::syntax("the name is empty", span)),
            None => Name::new(unprefixed, name, Case::Any),
        })
    }

    fn operation(&mut self, path: &mut TermPath, operation: &Operation, span: Span) -> Result<()> {
        let position = |index| Test::Position(Series::index(index)).at(span);
        match operation {
            Operation::Binary(Combinator::Union, right) => self.union(path, right)?,
            Operation::Binary(combinator, right) => self.combine(path, *combinator, right, span)?,
            Operation::Id(id) => path.filter(self.value_test("id", Match::Equals, id, span)?),
            Operation::Class(class) => path.filter(self.value_test("class", Match::Word, class, span)?),
            Operation::Value(name, how, text) => path.filter(self.value_test(name, *how, text, span)?),
            Operation::Present(name, present) => {
                let test = Test::has_attribute(self.name(name, Space::None, span)?).at(span);
                path.filter(if *present { test } else { test.negated() });
            }
            Operation::Text(method, text) => path.filter(self.text_test(*method, text, span)),
            Operation::Says(method, wording) => path.filter(worded_test(method, wording, span)),
            Operation::State(name, value) => path.filter(state_test(name, value, span)?),
            Operation::Embedded(language, text) => {
                let inner = super::embedded::from_element(*language, text, self.namespaces, span)?;
                path.before_step();
                path.selects_attributes = inner.any_step(&|step| step.axis() == Some(Axis::Attribute))
                    && !inner.selects_elements(true);
                path.steps.push(Step::group(inner));
            }
            Operation::Index(index) => {
                if !matches!(path.steps.as_slice(), [Step { motion: Motion::Group(_), .. }]) {
                    path.regroup(|whole| whole);
                    path.depth += 1;
                }
                path.filter(position(*index));
            }
            Operation::Position(index) => {
                merge_into_one_step(path, span)?;
                path.filter(position(*index));
            }
            Operation::Attribute(name) => {
                path.steps.push(Step::named(Axis::Attribute, self.name(name, Space::None, span)?, span));
                path.selects_attributes = true;
            }
            Operation::Parent => path.steps.push(Step::along(Axis::Parent, NodeTest::ANY, span)),
            Operation::Has(argument) => {
                let argument = self.argument(path, argument)?;
                path.filter(argument.searched().kind.at(span));
            }
            Operation::Not(argument) => {
                let test = self.matches(path, argument)?;
                path.filter(test.negated().kind.at(span));
            }
            Operation::Closest(argument) => {
                let test = self.matches(path, argument)?;
                path.steps.push(
                    Step::along(Axis::AncestorOrSelf, NodeTest::ANY, span).with(test).with(position(0)),
                );
            }
        }
        Ok(())
    }

    /// Compiles a term that goes into a predicate of `path`.
    fn argument(&mut self, path: &mut TermPath, term: &Term) -> Result<TermPath> {
        let argument = self.term(term)?;
        path.depth = path.depth.max(argument.depth + 1);
        Ok(argument)
    }

    fn union(&mut self, path: &mut TermPath, right: &Term) -> Result<()> {
        let right = self.term(right)?;
        let extends_union = matches!(path.steps.as_slice(), [Step { motion: Motion::Group(_), predicates, .. }] if predicates.is_empty());
        path.depth = (path.depth + usize::from(!extends_union)).max(right.depth + 1);
        path.selects_attributes |= right.selects_attributes;
        let span = path.span.to(right.span);
        path.regroup(|left| {
            let into_branches =
                |side: Expr| if let Kind::Union(branches) = side.kind { branches } else { vec![side] };
            let mut branches = into_branches(left);
            branches.extend(into_branches(right.into_expr()));
            Kind::Union(branches).at(span)
        });
        Ok(())
    }

    fn combine(
        &mut self,
        path: &mut TermPath,
        combinator: Combinator,
        right: &Term,
        span: Span,
    ) -> Result<()> {
        let mut right = self.term(right)?;
        let starts_with_tag = !matches!(right.steps[0].motion, Motion::Group(_));
        each_start(&mut right.steps, &mut |steps| {
            let first = &mut steps[0];
            let Motion::Axis(axis @ Axis::Child, _) = &mut first.motion else {
                return Err(misplaced_start(combinator, first.span));
            };
            if starts_with_tag {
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
            path.depth = path.depth.max(right.depth + 1);
            path.filter(right.into_expr().kind.at(span));
        } else {
            if !starts_with_tag {
                right.steps[0].span.start = span.start;
            }
            path.before_step();
            path.depth = path.depth.max(right.depth);
            path.selects_attributes = right.selects_attributes;
            path.steps.append(&mut right.steps);
        }
        Ok(())
    }

    /// The test that an element is among those that `term` selects from the page.
    fn matches(&mut self, path: &mut TermPath, term: &Term) -> Result<Expr> {
        let mut argument = self.argument(path, term)?;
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
