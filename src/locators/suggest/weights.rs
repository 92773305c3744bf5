//! Every number that `suggest` and `repair` weigh by. `docs/locators.md` has the figures that they give.

/// How likely a way to find an element is to break. The cheapest is offered first.
pub(crate) mod cost {
    pub const TEST_ID: f64 = 0.5;
    pub const ID: f64 = 1.0;
    pub const FIELD_NAME: f64 = 1.5;
    pub const LABEL: f64 = 2.1;
    /// An address, a placeholder, an `alt`, or the value of a choice.
    pub const CONTENT_ATTRIBUTE: f64 = 2.5;
    pub const TITLE: f64 = 3.0;
    pub const XML_ATTRIBUTE: f64 = 3.0;
    pub const ADDRESS_WITH_PARAMETERS: f64 = 4.0;
    /// One that says what kind of thing the element is, such as `role` or `type`.
    pub const KIND_ATTRIBUTE: f64 = 4.0;
    pub const DATA_ATTRIBUTE: f64 = 4.2;
    /// An address or a test id with a generated part.
    pub const GENERATED: f64 = 6.0;
    pub const CLASS: f64 = 3.2;
    pub const CLASS_WITH_DIGIT: f64 = 4.5;

    /// A tag that a page has once, one of a landmark, any other, and any within a near anchor.
    pub const SINGLE_TAG: f64 = 1.0;
    pub const LANDMARK_TAG: f64 = 4.0;
    pub const TAG: f64 = 6.0;
    pub const TAG_NEAR_ANCHOR: f64 = 3.4;
    pub const ONLY_CHILD: f64 = 4.0;

    /// The text of a control or a heading, and any other.
    pub const READ_TEXT: f64 = 2.0;
    pub const TEXT: f64 = 3.5;
    pub const CONTAINER_TEXT: f64 = 7.0;
    /// A text with a date, a count or a price.
    pub const FIGURE: f64 = 9.0;
    pub const CONTAINER_FIGURE: f64 = 13.0;
    /// Above that of any other way.
    pub const POSITION: f64 = 14.0;

    // What is added to those.
    pub const DIGIT_IN_NAME: f64 = 2.5;
    pub const TEXT_IN_PIECES: f64 = 2.0;
    pub const PART_OF_TEXT: f64 = 1.5;
    pub const PART_OF_VALUE: f64 = 0.8;
    pub const WITHIN_ANCHOR: f64 = 0.5;
    pub const BY_CONTENT: f64 = 2.0;
    pub const ANY_DEPTH: f64 = 0.3;
    pub const EACH_LEVEL: f64 = 0.6;
    pub const AFTER_CAPTION: f64 = 2.0;
    pub const BESIDE_OTHER_TAG: f64 = 6.0;
    pub const BESIDE_SAME_TAG: f64 = 9.0;
    pub const UNGUARDED_POSITION: f64 = 1.0;
    /// A value costs one more for each `LENGTH_STEP` characters past `FREE_LENGTH`.
    pub const FREE_LENGTH: f64 = 30.0;
    pub const LENGTH_STEP: f64 = 25.0;
    /// How much a second mark, or an ancestor's, counts.
    pub const SHARE_OF_SECOND: f64 = 0.7;

    // The most that may be paid for each of these.
    pub const MOST_FOR_CONTAINER_GUARD: f64 = 5.0;
    pub const MOST_FOR_POSITION_ANCHOR: f64 = 6.0;
    pub const MOST_FOR_POSITION_GUARD: f64 = FIGURE;
    pub const MOST_ABOVE_BEST: f64 = 5.0;
}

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

/// What each change to a locator costs. The cheapest edit that finds the element is the repair.
pub(crate) mod edit {
    /// Another value of the same attribute, or another tag.
    pub const RENAME: u32 = 10;
    pub const POSITION: u32 = 10;
    /// A descendant in place of a child, or of a container that has gone.
    pub const WIDER_STEP: u32 = 15;
    pub const OTHER_HOOK: u32 = 20;
    pub const NEW_PATH: u32 = 25;
    pub const ADDED_HOOK: u32 = 30;
    pub const DROPPED_HOOK: u32 = 40;
}
