//! XPath 1.0's functions, five of XPath 2.0, parsel's `has-class` and EXSLT's `re:test`.
//! `not`, `true` and `false` become operators and literals in the IR.

use std::ops::RangeInclusive;

use super::Type;

const MANY: usize = usize::MAX;

macro_rules! functions {
    ($($variant:ident $name:literal $arity:expr, [$($parameter:ident),*] -> $result:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Function { $($variant),* }

        impl Function {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            pub fn arity(self) -> RangeInclusive<usize> {
                match self { $(Self::$variant => $arity),* }
            }

            pub fn result(self) -> Type {
                match self { $(Self::$variant => Type::$result),* }
            }

            /// The last type stands for all later arguments.
            fn parameters(self) -> &'static [Type] {
                match self { $(Self::$variant => &[$(Type::$parameter),*]),* }
            }
        }
    };
}

functions! {
    Last "last" 0..=0, [] -> Number;
    Position "position" 0..=0, [] -> Number;
    Count "count" 1..=1, [Nodes] -> Number;
    Id "id" 1..=1, [Any] -> Nodes;
    LocalName "local-name" 0..=1, [Nodes] -> String;
    NamespaceUri "namespace-uri" 0..=1, [Nodes] -> String;
    Name "name" 0..=1, [Nodes] -> String;
    String "string" 0..=1, [Any] -> String;
    Concat "concat" 2..=MANY, [String] -> String;
    StartsWith "starts-with" 2..=2, [String] -> Boolean;
    Contains "contains" 2..=2, [String] -> Boolean;
    SubstringBefore "substring-before" 2..=2, [String] -> String;
    SubstringAfter "substring-after" 2..=2, [String] -> String;
    Substring "substring" 2..=3, [String, Number] -> String;
    StringLength "string-length" 0..=1, [String] -> Number;
    NormalizeSpace "normalize-space" 0..=1, [String] -> String;
    Translate "translate" 3..=3, [String] -> String;
    Boolean "boolean" 1..=1, [Boolean] -> Boolean;
    Not "not" 1..=1, [Boolean] -> Boolean;
    True "true" 0..=0, [] -> Boolean;
    False "false" 0..=0, [] -> Boolean;
    Lang "lang" 1..=1, [String] -> Boolean;
    Number "number" 0..=1, [Any] -> Number;
    Sum "sum" 1..=1, [Nodes] -> Number;
    Floor "floor" 1..=1, [Number] -> Number;
    Ceiling "ceiling" 1..=1, [Number] -> Number;
    Round "round" 1..=1, [Number] -> Number;
    EndsWith "ends-with" 2..=2, [String] -> Boolean;
    LowerCase "lower-case" 1..=1, [String] -> String;
    UpperCase "upper-case" 1..=1, [String] -> String;
    HasClass "has-class" 1..=MANY, [String] -> Boolean;
    Matches "matches" 2..=3, [String] -> Boolean;
    RegexTest "re:test" 2..=3, [String] -> Boolean;
    StringJoin "string-join" 1..=2, [Any, String] -> String;
}

impl Function {
    /// The type that the argument at `place` is converted to.
    pub fn parameter(self, place: usize) -> Type {
        let parameters = self.parameters();
        parameters.get(place).or(parameters.last()).copied().unwrap_or(Type::Any)
    }

    /// Whether a call without arguments takes the context node.
    pub fn defaults_to_context(self) -> bool {
        self.arity() == (0..=1)
    }
}
