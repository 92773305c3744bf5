//! Every number that the matching of two pages weighs by. `docs/locators.md` has the figures that they give.

/// How much each token of an element counts, before its rarity does.
pub(crate) mod token {
    pub const KEY: f32 = 3.0;
    pub const CONTENT_ATTRIBUTE: f32 = 2.0;
    pub const KIND_ATTRIBUTE: f32 = 1.0;
    pub const CHOSEN_VALUE: f32 = 0.6;
    pub const GENERATED_VALUE: f32 = 0.2;
    /// Shared by all of an element's classes.
    pub const CLASSES: f32 = 2.0;
    pub const CLASS: f32 = 1.0;
    pub const UTILITY_CLASS: f32 = 0.3;
    pub const WORD: f32 = 1.0;
    pub const FIGURE: f32 = 0.4;
    /// How quickly a token loses weight as more elements have it.
    pub const COMMONNESS: f32 = 0.25;
    /// A lighter one proposes no candidate.
    pub const LEAST_TO_PROPOSE: f32 = 0.15;
}

/// How much each signal counts in the score of a pair.
pub(crate) mod signal {
    pub const SAME_IDENTITY: f32 = 8.0;
    pub const OTHER_IDENTITY: f32 = 1.5;
    pub const UNIQUE_WORDING: f32 = 6.0;
    pub const OWN_TEXT: f32 = 2.0;
    /// The words of a wrapper are its children's, and count there too.
    pub const WRAPPER_TEXT: f32 = 0.5;
    /// Added to those in proportion, up to one whole word.
    pub const ANY_WORDS: f32 = 2.0;
    pub const SHORT_CONTENT: f32 = 1.0;
    pub const LONG_CONTENT: f32 = 3.0;
    pub const LEAST_ATTRIBUTES: f32 = 1.0;
    pub const MOST_ATTRIBUTES: f32 = 3.5;
    pub const SAME_TAG: f32 = 1.0;
    pub const OTHER_TAG: f32 = 2.0;
    pub const SURROUNDINGS: f32 = 1.5;
    pub const PARENT: f32 = 2.0;
    pub const SIBLINGS: f32 = 1.5;
    pub const CHILDREN: f32 = 2.0;
    /// Both have no text, no attributes or no children.
    pub const ABSENCE: f32 = 0.5;
    /// A lighter signal is not worth telling.
    pub const NOTABLE: f32 = 1.0;
}

/// How far a signal holds, from 0 to 1.
pub(crate) mod degree {
    pub const SAME: f32 = 0.85;
    pub const SAME_WORDING: f32 = 0.6;
    pub const SIMILAR: f32 = 0.35;
    pub const UNRELATED: f32 = 0.15;
    /// A link, a button and an input can stand for each other.
    pub const KINDRED_TAG: f32 = 0.5;
    /// Overlap is between the share of both bags and that of the smaller, since pages gain and lose detail.
    pub const OF_BOTH: f32 = 1.4;
    pub const OF_SMALLER: f32 = 0.3;
    pub const LOSS_FOR_EACH_WRAPPER: f32 = 0.4;
    pub const SAME_EDGE: f32 = 0.7;
    pub const EACH_NEIGHBOUR: f32 = 0.45;
    pub const SAME_PATH: f32 = 0.1;
    pub const WRAPPED_CHILD: f32 = 0.5;
}

/// The weighted mean of a pair's signals.
pub(crate) mod score {
    /// The least of a pair, the least of a sure one, and the lead that this needs over a free rival.
    pub const PLAUSIBLE: f32 = 0.38;
    pub const SURE: f32 = 0.5;
    pub const LEAD: f32 = 0.03;
}
