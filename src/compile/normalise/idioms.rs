//! The ways in which XPath tests attributes and names.

use super::Normaliser;
use super::logic::{all_of, is_all_content};
use crate::compile::ir::{
    Axis, Case, Comparison, Expr, Function, Kind, Match, Motion, Name, NodeTest, Operator, Space, Step, Test,
    TextTest, ValueCase,
};
use crate::diagnostic::Span;
use crate::markup::Markup;

impl Normaliser<'_> {
    /// The name test that `local-name()='a'` and its like amount to.
    pub(super) fn name_comparison(&self, condition: &Expr, of_element: bool) -> Option<Name> {
        let Kind::Compare(Comparison::Equal, left, right) = &condition.kind else { return None };
        self.name_equal_to(left, right.as_str()?, of_element)
    }

    pub(super) fn name_equal_to(&self, operand: &Expr, text: &str, of_element: bool) -> Option<Name> {
        let Kind::Call(function, arguments) = &operand.kind else { return None };
        if !arguments.iter().all(|argument| argument.steps().is_some_and(<[Step]>::is_empty)) {
            return None;
        }
        Some(match function {
            Function::NamespaceUri => Name::any_in(Space::uri(text)),
            _ if text.is_empty() => return None,
            Function::LocalName => Name::new(Space::Any, text, Case::Exact),
            // In HTML no element has a prefix, and only a few attributes of SVG and MathML do.
            Function::Name if of_element && self.markup == Markup::Html => {
                Name::new(Space::Any, text, Case::Exact)
            }
            Function::Name if !of_element && !text.contains(':') => Name::attribute(text),
            Function::Name if !of_element && self.markup == Markup::Html && !text.starts_with('x') => {
                Name::attribute(text)
            }
            Function::Name => Name::new(Space::Any, text, Case::Qualified),
            _ => return None,
        })
    }
}

/// Works out the calls that spell a literal, such as the `concat()` for a string with both quotes.
pub(super) fn fold_call(function: Function, arguments: Vec<Expr>) -> Kind {
    let literal = || arguments.iter().map(Expr::as_str).collect::<Option<String>>();
    let folded = match function {
        Function::Concat => literal(),
        Function::LowerCase => literal().map(|text| text.to_lowercase()),
        Function::UpperCase => literal().map(|text| text.to_uppercase()),
        _ => None,
    };
    folded.map_or(Kind::Call(function, arguments), Kind::String)
}

/// A test of the one attribute that `operand` reads, perhaps through a `translate()` that folds its case.
fn attribute_test(operand: &Expr, how: Match, text: &str, span: Span) -> Option<Expr> {
    let (operand, case) = unfolded(operand, text)?;
    let name = operand.attribute_read()?;
    (!text.is_empty()).then(|| Test::attribute(name.clone(), how, text, case).at(span))
}

/// Sees through a `translate()` that makes a comparison with `text` ignore ASCII case.
fn unfolded<'a>(operand: &'a Expr, text: &str) -> Option<(&'a Expr, ValueCase)> {
    let Some([inner, from, to]) = operand.arguments_of(Function::Translate) else {
        return Some((operand, ValueCase::Exact));
    };
    let (from, to) = (from.as_str()?, to.as_str()?);
    let one_way = from.bytes().all(|c| c.is_ascii_uppercase()) && to == from.to_ascii_lowercase()
        || from.bytes().all(|c| c.is_ascii_lowercase()) && to == from.to_ascii_uppercase();
    let covered = text.chars().filter(char::is_ascii_alphabetic).all(|letter| to.contains(letter));
    (one_way && covered).then_some((inner, ValueCase::Any))
}

pub(super) fn match_of(function: Function) -> Option<Match> {
    match function {
        Function::Contains => Some(Match::Contains),
        Function::StartsWith => Some(Match::StartsWith),
        Function::EndsWith => Some(Match::EndsWith),
        _ => None,
    }
}

/// The condition for a call that gives a boolean.
pub(super) fn string_test(function: Function, arguments: Vec<Expr>, span: Span) -> Expr {
    if function == Function::HasClass {
        return all_of(arguments.into_iter().map(|class| has_class(class, span)), span);
    }
    let raised =
        match_of(function).and_then(|how| part_test(&arguments[0], how, arguments[1].as_str()?, span));
    raised.unwrap_or_else(|| Kind::Call(function, arguments).at(span))
}

/// `ends-with(@href,'.pdf')` is a test of that attribute.
fn part_test(operand: &Expr, how: Match, text: &str, span: Span) -> Option<Expr> {
    match operand.as_str() {
        _ if text.is_empty() => Some(Kind::Boolean(true).at(span)),
        Some(literal) => Some(Kind::Boolean(how.holds(literal, text)).at(span)),
        None if how == Match::Contains => {
            has_word(operand, text, span).or_else(|| attribute_test(operand, how, text, span))
        }
        None => attribute_test(operand, how, text, span),
    }
}

/// `has-class('a')` is the test for that word. Anything but one word is looked for as parsel does, between spaces.
fn has_class(class: Expr, span: Span) -> Expr {
    let name = Name::attribute("class");
    if let Some(word) =
        class.as_str().filter(|word| !word.is_empty() && !word.contains(|c: char| c.is_ascii_whitespace()))
    {
        return Test::attribute(name, Match::Word, word, ValueCase::Exact).at(span);
    }
    let space = || Kind::String(" ".to_owned()).at(span);
    let padded = |inner| fold_call(Function::Concat, vec![space(), inner, space()]).at(span);
    let classes = Kind::Call(
        Function::NormalizeSpace,
        vec![Step::named(Axis::Attribute, name.clone(), span).into_path()],
    );
    let contains = Kind::Call(Function::Contains, vec![padded(classes.at(span)), padded(class)]).at(span);
    all_of([Test::attribute(name, Match::Differs, "", ValueCase::Exact).at(span), contains], span)
}

/// `contains(concat(' ', normalize-space(@class), ' '), ' word ')`
fn has_word(operand: &Expr, text: &str, span: Span) -> Option<Expr> {
    let word = text
        .strip_prefix(' ')?
        .strip_suffix(' ')
        .filter(|word| !word.contains(|c: char| c.is_ascii_whitespace()))?;
    let [attribute] = operand.padded()?.arguments_of(Function::NormalizeSpace)? else { return None };
    attribute_test(attribute, Match::XPathWord, word, span)
}

/// The condition that a string computed from an attribute equals `text`.
pub(super) fn attribute_equality(operand: &Expr, text: &str, span: Span) -> Option<Expr> {
    // Engines count characters past U+FFFF differently, so only other text has a known length.
    let length = text.chars().all(|c| c.len_utf16() == 1).then(|| text.chars().count() as f64);
    match operand.arguments_of(Function::Substring) {
        Some([whole, start, count])
            if start.as_number() == Some(1.0) && length.is_some() && count.as_number() == length =>
        {
            attribute_test(whole, Match::StartsWith, text, span)
        }
        Some([whole, start]) if starts_at_suffix(start, unfolded(whole, text)?.0, text, length)? => {
            attribute_test(whole, Match::EndsWith, text, span)
        }
        _ if text.is_empty() => has_text(operand).map(Expr::negated),
        _ => attribute_test(operand, Match::Equals, text, span),
    }
}

/// Whether `start` is `string-length(whole) - string-length(text) + 1`, in any spelling.
fn starts_at_suffix(start: &Expr, whole: &Expr, text: &str, length: Option<f64>) -> Option<bool> {
    let (first, rest) = match &start.kind {
        Kind::Arithmetic(first, rest) => (&**first, &rest[..]),
        _ => (start, &[][..]),
    };
    let (mut constant, mut lengths) = (-1.0, 0.0);
    for (operator, operand) in rest {
        let sign = operator.is_additive().then_some(if *operator == Operator::Add { 1.0 } else { -1.0 })?;
        match operand.arguments_of(Function::StringLength) {
            Some([literal]) if literal.as_str() == Some(text) => lengths += sign,
            _ => constant += sign * operand.as_number()?,
        }
    }
    let same_attribute = length_of_attribute(first)? == whole.attribute_read()?;
    Some(
        same_attribute && ((lengths, constant) == (-1.0, 0.0) || lengths == 0.0 && Some(-constant) == length),
    )
}

pub(super) fn length_of_attribute(expr: &Expr) -> Option<&Name> {
    expr.arguments_of(Function::StringLength)?.first()?.attribute_read()
}

/// The test for the truth of `string(@a)` or `string-length(@a)`.
pub(super) fn has_text(value: &Expr) -> Option<Expr> {
    let name = length_of_attribute(value)
        .or_else(|| value.arguments_of(Function::String).and(value.attribute_read()))?;
    Some(Test::attribute(name.clone(), Match::Differs, "", ValueCase::Exact).at(value.span))
}

/// The condition that `@a`, `@a[.='v']` or `@a[contains(.,'v')]` selects something.
pub(super) fn attribute_step(step: &Step, span: Span) -> Option<Expr> {
    let Motion::Axis(Axis::Attribute, NodeTest::Name(name @ Name { local: Some(_), .. })) = &step.motion
    else {
        return None;
    };
    if step.predicates.is_empty() {
        return Some(Test::has_attribute(name.clone()).at(span));
    }
    let tests = step.predicates.iter().map(|predicate| {
        let test = TextTest::of(predicate).filter(|test| test.nodes.is_none() && !test.collapsed)?;
        Some(Test::attribute(name.clone(), test.how, test.text, ValueCase::Exact).at(span))
    });
    let tests: Vec<Expr> = tests.collect::<Option<_>>()?;
    (tests.len() == 1 || name.is_unique()).then(|| all_of(tests, span))
}

/// Whether `guard` is the kind of quick test that XPaths put before the test for a word.
pub(super) fn implies(test: &Expr, guard: &Expr) -> bool {
    let (Kind::Test(Test::Attribute(test)), Kind::Test(Test::Attribute(guard))) = (&test.kind, &guard.kind)
    else {
        return false;
    };
    let Some(word) =
        test.value.as_ref().filter(|value| value.how == Match::XPathWord && test.name == guard.name)
    else {
        return false;
    };
    guard
        .value
        .as_ref()
        .is_none_or(|part| part.how == Match::Contains && part.text == word.text && part.case == word.case)
}

/// If `predicate` and the step's last one are `not(*)` and `not(text())`, replaces that one with the test for both.
pub(super) fn completes_empty(step: &mut Step, predicate: &Expr) -> bool {
    let of_elements = step.element_name().is_some();
    match (step.predicates.last_mut(), &predicate.kind) {
        (Some(last), Kind::Not(b))
            if of_elements && matches!(&last.kind, Kind::Not(a) if is_all_content(a, b)) =>
        {
            *last = Test::Empty.at(last.span.to(predicate.span));
            true
        }
        _ => false,
    }
}
